"""The fast sums of exponentials against the direct ones."""

import numpy as np

from aoi_lib._numerics.sums import exp_sums, is_comb


def test_evenly_spaced_points_take_the_fast_route_however_they_were_rounded():
    n = np.arange(1000)
    z = 0.07 + 2j * np.pi * n / 400
    assert not np.array_equal(z.imag, z[1].imag * n)
    assert is_comb(z)
    assert not is_comb(z + 1e-10j * (n == 500))

    x, w = np.random.default_rng(1).exponential(size=100), np.full(100, 0.01)
    assert np.abs(exp_sums(x, w, z)[0] - np.exp(-np.outer(z, x)) @ w).max() < 1e-13
