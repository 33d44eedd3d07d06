"""The best plan for the whole campaign, and the race of the rules against it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from vaxbook_chapters.compare.campaign import METRICS, Campaign, Rule, Run, Week, simulate
from vaxbook_chapters.compare.rules import RULES, follow
from vaxbook_chapters.compare.values import best_doses, dose_values
from vaxbook_lib.numerics import Array, fill_by_priority
from vaxbook_lib.parameters import refuse_unknown

MOST_STEPS = 40
# Stop when the linear model promises less than this share of the outcome.
TOLERANCE = 1e-4
NEGLIGIBLE = 1e-14  # a smaller loss per head is rounding, and must not decide a ratio


def race(campaign: Campaign, objective: str, rules: Mapping[str, Rule] = RULES) -> dict[str, Run]:
    """Simulate each rule, and under "optimum" a local optimum that is no worse than any of them.

    The problem is not convex: near the tipping point, each choice of old groups to fill can be a
    local optimum. The search starts from the rule that gives most to the frail, and twice from the
    rule with fewest infections, with long steps and with short ones.
    """
    refuse_unknown(objective, METRICS, "objective")
    runs = {name: simulate(campaign, rule) for name, rule in rules.items()}
    plans = np.stack([run.doses for run in runs.values()], axis=1)
    losses = np.array([run.total(objective) for run in runs.values()])
    infections = np.array([run.total("infections") for run in runs.values()])
    frailty = (plans * campaign.model.fatality).sum(axis=(0, -1))
    protect, contain = _least(plans, -frailty), _least(plans, infections)
    starts = np.stack([protect, contain, contain], axis=1)
    found, loss = improve(campaign, objective, starts, strides=[2, 2, 0.5])
    # A gain no larger than rounding is not a gain: the rule's own plan is kept.
    best = _least(np.hstack([plans, found]), np.concatenate([losses, loss * (1 + 1e-10)]))
    return runs | {"optimum": simulate(campaign, follow(best))}


def regret(runs: Mapping[str, Run], metric: str) -> dict[str, Array]:
    """Return each run's excess over the best of the runs, as a share of that best."""
    totals = {name: np.maximum(run.total(metric), NEGLIGIBLE) for name, run in runs.items()}
    best = np.min(list(totals.values()), axis=0)
    return {name: total / best - 1 for name, total in totals.items()}


def improve(
    campaign: Campaign, objective: str, plans: Array, strides: Sequence[float]
) -> tuple[Array, Array]:
    """Improve plans by successive linear programs; return the best plans met, and their outcomes.

    Axes are the deliveries, any number of starts, the campaign's batch and the groups. Each dose,
    and each group's total, may move within a limit of its own, which shrinks when it turns back.
    `strides` gives each start its first limit on the totals, in deliveries. A setting leaves the
    batch once none of its starts promises a gain.
    """
    shape, flat = plans.shape, plans.reshape(*plans.shape[:2], -1, plans.shape[-1])
    busy = np.arange(flat.shape[2])  # the settings of the batch that are still being searched
    part = _settings(campaign, busy, len(strides))
    run = simulate(part, follow(flat))
    best, least = run.doses.copy(), run.total(objective)
    size = _dose_size(part, run)
    total_limit = np.einsum("s,s...->s...", strides, size)
    limit, last, prices = size / 2, 0 * flat, 0 * size
    for _ in range(MOST_STEPS):
        values = dose_values(part, run, objective, prices)
        target, prices = best_doses(part, run, values, limit, total_limit)
        move = target - run.doses
        going = ((values * move).sum(axis=(0, -1)) > TOLERANCE * least[:, busy]).any(axis=0)
        if not going.any():
            break
        # The outcome curves far more with the totals than with the timing, so they shrink faster.
        limit = np.minimum(limit * _factor(move, last, size, 0.7, 1.3), size)
        total_limit = total_limit * _factor(move.sum(0), last.sum(0), size, 0.4, 1.2)
        target, values, last, prices, size, limit, total_limit = (
            each[..., going, :] for each in (target, values, move, prices, size, limit, total_limit)
        )
        busy = busy[going]
        part = _settings(campaign, busy, len(strides))
        run = simulate(part, partial(_pass_on, target, values))
        better = run.total(objective) < least[:, busy]
        best[:, :, busy] = np.where(better[..., None], run.doses, best[:, :, busy])
        least[:, busy] = np.minimum(run.total(objective), least[:, busy])
    return best.reshape(shape), least.reshape(shape[1:-1])


def _dose_size(campaign: Campaign, run: Run) -> Array:
    """The most that a group could get from one delivery."""
    people = run.S[0] if campaign.test_first else campaign.model.shares
    return np.minimum(campaign._supplies.max(axis=0)[..., None], people)


def _settings(campaign: Campaign, chosen: NDArray[np.int_], starts: int) -> Campaign:
    """Return some settings of the batch, laid out in a row, with an axis before it for starts."""
    model, (*batch, groups) = campaign.model, campaign.shape

    def pick(array: Array | float, *tail: int) -> Array:
        return np.broadcast_to(array, (*batch, *tail)).reshape(-1, *tail)[chosen]

    if batch:
        beta, fatality = pick(model.beta, groups, groups), pick(model.fatality, groups)
        model = replace(model, beta=beta, fatality=fatality)
    supply = np.tile(pick(campaign.weekly_supply), (starts, 1))
    return replace(campaign, model=model, weekly_supply=supply)


def _factor(move: Array, last: Array, size: Array, back: float, onward: float) -> Array:
    """Return `back` or `onward` by the direction of a move, and 1 if either move is rounding."""
    real = np.minimum(np.abs(move), np.abs(last)) > 1e-9 * size
    return np.where(real, np.where(move * last < 0, back, onward), 1)


def _pass_on(plan: Array, values: Array, week: Week) -> Array:
    """Follow a plan, and give what it leaves to the groups where a dose is worth most."""
    doses = np.clip(plan[week.number], 0, week.waiting)
    left = week.supply - doses.sum(axis=-1)
    return doses + fill_by_priority(left, week.waiting - doses, values[week.number])


def _least(plans: Array, scores: Array) -> Array:
    """Pick, in each setting, the plan on axis 1 whose score is least."""
    return np.take_along_axis(plans, scores.argmin(axis=0)[None, None, ..., None], axis=1)[:, 0]
