"""The book's interactive figures.

Each takes the law to explore as ``service``. Where there is an ``arrival_rate``, it defaults
to the one that makes the load 0.8. `kit` has the parts for declaring another explorer.
"""

from aoi_lib.explorers.averages import time_average
from aoi_lib.explorers.basics import age_and_delay, message_fates
from aoi_lib.explorers.comparisons import coupled_paths, other_arrivals
from aoi_lib.explorers.cycles import false_starts, handover, inherited_message, left_waiting
from aoi_lib.explorers.departures import chances, cycle_types
from aoi_lib.explorers.form import upload
from aoi_lib.explorers.link import slow_spells
from aoi_lib.explorers.means import across_loads, mean_age
from aoi_lib.explorers.opener import replay
from aoi_lib.explorers.rules import two_switches
from aoi_lib.explorers.tails import age_tail, meet_deadline

__all__ = [
    "across_loads",
    "age_and_delay",
    "age_tail",
    "chances",
    "coupled_paths",
    "cycle_types",
    "false_starts",
    "handover",
    "inherited_message",
    "left_waiting",
    "mean_age",
    "meet_deadline",
    "message_fates",
    "other_arrivals",
    "replay",
    "slow_spells",
    "time_average",
    "two_switches",
    "upload",
]
