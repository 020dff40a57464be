"""Logs of delays: what their order does to the age, and a control for the reader's own file."""

from __future__ import annotations

import html
import io
import warnings
from typing import Any

import ipywidgets
import numpy as np
from matplotlib.figure import Figure

import aoi_lib as aoi
from aoi_lib.explorers import kit
from aoi_lib.explorers.frames import Scene
from aoi_lib.laws import as_law
from aoi_lib.link.noise import STATIC, autocorrelation, ranks

_SIZE, _SLOW = 1000, 200  # entries in the log, and slow ones among them


def slow_spells(*, service: Any = kit.SERVICE, arrival_rate: float = kit.RATE) -> kit.Explorer:
    """Gather the slowest fifth of a log into spells, and set its replay beside the prediction.

    The log is 1,000 draws from `service`. Only their order changes.

    Examples
    --------
    >>> from aoi_lib.explorers import slow_spells
    >>> explorer = slow_spells()
    >>> print(f"{explorer.readouts(spell=50)['rank autocorrelation']:.1f}")
    0.5
    """
    rng = np.random.default_rng(1)
    drawn = np.sort(as_law(service).sample(rng, _SIZE))
    quick, slow = rng.permutation(drawn[:-_SLOW]), rng.permutation(drawn[-_SLOW:])
    places = rng.random(_SIZE)
    queues = [aoi.Queue(arrival_rate, aoi.Empirical(drawn), rule) for rule in STATIC.values()]
    predicted = [aoi.age(queue).mean() for queue in queues]

    def draw(spell: int) -> Scene:
        keys = np.append(places[_SLOW:], np.repeat(places[: _SLOW // spell], spell))
        log = np.append(quick, slow)[np.argsort(keys, kind="stable")]
        law, bars, readouts = aoi.Empirical(log), [], []
        for k, (name, rule) in enumerate(STATIC.items()):
            queue = aoi.Queue(arrival_rate, law, rule)
            replay = aoi.simulate(queue, 260 * _SIZE, seed=1, in_order=True).mean_age
            bars.append(kit.bars(k, replay.value, width=0.5, role=name))
            readouts.append(kit.Readout(f"{name} replay", replay.value, spec="#.3g", role=name))
        marks = kit.points(range(3), predicted, role="ink", label="prediction")
        policies = kit.Axis("policy", limits=(-0.6, 2.6), ticks=dict(enumerate(STATIC)))
        trace = kit.line(np.arange(_SIZE), log, role="ink", faint=True)
        return [
            kit.Panel([trace], x="entry in the log", y="delay", height=160),
            kit.Panel([*bars, marks], x=policies, y="mean age in replay"),
            *readouts,
            kit.Readout("rank autocorrelation", autocorrelation(ranks(log))[1], spec="z.2f"),
        ]

    return kit.Explorer(
        draw,
        {"spell": kit.Slider("spell length", [1, 5, 10, 20, 50, 100], value=10)},
        alt="Above, a log of delays whose slow entries come in spells. Below, bars of the mean "
        "age when it is replayed under P1, P2 and B1, with a dot at each prediction.",
    )


def upload(*, arrival_rate: float = 0.05) -> ipywidgets.VBox:
    """Return a form that runs `compare_policies` on an uploaded file. It needs a live kernel.

    The file goes to the notebook's own kernel, and is not saved.

    Examples
    --------
    >>> from aoi_lib.explorers import upload
    >>> upload().children[0].description
    'Choose a log'
    """
    wide = {"style": {"description_width": "15em"}, "layout": {"width": "29em"}}
    typed = wide | {"continuous_update": False}
    file = ipywidgets.FileUpload(description="Choose a log", layout={"width": "13em"})
    rate = ipywidgets.FloatText(arrival_rate, description="messages per unit of delay", **typed)
    column = ipywidgets.Text(description="column", placeholder="name, or position from 0", **typed)
    lost = ipywidgets.Text(description="marks of a lost packet", placeholder="timeout, -1", **typed)
    ways = {"on a timer": "message", "back to back": "start"}
    probes = ipywidgets.Dropdown(options=ways, description="probes were sent", **wide)
    report = ipywidgets.HTML(layout={"max_width": "48em"})
    picture = ipywidgets.Image(width=600, layout={"display": "none"})

    def analyse() -> str:
        source = io.BytesIO(file.value[0]["content"])
        source.name = file.value[0]["name"]
        name, marks = column.value.strip(), [m for m in lost.value.split(",") if m.strip()]
        delays = aoi.read_delays(
            source, int(name) if name.isdecimal() else name or None, lost=marks
        )
        comparison = aoi.compare_policies(delays, rate.value, coupling=probes.value)
        figure, image = Figure(figsize=(6, 3.6), dpi=200, layout="constrained"), io.BytesIO()
        comparison.plot(ax=figure.subplots())
        figure.savefig(image, format="png")
        picture.value, picture.layout.display = image.getvalue(), "block"
        return f"<p><b>{html.escape(source.name)}</b></p>{comparison._repr_html_()}"

    def refresh(_: Any) -> None:
        if not file.value:
            return
        report.value, picture.layout.display = "<p>Working…</p>", "none"
        # JupyterLab hides what a callback raises or warns, so the form shows it instead.
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            warnings.simplefilter("ignore", aoi.AccuracyWarning)  # the table repeats these
            try:
                result = analyse()
            except Exception as error:
                result = f'<p role="alert">{type(error).__name__}: {html.escape(str(error))}</p>'
        notes = "".join(f"<p>Warning: {html.escape(str(w.message))}</p>" for w in caught)
        report.value = f'<div style="line-height:1.4">{notes}{result}</div>'

    inputs = [file, rate, column, lost, probes]
    for control in inputs:
        control.observe(refresh, "value")
    return ipywidgets.VBox([*inputs, report, picture])
