"""The independent witness: it moves messages between cells and knows no formula."""

from .estimates import Estimate
from .path import Cycles, SamplePath, replay, sample_path
from .run import Run, simulate

__all__ = ["Cycles", "Estimate", "Run", "SamplePath", "replay", "sample_path", "simulate"]
