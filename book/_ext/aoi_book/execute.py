"""Run every page afresh, several at a time, each in an empty folder outside the checkout.

MyST-NB would run them one by one. Here they start before Sphinx reads anything, and
`read_executed`, which `_config.yml` names as the reader of `.md` files, hands over the results.
"""

import os
import re
import time
from concurrent.futures import Future, ThreadPoolExecutor
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from myst_nb.core.read import read_myst_markdown_notebook
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from traitlets.config import Config

from .pages import figure_of, read_pages, without_solutions

logger = logging.getLogger(__name__)

_KERNEL_ENVIRONMENT = {
    "AOI_STATIC": "1",  # explorers precompute every stop of their sliders
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "TQDM_DISABLE": "1",
}
_runs: dict[str, tuple[str, Future[tuple[NotebookNode, list[str], float]]]] = {}


def _run(text: str) -> tuple[NotebookNode, list[str], float]:
    """The executed notebook, what went wrong in it, and the seconds it took."""
    started = time.perf_counter()
    notebook = read_myst_markdown_notebook(text, add_source_map=True)
    problems = []
    if any(cell.cell_type == "code" for cell in notebook.cells):
        with TemporaryDirectory() as folder:
            # Kernels that start together can pick the same TCP port; files cannot clash.
            files = {"transport": "ipc", "ip": str(Path(folder, ".kernel"))}
            client = NotebookClient(
                notebook,
                config=Config(KernelManager=files if os.name == "posix" else {}),
                kernel_name="python3",
                timeout=600,
                startup_timeout=300,
                store_widget_state=False,
                record_timing=False,
                extra_arguments=["--InlineBackend.figure_format=retina", "--log-level=ERROR"],
            )
            try:
                client.execute(cwd=folder, env=os.environ | _KERNEL_ENVIRONMENT)
                problems = _figure_problems(notebook)
            except CellExecutionError as error:
                problems = [re.sub(r"\x1b\[[\d;]*m", "", str(error))]
    return notebook, problems, time.perf_counter() - started


def _figure_problems(notebook: NotebookNode) -> list[str]:
    problems = []
    for cell, line in zip(notebook.cells, notebook.metadata.source_map, strict=True):
        if {"remove-cell", "remove-output"} & set(cell.metadata.get("tags", [])):
            continue
        shown = [output.data for output in cell.get("outputs", []) if "data" in output]
        if figure_of(cell) and len(shown) != 1:
            problems.append(
                f"the figure cell near line {line} shows {len(shown)} things: draw one figure, "
                "and end the last line with a semicolon if it returns a value"
            )
        plots = [data for data in shown if "image/png" in data and "text/html" not in data]
        if plots and not (
            figure_of(cell).get("caption") and cell.metadata.mystnb.get("image", {}).get("alt")
        ):
            problems.append(f"the figure near line {line} needs a caption and alt text")
    return problems


def read_executed(text: str) -> NotebookNode:
    """Wait for the page with this source and return it with its outputs."""
    if text not in _runs:  # not in the table of contents, which Sphinx will report
        return read_myst_markdown_notebook(text, add_source_map=True)
    name, run = _runs[text]
    notebook, problems, seconds = run.result()
    if "language_info" in notebook.metadata:
        print(f"ran {name} in {seconds:.1f} s", flush=True)
    for problem in problems:
        logger.warning(problem, location=f"book/{name}")
    return notebook


def _start(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    # On a new machine, build the font cache here, or a kernel announces it in a page.
    import_module("matplotlib.font_manager")
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 8))
    for page in read_pages(Path(app.srcdir), solutions=app.config.aoi_solutions):
        _runs[page.text] = page.name, pool.submit(_run, page.text)
    app.connect("build-finished", lambda *_: pool.shutdown(cancel_futures=True))


def _cut_solutions(app: Sphinx, docname: str, source: list[str]) -> None:
    if not app.config.aoi_solutions:
        source[0] = without_solutions(source[0])


def setup(app: Sphinx) -> None:
    # Outputs depend on the library as well as the page, so no page is ever up to date.
    app.connect("env-get-outdated", lambda app, env, *_: sorted(env.found_docs))
    app.connect("env-before-read-docs", _start)
    app.connect("source-read", _cut_solutions)
