"""From a log of delays to a policy, and how far to trust it."""

from .compare import compare_policies
from .comparison import Comparison, Row

__all__ = ["Comparison", "Row", "compare_policies"]
