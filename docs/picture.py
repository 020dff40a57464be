"""Draw the README's picture: python docs/picture.py"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import aoi_lib as aoi
from aoi_lib.figures import against_simulation, line_style, use_style

use_style()
service = aoi.Mixture([aoi.Deterministic(1), aoi.Exponential(mean=1)], [0.5, 0.5])


def queue(policy: aoi.Rule) -> aoi.Queue:
    return aoi.Queue(0.8, service, policy)


fig, ax = plt.subplots(figsize=(7, 2.8))
thetas, spots = np.linspace(0, 3, 301), np.arange(0, 3.1, 0.25)
runs = [aoi.simulate(queue(aoi.Threshold(t)), 10**7, seed=k).mean_age for k, t in enumerate(spots)]
against_simulation(
    thetas,
    [aoi.age(queue(aoi.Threshold(t))).mean() for t in thetas],
    estimates=(spots, [run.value for run in runs], [run.stderr for run in runs]),
    ax=ax,
)
for name, policy in ("always preempt", aoi.P1), ("never preempt", aoi.P2):
    ax.axhline(aoi.age(queue(policy)).mean(), label=name, **line_style(str(policy)))
ax.set(xlabel="threshold θ, in mean service times", ylabel="mean age")
ax.legend(loc="lower right", ncols=2)
fig.savefig(Path(__file__).with_name("picture.png"), dpi=110)
