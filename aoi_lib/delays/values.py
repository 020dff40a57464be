"""From the cells of one column to numbers in one unit."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .decoding import cite

_NANOSECONDS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": 10**9, "min": 60 * 10**9}
_SPELLINGS = {
    "ns": r"ns|nsecs?|nanos|nano-?se[ck]\w*|нс",
    "us": r"[uµμ]s|[uµμ]secs?|micros|mi[ck]ro-?se[ckg]\w*|мкс|微秒",
    "ms": r"ms|msecs?|millis|mill?i-?se[ckg]\w*|мс|мсек|毫秒|ミリ秒",
    "s": r"s|secs?|seconde?s?|sekunden|segundos|с|сек|秒",
    "min": r"mins?|minutes?",
}
UNIT = "|".join(_SPELLINGS.values())
NUMBER = re.compile(
    rf"([-+−]?(?:\d{{1,3}}(?:[\s'’]\d{{3}})+(?:[.,]\d+)?|[.,]?\d[\d.,]*)(?:e[-+]?\d+)?)\s*({UNIT})?",
    re.I,
)
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ".,"}
_TIDY = str.maketrans({"−": "-", **dict.fromkeys(" \xa0\u2009\u202f'’")})


def unit_named(word: str) -> str | None:
    """Return the short name of the unit that `word` spells, with or without brackets."""
    word = word.strip("()[] ")
    return next((u for u, names in _SPELLINGS.items() if re.fullmatch(names, word, re.I)), None)


def to_numbers(
    cells: Sequence[str],
    lines: Sequence[int],
    unit: str | None,
    decimal: str | None,
    lost: set[str],
    semicolons: bool,
) -> tuple[NDArray[np.float64], str | None, int]:
    """Return the delays in `cells`, their unit, and how many cells are among `lost`."""
    total = len(cells)
    if lost:
        kept = [i for i, cell in enumerate(cells) if cell.lower() not in lost]
        cells, lines = [cells[i] for i in kept], [lines[i] for i in kept]
    digits, suffixes = cells, []
    if re.search(r"[^\d.,eE+-]", "".join(cells)):
        matches = map(NUMBER.fullmatch, cells)
        parts = [match.groups("") if match else ("", "") for match in matches]
        digits = [d if d.isascii() and " " not in d else d.translate(_TIDY) for d, _ in parts]
        digits, suffixes = [d.replace("'", "") for d in digits], [s for _, s in parts]
    decimal = decimal or _decimal_mark(digits, lines, semicolons)
    values = np.array([_to_float(text, decimal) for text in digits], dtype=float)
    gone = np.isin(values, [_to_float(word, ".") for word in lost])  # -1 matches "-1.0".
    bad = np.flatnonzero(~(gone | ((values > 0) & (values < np.inf))))
    if bad.size:
        cell, value = cells[bad[0]], values[bad[0]]
        fault = "is not positive" if value <= 0 else "is not a finite number"
        if np.isnan(value) and NUMBER.fullmatch(cell):
            fault = f"is not a number with {decimal!r} as its decimal mark"
        what = f"the delay {cell[:60]!r} {fault}" if cell else "the delay is missing"
        others = f" (also bad: {cite([lines[i] for i in bad[1:]])})" if bad.size > 1 else ""
        remedy = "Correct or delete the line or, if it"
        if cell == "0" and bad.tolist() == [0] and lines[0] == 1:
            remedy = (
                "Line 1 may be a header, as pandas writes for a column with no name; if so, "
                "delete it. Only if it"
            )
        raise ValueError(
            f"line {lines[bad[0]]}: {what}{others}. {remedy} "
            f"stands for a lost packet, pass lost={[*sorted(lost), cell[:60]]}"
        )
    values = values[~gone]
    if any(suffixes):
        kept = np.flatnonzero(~gone).tolist()
        named = {suffix: unit_named(suffix) or unit for suffix in set(suffixes)}
        units = [named[suffixes[i]] for i in kept]
        if None in units and any(units):
            i = kept[units.index(None)]
            raise ValueError(
                f"line {lines[i]}: {cells[i]!r} has no unit, but other delays have one; "
                "give it one, or put its unit in the header, as in 'delay (ms)'"
            )
        if any(units):
            unit = unit or Counter(filter(None, units)).most_common(1)[0][0]
            values *= [_NANOSECONDS[each or unit] / _NANOSECONDS[unit] for each in units]
    return values, unit, total - values.size


def _to_float(text: str, decimal: str) -> float:
    """Read a number whose other mark, if any, groups thousands. NaN if it is not one."""
    group = "," if decimal == "." else "."
    if group in text:
        whole, mark, fraction = text.partition(decimal)
        if not _GROUPED[group].fullmatch(whole) or group in fraction:
            return math.nan
        text = whole.replace(group, "") + mark + fraction
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return math.nan


def _decimal_mark(digits: Sequence[str], lines: Sequence[int], semicolons: bool) -> str:
    """Find the decimal mark from the first number that can be read in only one way."""
    doubtful: dict[str, list[int]] = {".": [], ",": []}
    for i, text in enumerate(digits):
        if "." in text or "," in text:
            marks = [mark for mark in ".," if not math.isnan(_to_float(text, mark))]
            if len(marks) == 1:
                return marks[0]
            if marks:
                doubtful["," if "," in text else "."].append(i)
    points, commas = doubtful.values()
    if semicolons and len(commas) == len(digits):
        return ","
    # 12.345 is a decimal, unless it stands among whole numbers as 1.234 does among 987s.
    if commas or 0 < len(points) < len(digits) * (1 if semicolons else 0.5):
        i = (commas or points)[0]
        raise ValueError(
            f"line {lines[i]}: {digits[i]!r} is ambiguous: it may have a decimal mark or a "
            f"thousands separator. Pass decimal=',' to read it as {_to_float(digits[i], ','):g} "
            f"or decimal='.' to read it as {_to_float(digits[i], '.'):g}"
        )
    return "."
