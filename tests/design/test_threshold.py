import math

import numpy as np
import pytest
from scipy import stats

import aoi_lib as aoi
from tests.cases import LAWS


@pytest.mark.parametrize(
    ("service", "rate", "theta", "value"),
    [
        ("mixture", 0.8, 0.417615, 2.422593),
        ("mixture", 2, 0.428420, 1.880521),
        ("deterministic", 1, 0.224431, 2.129434),
        ("two_point", 0.7, 5.256, 2.244712),  # a narrow valley just under a plateau
        ("exponential", 1, math.inf, 2),
    ],
)
def test_known_optima(service, rate, theta, value):
    best = aoi.best_threshold(rate, LAWS[service])
    assert best.policy.theta == pytest.approx(theta, rel=5e-5)
    assert best.value == pytest.approx(value, abs=1e-6)


def test_the_tail_has_its_own_best_theta():
    best = aoi.best_threshold(0.8, LAWS["mixture"], objective=lambda age: age.sf(8))
    assert best.policy.theta == pytest.approx(0.2245, abs=1e-4)
    assert best.value == pytest.approx(0.00595673, abs=1e-8)


@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_never_beaten_by_brute_force(seed, late):
    rng = np.random.default_rng(seed)
    atoms = rng.lognormal(0, rng.uniform(0.2, 1.5), [2, 3, 6, 20, 100, 400][seed % 6])
    law, rate = aoi.Empirical(atoms), rng.lognormal(0, 1) / atoms.mean()
    family = aoi.LateThreshold if late else aoi.Threshold
    thetas = [0, *atoms, *np.geomspace(0.01, atoms.max(), 400)]
    brute = min(aoi.age(aoi.Queue(rate, law, family(theta))).mean() for theta in thetas)
    assert aoi.best_threshold(rate, law, late=late).value <= brute * (1 + 1e-7)


def test_only_p1_has_a_finite_mean_under_a_very_heavy_tail():
    best = aoi.best_threshold(1, stats.pareto(1.5))
    assert best.policy == aoi.P1
    assert math.isfinite(best.value)


def test_a_bad_objective_is_refused():
    with pytest.raises(TypeError, match="must be a function"):
        aoi.best_threshold(1, LAWS["mixture"], "mean")
    with pytest.raises(ValueError, match="NaN"):
        aoi.best_threshold(1, LAWS["mixture"], lambda age: age.ppf(99))
    with pytest.raises(TypeError, match="single number"):
        aoi.best_threshold(1, LAWS["mixture"], lambda age: age.sf([1, 2]))
