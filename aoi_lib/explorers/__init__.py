"""The book's interactive figures. Each takes the law to explore as a keyword argument."""

from aoi_lib.explorers.means import mean_age
from aoi_lib.explorers.opener import replay

__all__ = [
    "mean_age",
    "replay",
]
