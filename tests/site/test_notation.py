"""Every library name on the Notation page exists."""

import re
from pathlib import Path

import pytest

TEXT = (Path(__file__).parents[2] / "book" / "notation.md").read_text("utf-8")
_, SETUP, AFTER = re.split(r"```(?:python)?\n", TEXT)
TABLES, _, CLOSING = AFTER.rpartition("|")


def code_in(text):
    return sorted(set(re.findall(r"`([^`]+)`", text)))


@pytest.fixture(scope="module")
def names():
    made = {}
    exec(SETUP, made)
    return made


def test_the_tables_are_found():
    assert {"e.q", "aoi.Threshold", "cycles.wait"} <= set(code_in(TABLES))
    assert "laplace" in code_in(CLOSING)


@pytest.mark.parametrize("name", code_in(TABLES))
def test_each_name_exists(name, names):
    assert eval(name, names) is not None


@pytest.mark.parametrize("law", ["e.J", "e.F0", "e.F1", "e.H", "age", "aoi.peak_age(queue)"])
def test_each_law_has_the_methods_listed(law, names):
    assert [m for m in code_in(CLOSING) if not hasattr(eval(law, names), m)] == []
