"""The notebooks that the site offers.

The build has already run every page's code in an empty folder outside the checkout. So these tests
check that each download holds that same code, and run only one of them again.
"""

import math
import re
from pathlib import Path

import nbformat
import pytest
from aoi_book.numbering import reference_texts
from aoi_book.pages import read_pages
from bs4 import BeautifulSoup
from nbclient import NotebookClient

from tests.test_packaging import mean_age_after_installing

PAGES = [
    page
    for page in read_pages(Path(__file__).parents[2])
    if page.name not in ("reference", "bibliography")
]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def html_of(site, name):
    return BeautifulSoup((site / "book" / f"{name}.html").read_text("utf-8"), "html.parser")


def download(site, name):
    link = html_of(site, name).select_one("a.btn-download-notebook-button")
    return nbformat.read(site / "book" / link["href"], as_version=4)


@every_page
def test_download_is_plain_markdown_and_the_code_that_the_build_ran(site, page):
    notebook = download(site, page.name)
    nbformat.validate(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.source for cell in code] == [
        cell.source
        for cell in page.cells
        if cell.cell_type == "code" and "remove-cell" not in cell.metadata.get("tags", [])
    ]
    assert not any(cell.outputs for cell in code)
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    myst = r"```\{|^ *:::|\{[a-z:]+\}`|^:[\w-]+:|^\(\S+\)=|\$\$ *\([\w-]+\)|\]\([\w-]+\.md"
    assert not re.findall(myst, text, re.M)
    assert not re.findall(r"\b(?:eq|fig|thm|def|sec|ex)-\d\d-[\w-]+", text)
    assert text.count("<summary>Solution to") == page.text.count("{solution-start}")


@every_page
def test_download_and_site_number_things_alike(site, page):
    html = html_of(site, page.name)
    for label, text in reference_texts(page).items():
        if re.fullmatch(r"\w+ [A-Z\d]+(\.\d+)?|\([A-Z\d.]+\)", text):
            target = html.find(id=label) or html.find(id=f"equation-{label}")
            if target.name not in ("section", "span"):  # a heading has no number to compare
                shown = target.select_one(".caption-number, .eqno").get_text()
                assert shown.strip(" #") == text


def test_a_download_runs_live_outside_the_checkout(site, tmp_path, monkeypatch):
    for variable in ("AOI_STATIC", "PYTHONPATH", "MPLBACKEND"):
        monkeypatch.delenv(variable, raising=False)
    notebook = download(site, "02-the-system")
    NotebookClient(notebook, timeout=300).execute(cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = {kind for output in outputs for kind in output.get("data", {})}
    assert {"image/png", "application/vnd.jupyter.widget-view+json"} <= shown


def test_the_library_installs_from_the_site(site, tmp_path):
    assert 'href="../aoi_lib.zip"' in (site / "book" / "index.html").read_text("utf-8")
    assert mean_age_after_installing(site / "aoi_lib.zip", tmp_path) == pytest.approx(math.e)
