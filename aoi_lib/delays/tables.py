"""The layout of a table: titles, header, units, the delay column, summary rows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from .decoding import cite
from .splitting import Line, Row, find_separator, split
from .values import NUMBER, to_numbers, unit_named

_LISTED = 50  # columns that an error names
_NOT_EXCEL = r"(?!N/A|NV\b|[A-Z/0]+[!?]|#{3,}\s*$)"  # #N/A and #DIV/0! are values.
_COMMENT = re.compile(rf'\s*"?(?:#{_NOT_EXCEL}|//|%|```)')
_END_COMMENT = re.compile(rf"(?<=\d)\s+#{_NOT_EXCEL}[^\",;\t]*$")
_RULE = re.compile(r"[-=+|: \t]*(?:---|===)[-=+|: \t]*")
_DELAY = re.compile(
    r"delays?|laten(?:cy|cies|ce|cia|za?)|\bs?rtts?(?=\b|[mun]s\b)|round ?trip(?: ?time)?"
    r"|verzögerung|délai|retardo?|задержка|延迟|时延|遅延|延遲"
)
_NOT_DELAY = re.compile(r"\b(?:jitter|std|stddev|dev|var|variation|id|count|unit|type)\b")
_HOST = re.compile(
    r"(?:(?:target|destination|dest|dst|remote|server|peer|source|src|host)(?: ?name)? ?)?"
    r"(?:host(?: ?name)?|ip|(?:ip ?)?addr(?:ess)?)?"
)
_NO_VALUE = re.compile(
    r"|nan|n/?a|null|none|-?inf|lost|.*time.?out|.*timed out\.?|error|failed|[-*?]|#.+"
    r"|[-+<>~]?\.?\d[\W\d_]*(?:[a-z][\W\d_]*){0,2}",  # A mistyped number, such as 1O.5.
    re.I,
)
_SUMMARY = re.compile(
    r"(?:mean|average|avg|median|(?:grand |sub)?totals?|sum|min(?:imum)?|max(?:imum)?|std(?:d?ev)?"
    r"|count|summary|mittelwert|summe|gesamt|moyenne|promedio|итого|среднее|平均|合计|合計)\b"
    r"|\(?\d+ rows",
    re.I,
)


def read_table(
    text: str, column: str | int | None, decimal: str | None, lost: set[str], notes: list[str]
) -> tuple[NDArray[np.float64], str | None, int]:
    """Return one column's delays, unit and number lost, adding warnings to `notes`."""
    lines, comment, declared = _content(text)
    if not lines:
        raise ValueError("there are no delays to read: the file is empty, or all comments")
    if re.match(r'\s*(?:\{|\[\s*(?:[{"]|$)|<[?!a-z])', lines[0][1]):
        raise ValueError("the file looks like JSON, XML or HTML; save the delays as CSV")
    separator = declared or find_separator(lines, column, decimal, notes)
    rows = split(lines, separator, notes)
    head = [(number, [_clean(cell) for cell in cells]) for number, cells in islice(rows, 300)]
    data = [cells for _, cells in head if any(map(NUMBER.fullmatch, cells))]
    if not data:
        cause = "there are no delays to read: no number was found"
        if sum(bool(re.search(r"\d", line)) for _, line in lines[:300]) > 1:
            cause = "the format is not recognised: no column of numbers was found"
        raise ValueError(
            f"{cause} between line {lines[0][0]} "
            f"({lines[0][1][:60]!r}) and line {(head or lines)[-1][0]}. "
            "Give a list of numbers, a table or ping output"
        )
    width = Counter(map(len, reversed(data))).most_common(1)[0][0]
    counts = Counter(i for row in data for i, cell in enumerate(row) if NUMBER.fullmatch(cell))
    numeric = [i for i, count in counts.items() if 2 * count >= max(counts.values())]
    header, units, start = _find_header(head, width, numeric, column, lost, notes)
    names = header
    if not header and comment:  # As numpy.savetxt writes it.
        cells = next(split([comment], separator, []), (0, []))[1]
        names = [_clean(cell) for cell in cells] if len(cells) == width else []
    elif header and separator == " ":
        line = next(dict(lines[:400])[number] for number, cells in head if cells is header)
        names = _align(header, line, width)
    numbered = _is_index([cells[0] for _, cells in head[start:]])
    if names and len(names) == width - 1 and separator in " \t" and numbered:
        names = ["", *names]  # As R and pandas print a table.
        notes.append("the header is one name short; the first column was taken as row numbers")
    if not names and column is None and len(numeric) > (1 if len(data) == 1 else _LISTED):
        raise ValueError(
            f"line {head[min(start, len(head) - 1)][0]} holds {len(numeric):,} numbers, and there "
            "is no header. If they are all delays, put one delay on each line; if not, pass "
            "column= with the delay's position from 0"
        )
    if not names and width > 1 and head[0][1] == [str(i) for i in range(width)]:
        notes.append(f"line {head[0][0]} was read as data; delete it if it numbers the columns")
    index = _choose(names, head[min(start, len(head) - 1)][1], width, numeric, column)
    unit = unit_named(units[index]) if index < len(units) else None
    unit = unit or (_unit_of(names[index]) if index < len(names) else None)
    cut = 0 if text.endswith("\n") else text.count("\n") + 1
    body = _data_rows(chain(head[start:], rows), header, notes)
    unit_columns = [i for i, name in enumerate(names) if name.lower() in ("unit", "units")]
    if unit_columns and separator != " ":  # Between spaces, a unit has joined its number.
        body = _with_units(body, index, unit_columns[0])
    for i, name in enumerate(names):
        if i != index and _words(name) and _HOST.fullmatch(_words(name)):
            body = _noting_hosts(body, i, name, notes)
    # Between spaces, a missing number moves the later ones into the wrong columns.
    least = max(numeric) + 1 if separator == " " and index else 0
    cells, numbers = _column(body, index, (least, width, len(names)), separator, cut, notes)
    return to_numbers(cells, numbers, unit, decimal, lost, separator == ";")


def _content(text: str) -> tuple[list[Line], Line | None, str | None]:
    """Return the lines that matter, the comment just above them, and Excel's ``sep=``."""
    lines: list[Line] = []
    comment = declared = None
    for number, line in enumerate(text.split("\n"), 1):
        if not line[:1].isdigit():
            empty = not line.strip().strip(',;"\t ') and line != '""'
            if empty or _RULE.fullmatch(line):
                continue
            if match := _COMMENT.match(line):
                if not lines:  # In "#,delay" the sign is a column's name.
                    name = line[match.end() :]
                    comment = number, line if name.startswith(tuple(',;\t"')) else name.strip()
                continue
            if not lines and (match := re.match(r'"?sep=(.)', line, re.I)):
                declared = match[1]
                continue
        lines.append((number, _END_COMMENT.sub("", line) if "#" in line else line))
    return lines, comment, declared


def _clean(cell: str) -> str:
    return cell.strip().strip("'“”")


def _words(name: str) -> str:
    """Spell ``avgRTT_ms`` as ``avg rtt ms``."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name))).lower()


def _unit_of(name: str) -> str | None:
    """Return the unit in a column's name. "min" counts only in brackets, "s" only last."""
    inside = re.findall(r"[(\[](?:in )?([^)\]]*)", name)
    if any(re.search(r"\d", text) for text in inside):  # Such as "(0.1 ms)".
        return None
    words = _DELAY.sub(" ", _words(name)).split()
    rest = [w for w in words if w != "min" and (len(w) > 1 or w == words[-1])]
    return next(filter(None, map(unit_named, [*inside, *reversed(rest)])), None)


def _is_plain(name: str) -> bool:
    """Tell whether a name is a word for delay and at most a unit, as no title is."""
    rest, found = _DELAY.subn(" ", _words(name))
    return bool(found) and all(word == "in" or unit_named(word) for word in rest.split())


def _is_index(cells: Sequence[str]) -> bool:
    return any(all(cell == str(i) for i, cell in enumerate(cells[:5], at)) for at in (0, 1))


def _find_header(
    head: Sequence[Row],
    width: int,
    numeric: Sequence[int],
    column: str | int | None,
    lost: set[str],
    notes: list[str],
) -> tuple[list[str], list[str], int]:
    """Return the header, the row of units, and the position of the first row of data."""
    rows = [cells for _, cells in head]

    def is_data(row: list[str]) -> bool:
        cells = [row[i] for i in numeric if i < len(row)]
        if len(row) < width and not row[0][:1].isdigit():
            return False
        if 0 in numeric and row[0][:1].isalpha() and width > 1:  # A title, as in "Run 1".
            return bool(_NO_VALUE.fullmatch(row[0])) or row[0].lower() in lost
        return any(map(NUMBER.fullmatch, cells)) or all(
            _NO_VALUE.fullmatch(cell) or cell.lower() in lost for cell in cells or ["title"]
        )

    def is_header(row: list[str]) -> bool:
        return len(row) >= width - 1 and len(row) >= min(width, 2) and not is_data(row)

    if rows[0] == ["", *map(str, range(max(width - 1, 1)))]:  # An unnamed pandas Series.
        return rows[0], [], 1
    start = next((i for i, row in enumerate(rows) if is_data(row)), len(rows))
    headers = [i for i, row in enumerate(rows[:100]) if is_header(row)]
    plain = [i for i in headers if column in rows[i] or any(map(_is_plain, rows[i]))]
    if plain and plain[0] < start:
        at = max(i for i in plain if i < start)
    elif plain and not any(NUMBER.fullmatch(row[0]) for row in rows[: plain[0]]):
        at = plain[0]  # Settings such as "Samples,100" stand above it.
        if skipped := [number for number, row in head[:at] if is_data(row)]:
            notes.append(f"{cite(skipped)}: above the header, so left out")
    else:
        above = [i for i in range(start) if is_header(rows[i])]
        if not above:
            return [], [], start
        at = above[-1]
        if len(above) > 1 and _is_units(rows[at]):
            at = above[-2]
        elif (width == 1 and len(above) > 1) or re.search(r"\b\d", " ".join(rows[at])):
            notes.append(f"line {head[at][0]} ({' '.join(rows[at])!r}) was taken as the header")
    if at + 1 < len(rows) and _is_units(rows[at + 1]):
        return rows[at], rows[at + 1], at + 2
    return rows[at], [], at + 1


def _is_units(row: Sequence[str]) -> bool:
    return any(map(unit_named, row)) and not any(cell[:1].isdigit() for cell in row)


def _align(header: list[str], line: str, width: int) -> list[str]:
    """Match names that hold spaces to columns that are separated by spaces."""
    for names in (header, re.split(r"\s{2,}|\t", line.strip())):
        if len(names) == width:
            return names
    joined: list[str] = []
    for name in header:
        if joined and (unit_named(name) or name == "in"):
            name = f"{joined.pop()} {name}"
        joined.append(name)
    if len(joined) > width:
        raise ValueError(
            f"the header {line.strip()!r} has {len(joined)} words for {width} columns; "
            "put each name in quotes, or delete the header and pass the column's position"
        )
    return joined


def _choose(
    names: list[str], first: list[str], width: int, numeric: Sequence[int], column: str | int | None
) -> int:
    """Return the position of the delay column."""
    everything = range(max(width, len(names)))
    if isinstance(column, str):
        wanted = _words(column)
        found = (
            [i for i, name in enumerate(names) if name == column]
            or [i for i, name in enumerate(names) if _words(name) == wanted]
            or [i for i, name in enumerate(names) if _words(name).startswith(f"{wanted} ")]
        )
        cause = f"{'several columns are' if found else 'no column is'} named {column!r}"
    elif column is not None:
        found = [everything[column]] if -len(everything) <= column < len(everything) else []
        cause = f"there is no column at position {column}"
    else:
        words = [_words(name) for name in names]
        found = [i for i, w in enumerate(words) if _DELAY.search(w) and not _NOT_DELAY.search(w)]
        cause = "several columns could be the delay"
        if not found:
            cause = "no column is named delay, latency or rtt"
            cause = cause if names else "there are several columns and no header"
            found = [i for i in everything if not names or i >= len(names) or names[i]]
            found = found if set(numeric) & set(found) else []
    if len(found) == 1:
        return found[0]
    if names:
        listed = [f"{i}: {name!r}" for i, name in enumerate(names[:_LISTED])]
    else:
        listed = [f"{i}: starting {cell[:30]!r}" for i, cell in enumerate(first[:_LISTED])]
    raise ValueError(
        f"{cause}. The columns are {', '.join(listed)}. "
        f"Pass column= with {'a name or ' if names else ''}a position"
    )


def _data_rows(rows: Iterable[Row], header: list[str], notes: list[str]) -> Iterator[Row]:
    """Yield the rows that are neither summaries nor repeats of the header."""
    repeats: list[int] = []
    summaries: list[Row] = []
    label = None  # How the first row begins. Among names, "max" may be one more name.
    for row in rows:
        first = row[1][0].strip() or "".join(row[1]).strip()
        label = first if label is None else label
        if not first[:1].isdigit() or "rows" in first:
            if [_clean(cell) for cell in row[1]] == header:
                repeats.append(row[0])
                continue
            if _SUMMARY.match(first) and first != label:
                summaries.append(row)
                continue
        if summaries and label[:1].isalpha():
            yield from summaries
            summaries.clear()
        yield row
    if repeats:
        notes.append(f"the header comes again ({cite(repeats)}); the parts were joined")
    if summaries:
        notes.append(f"summary rows were left out ({cite([line for line, _ in summaries])})")


def _with_units(rows: Iterable[Row], index: int, units: int) -> Iterator[Row]:
    """Write the unit from column `units` after each number in column `index`."""
    named = cache(unit_named)
    for number, row in rows:
        if len(row) > max(index, units) and row[index].strip()[-1:].isdigit():
            unit = _clean(row[units])
            row[index] += f" {unit}" if named(unit) else ""
        yield number, row


def _noting_hosts(rows: Iterable[Row], index: int, name: str, notes: list[str]) -> Iterator[Row]:
    """Pass the rows on, and warn at the end if column `index` names several hosts."""
    cells: set[str] = set()
    for row in rows:
        cells.update(row[1][index : index + 1])
        yield row
    hosts = sorted({_clean(cell) for cell in cells} - {"", "-", "*"})
    if len(hosts) > 1:
        notes.append(
            f"delays from {len(hosts):,} hosts were joined (column {name!r}: "
            f"{', '.join(hosts[:3])}); split the file if they are different links"
        )


def _column(
    rows: Iterable[Row],
    index: int,
    widths: tuple[int, int, int],
    separator: str,
    cut: int,
    notes: list[str],
) -> tuple[list[str], list[int]]:
    """Return one column's cells and their lines.

    `widths` holds the least and the usual number of cells in a row, and the number of
    names. Line `cut` has no line end.
    """
    least, usual, named = widths
    most = named or usual
    cells: list[str] = []
    lines: list[int] = []
    ragged: list[int] = []
    row: list[str] = []
    for number, row in rows:
        if len(row) != usual or len(row) > most:
            if number == cut and len(row) < usual and len(row) < max(index + 2, least):
                notes.append(f"line {number} is cut short and was left out")
                continue
            long = len(row) > most
            spilt = long and separator == "," and "".join(row[index : index + 2]).isdigit()
            extra = any(NUMBER.fullmatch(_clean(cell)) for cell in row[most:])
            if spilt or extra or len(row) < least:
                hint = " (a decimal comma needs quotes here)" if spilt else ""
                raise ValueError(
                    f"line {number} has {len(row)} cells where the table has {most} columns"
                    f"{hint}; correct or delete the line, or correct the header"
                )
            if long:
                ragged.append(number)
        cells.append(_clean(row[index]) if index < len(row) else "")
        lines.append(number)
    if len(cells) > 2 and index and cells[-1] and cells[-1] == "".join(row).strip():
        notes.append(f"line {lines[-1]} holds only a delay; delete it if it is a total")
    if ragged:
        notes.append(f"{cite(ragged)}: more than {most} cells; the extra text was ignored")
    return cells, lines
