"""Sources, encodings, limits and the result."""

import dataclasses
import gzip
import io

import numpy as np
import pytest

from aoi_lib.delays import Delays, decoding, read_delays


@pytest.mark.parametrize(
    ("name", "unit", "encoding"),
    [
        *[
            ("Verzögerung (µs)", "us", encoding)
            for encoding in [
                "utf-8",
                "utf-8-sig",
                "utf-16",
                "utf-16-le",
                "utf-16-be",
                "utf-32",
                "cp1252",
                "cp850",
            ]
        ],
        ("Délai (ms)", "ms", "cp850"),
        ("Задержка (мс)", "ms", "cp866"),
        ("Задержка (мкс)", "us", "cp1251"),
        ("延迟(毫秒)", "ms", "gbk"),
        ("遅延(ミリ秒)", "ms", "cp932"),
    ],
)
def test_encodings(tmp_path, name, unit, encoding):
    path = tmp_path / "log.csv"
    path.write_bytes(f"n;{name}\r\n1;2,5\r\n2;3\r\n".encode(encoding))
    for source in (path, str(path), io.BytesIO(path.read_bytes())):
        delays = read_delays(source)
        assert (delays.values.tolist(), delays.unit) == ([2.5, 3], unit)


def test_a_named_encoding_is_used():
    data = "n,opóźnienie\n1,2\n".encode("cp1250")
    assert read_delays(io.BytesIO(data), "opóźnienie", encoding="cp1250").values.tolist() == [2]


def test_gzip_is_refused_with_a_remedy_that_works(tmp_path):
    path = tmp_path / "log.gz"
    path.write_bytes(gzip.compress(b"1.5\n"))
    with pytest.raises(ValueError, match=r"^log\.gz: .*gzip\.open"):
        read_delays(path)
    with gzip.open(path) as file:
        assert read_delays(file).values.tolist() == [1.5]


@pytest.mark.parametrize(
    ("source", "options", "error", "message"),
    [
        (io.BytesIO(b"PK\x03\x04\x14\0"), {}, ValueError, "Excel.*CSV"),
        (io.BytesIO(b"1.5\n2.5\n3\0\0"), {}, ValueError, "line 3 holds binary"),
        (io.BytesIO(b"1"), {"encoding": "utf-9"}, ValueError, "utf-9"),
        (io.BytesIO(b"1"), {"decimal": ";"}, ValueError, "decimal must be"),
        (io.BytesIO(b"1"), {"column": 1.0}, TypeError, "column must be"),
        (io.StringIO("1"), {}, TypeError, "'rb'"),
        (b"1", {}, TypeError, "BytesIO"),
        ("no such file.csv", {}, FileNotFoundError, "no such file"),
    ],
)
def test_refusals(source, options, error, message):
    with pytest.raises(error, match=message):
        read_delays(source, **options)


@pytest.mark.parametrize(("limit", "size"), [("MAX_BYTES", 10), ("MAX_LINES", 5)])
def test_limits(tmp_path, monkeypatch, limit, size):
    monkeypatch.setattr(decoding, limit, size)
    assert len(read_delays(io.BytesIO(b"1\n" * 5))) == 5
    path = tmp_path / "log"
    path.write_bytes(b"1\n" * 6)
    for source in (path, io.BytesIO(path.read_bytes())):
        with pytest.raises(ValueError, match="limit"):
            read_delays(source)


def test_the_result_is_frozen_and_readable():
    delays = Delays([1, 3])
    assert repr(delays) == "<Delays: 2 values, mean 2, from 1 to 3, unit not given, 0 lost>"
    assert np.asarray(delays).tolist() == [1, 3]
    with pytest.raises(dataclasses.FrozenInstanceError):
        delays.lost = 1
    with pytest.raises(ValueError, match="read-only"):
        delays.values[0] = 2
    with pytest.raises(ValueError, match="positive"):
        Delays([1, 0])
