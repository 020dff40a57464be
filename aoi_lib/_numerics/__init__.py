"""Numerical machinery that knows nothing about queues.

Each formula of the theory is written once, as a function of the transform variable s.
What it returns depends on what kind of s goes in:

- an array gives the transform's values;
- a `Series` gives its Taylor series at 0, and so exact moments;
- a `Breaks` gives its expansion at infinity, and so the jumps and kinks of the law.
"""

from .algebra import Value, delay, window
from .breaks import Breaks
from .series import Series

__all__ = ["Breaks", "Series", "Value", "delay", "window"]
