"""Long runs against closed forms (Yates et al., 2021) and the reference tables."""

import math

import pytest
from scipy.special import lambertw

import aoi_lib as aoi
from tests.cases import LAWS, label, queue_of, reference

M, D, FCFS = LAWS["exponential"], LAWS["deterministic"], aoi.Blocking(math.inf)
R = 0.6
ROOT = -R * lambertw(-math.exp(-1 / R) / R).real  # D/M/1: the chance that an arrival waits


def assert_near(estimate, exact):
    assert estimate.stderr < 0.03 * exact
    assert estimate.value == pytest.approx(exact, abs=4 * estimate.stderr)


def mm_p2(r):
    return 1 + 1 / r + r**2 * (1 + 3 * r + r**2) / ((1 + r + r**2) * (1 + r) ** 2)


def md_fcfs(r):
    return 1 / (2 * (1 - r)) + 1 / 2 + (1 - r) * math.exp(r) / r


CLOSED_FORMS = {
    "M/M P1": (aoi.Queue(R, M, aoi.P1), 1 + 1 / R),
    "M/M B1": (aoi.Queue(R, M, aoi.B1), 1 + 1 / R + R / (1 + R)),
    "M/M P2": (aoi.Queue(R, M, aoi.P2), mm_p2(R)),
    "M/M B2": (aoi.Queue(R, M, aoi.Blocking(2)), 1 + 1 / R + 2 * R**2 / (1 + R + R**2)),
    "M/M FCFS": (aoi.Queue(R, M, FCFS), 1 + 1 / R + R**2 / (1 - R)),
    "M/D FCFS": (aoi.Queue(R, D, FCFS), md_fcfs(R)),
    "D/M FCFS": (aoi.Queue(R, M, FCFS, aoi.Periodic()), 1 / (2 * R) + 1 / (1 - ROOT)),
    "M/D P1": (aoi.Queue(R, D, aoi.P1), math.exp(R) / R),
    "D/M P1": (aoi.Queue(R, M, aoi.P1, aoi.Periodic()), 1 + 1 / (2 * R)),
    "M/D preemptive LIFO": (aoi.Queue(R, D, aoi.PreemptiveLIFO()), math.exp(R) / R),
    "M/D preemptive LIFO, overloaded": (aoi.Queue(2, D, aoi.PreemptiveLIFO()), math.exp(2) / 2),
    "M/M P1, nearly idle": (aoi.Queue(1e-9, M, aoi.P1), 1 + 1e9),
    "M/M P1, flooded": (aoi.Queue(50, M, aoi.P1), 1.02),
}


@pytest.mark.parametrize("coupling", ["message", "start"])
@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_closed_forms(name, coupling):
    queue, exact = CLOSED_FORMS[name]
    assert_near(aoi.simulate(queue, 400_000, seed=1, coupling=coupling).mean_age, exact)


@pytest.mark.parametrize("row", reference("means"), ids=label)
def test_reference_means(row):
    run = aoi.simulate(queue_of(row), seed=2)
    assert_near(run.mean_age, float(row["mean_age"]))
    assert_near(run.mean_peak_age, float(row["mean_peak_age"]))


@pytest.mark.parametrize("row", reference("line_solver"), ids=label)
def test_line_solver_means_and_tails(row):
    run = aoi.simulate(queue_of(row), seed=3, deadlines=[4, 1, 2])
    assert_near(run.mean_age, float(row["mean_age"]))
    assert_near(run.mean_peak_age, float(row["mean_peak_age"]))
    for x in 1, 2, 4:
        assert_near(run.tail[x], 1 - float(row[f"cdf_{x}"]))


@pytest.mark.parametrize(("kind", "loss"), [(aoi.Blocking, "dropped"), (aoi.Pushout, "pushed_out")])
def test_losses_of_the_m_m_1_4_queue(kind, loss):
    full = 1.5**4 / sum(1.5**n for n in range(5))
    run = aoi.simulate(aoi.Queue(1.5, M, kind(4)), 400_000, seed=4)
    assert_near(getattr(run, loss), full)
    assert_near(run.delivered, 1 - full)
    assert_near(run.delivery_rate, 1.5 * (1 - full))


def test_preempted_and_stale_shares():
    assert_near(aoi.simulate(aoi.Queue(R, D, aoi.P1), seed=5).preempted, 1 - math.exp(-R))
    assert_near(aoi.simulate(aoi.Queue(R, D, aoi.PreemptiveLIFO()), seed=5).stale, 1 - math.exp(-R))


def test_an_overloaded_lifo_stack_is_always_busy():
    # Deliveries come at times 1, 2, 3, ..., so the age at time n + u is 1 + u plus the time
    # from the last arrival before n - 1, which is exponential, to n - 1.
    run = aoi.simulate(aoi.Queue(2, D, aoi.Pushout(math.inf)), seed=6)
    assert_near(run.mean_age, 1 + 1 / 2 + 1 / 2)
    assert run.delivery_rate.value == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("unit", [1e-6, 0.1, 1 / 3, 7e5])
@pytest.mark.parametrize(
    ("service", "policy", "age"),
    [
        (1, aoi.P1, 1.5),  # each message leaves just as the next arrives, and is not preempted
        (3, aoi.B1, 4.5),  # the third arrival finds the server just freed
        (3, aoi.P2, 5.5),  # the waiting message starts before the arrival can push it out
    ],
)
def test_periodic_ties_fall_the_same_way_throughout_a_run(unit, service, policy, age):
    queue = aoi.Queue(1 / unit, aoi.Deterministic(service * unit), policy, aoi.Periodic())
    assert aoi.simulate(queue, 200_000).mean_age.value == pytest.approx(age * unit, rel=1e-9)


def test_an_arrival_at_exactly_theta_preempts():
    rule = aoi.Rule([(0, "drop"), (0.25, "preempt"), (0.3, "drop")])  # 0.1 + 0.1 + 0.1 > 0.3
    path = aoi.sample_path(aoi.Queue(10, aoi.Deterministic(1), rule, aoi.Periodic()), 30_001)
    assert path.fate[:-1].tolist() == ["preempted", "dropped", "dropped"] * 10_000
