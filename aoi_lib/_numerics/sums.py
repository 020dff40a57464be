"""Sums of many exponentials, at many values of the exponent."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import fft

Array: TypeAlias = NDArray[Any]


def is_comb(z: Array) -> bool:
    """Is z a long run of points c, c + iω, c + 2iω, ..., as the inverter asks for?"""
    if z.ndim != 1 or z.size < 64 or not z[1].imag > 0:
        return False
    comb = z[0].real + 1j * z[1].imag * np.arange(z.size)
    # A caller's own comb may differ from this one by rounding.
    return np.array_equal(z, comb) or np.allclose(z, comb, rtol=1e-15, atol=0)


def exp_sums(x: Array, w: Array, z: Array) -> tuple[Array, Array]:
    """Return the sums of w exp(-z x) and of w (1 - exp(-z x)) / z, for each z.

    The second keeps its digits where z x is small, and takes its limit at z = 0.
    """
    if x.size > 16 and is_comb(z):
        total, deficit = _comb_sums(x, w, z[0].real, z[1].imag, z.size)
    else:
        blocks = np.array_split(z.ravel(), max(1, min(z.size, z.size * x.size // 2**20)))
        exponents = (np.outer(block, -x) for block in blocks)
        sums = np.concatenate([(np.exp(e) @ w, -np.expm1(e) @ w) for e in exponents], axis=1)
        total, deficit = sums.reshape(2, *z.shape)
    return total, np.where(z == 0, w @ x, deficit / np.where(z == 0, 1, z))


def _comb_sums(x: Array, w: Array, real: float, step: float, count: int) -> tuple[Array, Array]:
    """Sum by FFT: move each x to a grid, and mend the move with a Taylor series.

    The move turns a phase by π/4 at most, so 16 terms are exact to rounding.
    """
    size = 4 * count
    deficit = -np.expm1(-real * x) @ w
    w = w * np.exp(-real * x)
    matters = np.abs(w) > 1e-25 * np.abs(w).max()
    x, w = x[matters] * (step * size / (2 * np.pi)), w[matters]
    cell = np.rint(x)
    offset, index = x - cell, (cell % size).astype(np.intp)

    binned = np.bincount(index, w, size)
    at_origin, binned[0] = binned[0], 0.0  # kept apart, as it adds nothing to the deficit
    total = fft.rfft(binned)[:count]
    phase = -2j * np.pi * np.arange(count) / size
    factor = np.ones(count, complex)
    for k in range(1, 16):
        w *= offset
        factor *= phase / k
        total += factor * fft.rfft(np.bincount(index, w, size))[:count]
    return at_origin + total, deficit + (binned.sum() - total)


def fourier_sum(coefficients: Array, angles: Array) -> Array:
    """Return the real part of the sum of coefficients[k] exp(i k angle), for each angle.

    The number of coefficients is a power of 2. Writing k in two digits turns the
    sum into a matrix product with few exponentials.
    """
    base = 1 << (coefficients.size.bit_length() // 2)
    table = coefficients.reshape(-1, base).T
    sums = []
    for block in np.array_split(angles, 1 + angles.size * base // 2**20):
        low = np.exp(1j * np.outer(block, np.arange(base)))
        high = np.exp(1j * np.outer(block, base * np.arange(table.shape[1])))
        sums.append(((low @ table) * high).sum(axis=1).real)
    return np.concatenate(sums)
