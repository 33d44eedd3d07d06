"""Branch and bound: prove that a plan is near the global optimum of OPT1, or find a better one."""

import time
from dataclasses import dataclass, field, replace

import numpy as np

from vaxbook_chapters.rao.bounds import _Problem
from vaxbook_chapters.rao.campaign import ROUNDING, Campaign, follow, simulate
from vaxbook_chapters.rao.model import STEP, Model
from vaxbook_lib.errors import UserError
from vaxbook_lib.numerics import Array

_BATCH = 96  # boxes bounded at once


@dataclass(frozen=True)
class Proof:
    """What is known of a plan. Losses are per head."""

    loss: float  # of the plan that was given
    doses: Array  # the best plan met
    best: float  # its loss
    bound: float = 0.0  # no plan loses less
    obstacle: str = ""  # why the method does not apply
    history: list[tuple[int, float, float]] = field(default_factory=list)  # boxes, bound, best

    @property
    def gap(self) -> float:
        """The most by which the given plan can exceed the global optimum, as a share of it."""
        return self.loss / self.bound - 1 if self.bound else np.inf

    def __str__(self) -> str:
        if self.best < self.loss * (1 - 1e-4):
            return f"not the best: another plan loses {1 - self.best / self.loss:.2%} less"
        if not self.bound:
            return f"only a local optimum, since {self.obstacle or 'the time allowed ran out'}"
        percent = np.ceil(1e4 * self.gap - 1e-6) / 100 or 0.01  # upwards, so that it stays true
        return f"within {percent:g}% of the global optimum"


def prove(
    model: Model,
    campaign: Campaign,
    objective: str,
    doses: Array,
    gap: float = 1e-4,
    seconds: float = 10,
) -> Proof:
    """Bound the loss of every plan, to within a relative `gap` or for some CPU `seconds`."""
    if not 1e-6 <= gap <= 1:
        raise UserError(f"gap must be a share from 1e-6 to 1, not {gap}.")
    loss = float(simulate(model, campaign, follow(doses)).total(objective))
    plan, margin = np.cumsum(doses, axis=0)[..., None], 1 - gap / 10
    obstacle = _obstacle(model, campaign, loss)
    if obstacle or not (problem := _problem(model, campaign, objective, plan, 1 - margin)):
        return Proof(loss, doses, loss, obstacle=obstacle or "the loss is too hard to compute")
    loss = best = float(problem.paths(plan)[1][0])
    # The boxes still open, as (low, high, reference), and a bound for each.
    boxes = np.array([0 * plan, 0 * plan + problem.totals[..., None], plan])
    bounds, closed, count = np.zeros(1), np.inf, 0
    history: list[tuple[int, float, float]] = []
    stop = time.process_time() + seconds
    while len(bounds) and (time.process_time() < stop or not history):
        taken, left = np.split(np.argsort(bounds), [_BATCH])
        low, high, reference = boxes[..., taken]
        found, losses, worth = problem.bound(low, high, reference)
        found = np.maximum(margin * found, bounds[taken])
        if (least := np.where(problem.allows(reference), losses, np.inf)).min() < best:
            best, plan = float(least.min()), reference[..., [least.argmin()]]
        hopeful = found * (1 + gap) < best
        closed = min(closed, found[~hopeful].min(initial=np.inf))
        halves, parents = _split(problem, *(each[..., hopeful] for each in (low, high, worth)))
        boxes = np.concatenate([boxes[..., left], halves], axis=-1)
        bounds, count = np.append(bounds[left], found[hopeful][parents]), count + len(taken)
        history.append((count, float(min(closed, bounds.min(initial=best))), best))
    best_doses = np.diff(plan[..., 0], axis=0, prepend=0).clip(0)
    return Proof(loss, best_doses, best, history[-1][1], history=history)


def _obstacle(model: Model, campaign: Campaign, loss: float) -> str:
    if type(model) is not Model:
        return "the proof covers only Rao's equations"
    if campaign.equity or campaign.acceptance < 1:
        return "the proof does not cover a floor or refusal"
    if loss <= 1e-10:
        return "the loss is too near zero to bound"
    # Then every plan can be given, and S stays positive.
    unvaccinated = model.advance(model.start(), campaign.period_days * (campaign.periods - 1))
    if campaign.supply * campaign.periods > unvaccinated[0].min():
        return "an age group could run out of people to vaccinate"
    return ""


def _problem(
    model: Model, campaign: Campaign, objective: str, plan: Array, error: float
) -> _Problem | None:
    """Return the problem on a time grid whose error is well below `error`, if one is found."""
    lengths = np.full(campaign.periods, campaign.period_days)
    lengths[-1] += campaign.days_after
    fastest = max((model.beta @ model.shares).max(), 1 / model.durations.min())
    problem = _Problem(model, objective, campaign.supply, lengths, 2 * STEP / fastest)
    for _ in range(6):
        finer = replace(problem, step=min(problem.step, lengths.max()) / 2)
        if abs(problem.paths(plan)[1][0] / finer.paths(plan)[1][0] - 1) < error / 4:
            return problem
        problem = finer
    return None


def _split(problem: _Problem, low: Array, high: Array, worth: Array) -> tuple[Array, Array]:
    """Halve each box where its width matters most; return the halves, and their parents."""
    deliveries, groups, count = low.shape
    worth = worth.mean(axis=0)
    widest = ((high - low) * (np.abs(worth) + 1e-300)).reshape(deliveries * groups, -1).argmax(0)
    cut = np.arange(deliveries * groups).reshape(deliveries, groups, 1) == widest
    middle = (low + high) / 2
    low, high = problem.tighten(
        np.concatenate([low, np.where(cut, middle, low)], axis=-1),
        np.concatenate([np.where(cut, middle, high), high], axis=-1),
    )
    # The bound is tightest near its reference, so put that where the best plan is likely to be.
    halves = np.array([low, high, problem.fill(low, high, np.tile(worth, 2))])
    holds_plans = (low <= high + ROUNDING).all(axis=(0, 1))
    return halves[..., holds_plans], np.tile(np.arange(count), 2)[holds_plans]
