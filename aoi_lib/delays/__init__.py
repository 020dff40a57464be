"""Delay logs, from bytes to numbers. Nothing here knows about queues.

``read`` calls ``decoding`` for the text, then ``ping`` or ``tables``. A table is cut
into cells by ``splitting``, and ``values`` turns one column into numbers.
"""

from .read import Delays, read_delays

__all__ = ["Delays", "read_delays"]
