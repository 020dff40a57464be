"""A good rule of elapsed service: a local search from several starts."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from .._checks import number
from ..policies import ACTIONS, B1, LateThreshold, Rule, Threshold
from .problem import Choice, Objective, Problem, better
from .threshold import polish, search

_WORTH_A_PIECE = 1e-5


def best_rule(
    arrival_rate: float, service: Any, objective: Objective | None = None, *, pieces: int = 4
) -> Choice[Rule]:
    """Search the rules that preempt, queue or drop according to the elapsed service.

    The result is never worse than `B1` or the best θ, early or late. It is the best
    rule found, not a proven optimum, and a policy that also looks at the age may
    do better still.

    Parameters
    ----------
    objective : callable, optional
        As for `best_threshold`.
    pieces : int
        The most pieces that the rule may have; 2 or more.

    Returns
    -------
    Choice
        With `policy` and `value`.

    Examples
    --------
    >>> import aoi_lib as aoi
    >>> best = aoi.best_rule(3, aoi.Deterministic(1))
    >>> [action for _, action in best.policy.pieces], round(best.value, 3)
    (['preempt', 'drop', 'queue'], 1.664)
    """
    if not (number("pieces", pieces).is_integer() and pieces >= 2):
        raise ValueError(f"pieces must be a whole number from 2 up, got {pieces!r}.")
    problem = Problem(arrival_rate, service, objective)
    starts = [search(problem, Threshold), search(problem, LateThreshold), B1]
    best: Rule = min(starts, key=problem.cost)
    drafts = [_prune(problem, _paint(problem, start), pieces) for start in starts]
    for draft in dict.fromkeys(drafts):
        # Moving the switches can open room for a piece that did not pay before.
        rule = _slide(problem, draft)
        again = _prune(problem, _paint(problem, rule), pieces)
        rule = min(rule, _prune(problem, _slide(problem, again), pieces), key=problem.cost)
        margin = _WORTH_A_PIECE if len(rule.pieces) > len(best.pieces) else 1e-9
        if better(problem.cost(rule), problem.cost(best), margin):
            best = rule
    return problem.choose(Rule(best.pieces))


def _with(rule: Rule, a: float, b: float, action: str) -> Rule:
    """Return the rule with `action` on (a, b]."""
    after = [(b, rule.action(math.nextafter(b, math.inf)))] if b < math.inf else []
    kept = [piece for piece in rule.pieces if not a <= piece[0] <= b]
    return Rule(sorted([*kept, (a, action), *after]))


def _paint(problem: Problem, rule: Rule) -> Rule:
    """Give each cell of a grid its best action, in turn, until nothing changes."""
    mean, longest = problem.service.mean(), problem.service.support()[1]
    even = [k * mean / 8 for k in range(1, 9)]
    edges = sorted({x for x in [*problem.grid(1.5), *even] if x < longest})
    for _ in range(6):
        before = rule
        for a, b in pairwise([*edges, math.inf]):
            for action in ACTIONS:
                trial = _with(rule, a, b, action)
                if better(problem.cost(trial), problem.cost(rule), 1e-8):
                    rule = trial
        if rule == before:
            break
    return rule


def _simpler(rule: Rule) -> Iterator[Rule]:
    """Yield each rule in which one piece has been taken over by a neighbour."""
    starts, actions = zip(*rule.pieces, strict=True)
    for k in range(1, len(starts)):
        for action in actions[k - 1 : k + 1]:
            yield Rule([*rule.pieces[: k - 1], (starts[k - 1], action), *rule.pieces[k + 1 :]])


def _prune(problem: Problem, rule: Rule, most: int) -> Rule:
    """Remove the least useful piece, while there are too many or it gains next to nothing."""
    while len(rule.pieces) > 1:
        simpler = min(_simpler(rule), key=problem.cost)
        pays = better(problem.cost(rule), problem.cost(simpler), _WORTH_A_PIECE)
        if pays and len(rule.pieces) <= most:
            break
        rule = simpler
    return rule


def _slide(problem: Problem, rule: Rule) -> Rule:
    """Move each switch to its best place between its neighbours, until that stops paying."""
    starts, actions = map(list, zip(*rule.pieces, strict=True))
    for _ in range(8):
        before = problem.cost(rule)
        for k in range(1, len(starts)):

            def cost(x: float, k: int = k) -> float:
                return problem.cost(
                    Rule(zip([*starts[:k], x, *starts[k + 1 :]], actions, strict=True))
                )

            low = max(starts[k - 1], starts[k] / 2)
            high = min([*starts[k + 1 :], 2 * starts[k]])
            if high - low > 1e-6 * high:
                marks = problem.service._landmarks(low, high).tolist()
                starts[k] = polish(cost, low, min([starts[k], *marks], key=cost), high)
        rule = Rule(zip(starts, actions, strict=True))
        if not better(problem.cost(rule), before, 1e-7):
            break
    return rule
