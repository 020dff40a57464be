"""Matplotlib figures in the book's style. Each plotting function takes an ``ax``."""

from aoi_lib.figures.style import against_simulation, colour, line_style, use_style

__all__ = ["against_simulation", "colour", "line_style", "use_style"]
