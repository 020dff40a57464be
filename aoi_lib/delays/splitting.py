"""From the lines of a table to rows of cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from .values import NUMBER, UNIT, unit_named

Line = tuple[int, str]
Row = tuple[int, list[str]]

_WHOLE_LINE = "\x1f"  # For a file with one column: a separator that text does not hold.
_QUOTED = re.compile(r'"[^"]*"')
_ONE_NUMBER = re.compile(  # 12,5 and 1.234,5; then 1,234.5. A unit may follow.
    r"[-+]?(?:(?:\d+|\d{1,3}(?:\.\d{3})+),\d+(?:e[-+]?\d+)?|\d{1,3}(?:,\d{3})+(?:\.\d+)?)"
    rf"(?:{UNIT})?",
    re.I,
)
# Between spaces, a cell may be quoted, a date with its time, or carry a unit after it.
_WORD = re.compile(
    r'"[^"]*"|\d+[-/.]\d+[-/.]\d+ \d+:\S+(?: [AP]M)?'
    rf"|[^ \t]+(?: [(\[][^)\]]*[)\]]|(?<=\d) (?:{UNIT})(?!\S))?",
    re.I,
)


def find_separator(
    lines: Sequence[Line], column: str | int | None, decimal: str | None, notes: list[str]
) -> str:
    """Return the separator that most rows of data share."""
    bare = [_QUOTED.sub("0", text) for _, text in lines[:1000]]
    body = [text for text in bare if _has_number(text)] or bare

    def common(mark: str) -> bool:
        return 2 * sum(mark in text for text in body) > len(body)

    for mark in ";|":
        if common(mark):
            return mark
    if 2 * sum("\t" in text.lstrip() for text in body) > len(body):
        return "\t"
    body = [text.strip() for text in body]
    single = 2 * sum(bool(NUMBER.fullmatch(text)) for text in body) > len(body)
    if common(","):
        words = [word for text in body for word in text.split() if "," in word]
        if 2 * sum(bool(_ONE_NUMBER.fullmatch(word)) for word in words) <= len(words):
            return ","
        # The commas may be inside numbers. A header with commas of its own settles it.
        start = next((i for i, text in enumerate(bare) if NUMBER.match(text.strip())), 0)
        names = bare[start - 1].split(",") if start else []
        if len(names) > 1 and (unit_named(names[0]) or not unit_named(names[-1])):
            return ","  # "delay, ms" is one name.
        if single and decimal != ",":
            if column not in (None, 0) and not isinstance(column, str):
                return ","
            if decimal and column == 0 and not names:
                return ","
            name = re.sub(rf"[(\[].*|\b(?:in|{UNIT})\b", "", names[0]) if names else ""
            if not decimal and len(name.split()) != 1:  # One word is a header, not a title.
                _check_pairs(lines[start], body, bool(names), notes)
    if single:
        return _WHOLE_LINE
    return " " if common(" ") or common("\t") else _WHOLE_LINE


def split(lines: Sequence[Line], separator: str, notes: list[str]) -> Iterator[Row]:
    """Yield the rows that are not empty, without the empty cells at their ends."""
    if separator == " ":
        simple = all(_WORD.findall(text) == text.split() for _, text in lines[1:200])
        width = len(lines[-1][1].split()) if simple else -1
        for number, text in lines:
            cells = text.split()  # Much faster than the pattern, and mostly the same.
            if len(cells) != width or '"' in text or number == lines[0][0]:
                cells = [word.strip('"') for word in _WORD.findall(text)]
            yield number, cells
        return
    texts = (text for _, text in lines)
    reader = csv.reader(texts, delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for cells in reader:
            number = lines[done][0]
            if reader.line_num > done + 1:
                if sum(text.count('"') for _, text in lines[done : reader.line_num]) % 2:
                    raise csv.Error("a quote is never closed")
                last = lines[reader.line_num - 1][0]
                notes.append(f"lines {number} to {last} were read as one row, joined by quotes")
            done = reader.line_num
            # Alone on its line, "" is not an empty row: pandas writes a missing value so.
            while separator != _WHOLE_LINE and cells and not cells[-1].strip():
                cells.pop()
            if cells:
                yield number, cells
    except csv.Error as error:
        raise ValueError(f"line {lines[done][0]}: {error}; check the line's quotes") from None


def _has_number(text: str) -> bool:
    """Tell a row of data from a title, which has a number at most among its words."""
    cells = re.split(r"[,;|\t]", text)
    if any(NUMBER.fullmatch(cell.strip(" '")) for cell in cells if cell != "0" or len(cells) < 2):
        return True
    words = text.split()
    return bool(words) and 2 * sum(word[0].isdigit() for word in words) >= len(words)


def _check_pairs(first: Line, body: Sequence[str], titled: bool, notes: list[str]) -> None:
    """Refuse, or warn about, lines like 12,5: they may be two columns."""
    pairs = [m.groups() for text in body if (m := re.fullmatch(r"(\d+),(\d+)([.,]\d+)*", text))]
    if not pairs:
        return
    left = [int(pair[0]) for pair in pairs]
    counting = left in (list(range(len(left))), list(range(1, len(left) + 1))) or (
        len(left) > 5 and all(a < b for a, b in pairwise(left))
    )
    grouped = all(len(pair[1]) == 3 for pair in pairs)
    padded = any(len(pair[1]) > 1 and pair[1][0] == "0" for pair in pairs)  # 12,05
    if not titled and (grouped or (counting and not padded)):
        raise ValueError(
            f"line {first[0]}: {first[1].strip()!r} is ambiguous without a header: a comma may "
            "be a decimal comma, mark thousands or separate two columns. Pass decimal=',' for "
            "decimal commas, decimal='.' for thousands, or decimal='.' with column=0 or "
            "column=1 for two columns"
        )
    if not padded and not grouped and (counting or not titled):
        notes.append(
            f"line {first[0]}: {first[1].strip()!r} and the like were read as decimals. Pass "
            "decimal=',' to confirm it, or column=1 if the delay is the second of two columns"
        )
