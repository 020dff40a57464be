"""The output of ping. Lines are known by their shape, so the language does not matter."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from .decoding import cite

_TIME = r"([=<]) ?(-?\d+(?:[.,]\d+)?)\s?"
_MS = r"(?:ms\b|[^\x00-\x7f]{1,8}|\?\?)"  # Russian spells it in Cyrillic, often garbled.
_SEQUENCE = re.compile(r"(?:seq|icmp_req)[= ](\d+)")
_UNIX_TIME = re.compile(r"\b(?:ttl|hlim|icmp_seq)=\d+ [^=<]{1,20}" + _TIME + _MS + r"(?![\w=])")
_UNIX_START = re.compile(r"\bPING6?[ (].*\d\)? (?:data )?(?:[bB]ytes|octets)")
_UNIX_TOTALS = re.compile(r"(?<![\d.])(\d+) [^\d,]+, (\d+) [^\d,]+,.*%")
_ADDRESS = re.compile(r"(?<![\w.:])(?:(?:\d{1,3}\.){3}\d{1,3}|[\da-f]*:[\da-f]*:[\da-f:]*[\da-f])")
_WINDOWS_TIME = re.compile(_TIME + rf"(?:(?:{_MS}|m)?\s+TTL=|(?:{_MS}|m)$)")  # Spanish: <1m
_WINDOWS_START = re.compile(r"\s\d+\s\D+:$")
_WINDOWS_TOTALS = re.compile(r"= \d+\W[^=]+= \d+\W[^=]+= (\d+)(?:\s*\(|$)")
_LOOKS_LIKE_REPLY = re.compile(r"\b(?:ttl|hlim|time)[=<]", re.I)
_CONSOLE = re.compile(r"[-^+]C$|>")  # Control-C, or a prompt.


@dataclass
class _Run:
    """One run of ping: its sequence numbers, or on Windows its failure lines."""

    low: int | None = None
    high: int | None = None
    answered: set[int] = field(default_factory=set)
    replies: int = 0
    failures: int = 0
    reported: int | None = None

    def see(self, number: int) -> int:
        """Note a sequence number, and return it with the 16-bit wrap-around undone."""
        if self.high is not None:
            number = self.high + (number - self.high + 32768) % 65536 - 32768
        if self.high is None or number > self.high:
            self.high = number
        if self.low is None or number < self.low:
            self.low = number
        return number

    def lost(self) -> int:
        if self.low is None or self.high is None:
            # Windows reports "host unreachable" as received, so its total may be too low.
            return max(self.failures, self.reported or 0)
        if self.reported is not None:
            return self.reported
        return self.high - self.low + 1 - len(self.answered)


def is_ping(text: str) -> bool:
    """Tell whether the text is the output of ping."""
    return any(
        _UNIX_START.match(line)
        or _UNIX_TIME.search(line)
        or _WINDOWS_TOTALS.search(line)
        or (_WINDOWS_START.search(line) and _ADDRESS.search(line) and "ping" in line.lower())
        or (_WINDOWS_TIME.search(line) and _ADDRESS.search(line))
        for line in (raw[:300].strip() for raw in text[:200_000].split("\n"))
        if not line.startswith("#")
    )


def _is_sentence(line: str, garbled: bool) -> bool:
    """Tell whether a line ends in a full stop or, if `garbled`, in what may have been one."""
    return bool(re.search(r"\D[.。]$", line)) or (garbled and not line[-2:].isascii())


def read_ping(text: str, notes: list[str]) -> tuple[NDArray[np.float64], int]:
    """Return the round-trip times in ms and the number lost, adding warnings to `notes`."""
    lines = text.split("\n")
    unix = bool(_SEQUENCE.search(text) or _UNIX_START.search(text[:2000]))
    runs, values, hosts = [_Run()], [], set()
    duplicates, bounded, unknown = [], [], []
    host = None
    probing = False  # Between a Windows run's heading and its statistics.
    for number, raw in enumerate(lines, 1):
        line, run = raw[:400].strip(), runs[-1]
        if not line or line[0] == "#":
            continue
        sequence = _SEQUENCE.search(line) if unix else None
        time = (_UNIX_TIME if sequence else _WINDOWS_TIME).search(line)
        if time and not (host and host.string[host.start() : host.end() + 1] in line):
            host = _ADDRESS.search(line)  # Slow, so only when the host changes.
        if time and (sequence or host):
            if sequence:
                previous, index = run.high, run.see(int(sequence[1]))
                if "DUP" in line or (index in run.answered and index == previous and index > 1):
                    duplicates.append(number)
                    continue
                if index in run.answered:  # The count began again without a heading.
                    runs.append(run := _Run())
                    index = run.see(int(sequence[1]))
                run.answered.add(index)
            value = float(time[2].replace(",", "."))
            if value <= 0:
                raise ValueError(f"line {number}: {time[2]} ms is not positive; delete the line")
            if time[1] == "<":
                bounded.append(number)
                value /= 2
            values.append(value)
            run.replies += 1
            hosts.add(host[0] if host else "")
            probing = not sequence
        elif _UNIX_START.search(line):  # BSD and BusyBox count from 0, Linux from 1.
            runs.append(_Run(low=0 if "): " in line or "PING6(" in line else 1))
        elif totals := _UNIX_TOTALS.search(line) if unix else None:
            run.reported = max(int(totals[1]) - int(totals[2]), 0)
            if int(totals[2]) != run.replies:
                notes.append(
                    f"line {number} reports {totals[2]} replies, but that run holds {run.replies}"
                )
            runs.append(_Run())
        elif totals := _WINDOWS_TOTALS.search(line):
            run.reported = int(totals[1])
        elif _LOOKS_LIKE_REPLY.search(line) or (sequence and "bytes from" in line):
            if any(rest.strip() for rest in lines[number : number + 5]):
                raise ValueError(
                    f"line {number}: no round-trip time can be read in {line!r}; "
                    "correct or delete the line"
                )
            notes.append(f"line {number} is cut short and was left out")
        elif sequence:  # A timeout or an error. The reply may still come.
            run.see(int(sequence[1]))
        elif line.endswith(":") and not unix:
            if probing := bool(_WINDOWS_START.search(line)):
                if not values and run.reported is None and len(runs) == 1:
                    run.failures = 0  # Those sentences were a title.
                runs.append(_Run())
        elif _CONSOLE.search(line):
            continue
        elif _is_sentence(line, garbled=probing and number < len(lines)) and (
            probing or not (unix or values or len(runs) > 1)
        ):
            run.failures += 1  # Windows prints one sentence for each failed probe.
        elif number == len(lines) and (probing or line[0] in "[0123456789"):
            notes.append(f"line {number} is cut short and was left out")
        elif probing:
            unknown.append(number)
    lost = sum(run.lost() for run in runs)
    if not values and not lost:
        raise ValueError("the ping output has no reply lines; record it again, without -q or -f")
    if duplicates:
        notes.append(f"duplicate replies were left out ({cite(duplicates)})")
    if bounded:
        notes.append(
            f"{len(bounded):,} of {len(values):,} times are only bounds, like time<1ms, and were "
            f"read as half the bound, 0.5 ms for <1ms ({cite(bounded)})"
        )
    if unknown:
        notes.append(f"{cite(unknown)}: neither a reply nor a failure, so left out")
    if len(hosts := hosts - {""}) > 1:
        notes.append(
            f"replies from {len(hosts)} hosts were joined ({', '.join(sorted(hosts)[:3])}); "
            "split the file if they are different links"
        )
    elif (count := sum(run.replies + run.lost() > 0 for run in runs)) > 1:
        notes.append(f"{count} runs of ping were joined in the order of the file")
    return np.array(values), lost
