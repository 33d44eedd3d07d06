"""The policies that the paper compares, each solved, simulated and checked."""

from dataclasses import dataclass, replace

import numpy as np

from vaxbook_chapters.castonguay.collocation import collocate
from vaxbook_chapters.castonguay.model import NONCOMPLIANCE, WANING, Model, Outcome
from vaxbook_chapters.castonguay.plans import Plan, priority, run
from vaxbook_lib.errors import SolverError

# Relative gaps between the solver's cost and the simulated one: aimed at, and never exceeded.
AIM, LIMIT = 1e-4, 1e-3


@dataclass(frozen=True, eq=False)
class Solution:
    """A plan, its simulation, and the cost that the solver reported."""

    plan: Plan
    outcome: Outcome
    reported: float

    @property
    def gap(self) -> float:
        """How far the solver's cost is from the simulated one, as a share of it."""
        return abs(self.reported / self.outcome.cost - 1)


def solve(model: Model, start: Plan, refine: int = 1) -> Solution:
    """The local optimum reached from a plan; from an `ad_hoc` plan, the best one of that kind.

    A solve that fails, or whose cost its own simulation does not confirm, is repeated on finer
    grids. If none can be trusted, `SolverError` is raised.
    """
    first, plan, tries, trouble = run(model, start), start, [], ""
    if not model.capacity.any():
        return Solution(start, first, first.cost)
    for factor in (1, 2, 3, 5):
        try:
            fineness = factor * refine
            guess = first if fineness == 1 else run(model, plan, fineness * model.intervals)
            plan, reported = collocate(model, guess, start.ad_hoc)
        except SolverError as error:
            if isinstance(error.__cause__, TimeoutError):  # a finer grid would only be slower
                raise
            trouble, plan = str(error), replace(start, effort=start.effort / (1 + factor))
            continue
        tries.append(Solution(plan, run(model, plan), reported))
        trouble = f"IPOPT reported {reported:.6g} but its plan costs {tries[-1].outcome.cost:.6g}"
        if tries[-1].gap <= AIM:
            break
    best = min(tries, key=lambda found: found.gap, default=None)
    if best is None or not best.gap <= LIMIT:
        raise SolverError(f"no trustworthy solution on four grids: {trouble}")
    # A rule can switch between grid points, and so be slightly better than the solver's plan.
    return Solution(start, first, best.reported) if first.cost < best.outcome.cost else best


def starts(model: Model) -> list[Plan]:
    """An even split or, with a drug, the most susceptible jurisdiction first and the reverse."""
    order = np.argsort([-row[0] for row in model.start], kind="stable")
    even = Plan.steady(np.ones(len(order)))
    return [priority(order), priority(order[::-1])] if model.drug_capacity else [even]


def local_optima(model: Model, refine: int = 1) -> list[Solution]:
    """The solution from each of the `starts`."""
    return [solve(model, start, refine) for start in starts(model)]


def policies(model: Model, refine: int = 1) -> dict[str, Solution]:
    """No intervention, the ad hoc allocation and the best local optimum found."""
    even = np.ones(len(model.start))
    idle = Plan.steady(even, effort=0)
    untreated = run(model, idle)
    ad_hoc = solve(model, Plan.steady(even, ad_hoc=True), refine)
    optimal = min(local_optima(model, refine), key=lambda found: found.outcome.cost)
    if optimal.outcome.cost > ad_hoc.outcome.cost:  # the ad hoc plan is open to the planner too
        again = solve(model, replace(ad_hoc.plan, ad_hoc=False), refine)
        optimal = min(again, ad_hoc, key=lambda found: found.outcome.cost)
    return {"none": Solution(idle, untreated, untreated.cost), "ad_hoc": ad_hoc, "optimal": optimal}


def outcomes(model: Model, refine: int = 1) -> dict[str, Outcome]:
    """The simulated outcome of each of the `policies`."""
    return {name: found.outcome for name, found in policies(model, refine).items()}


def scenarios(model: Model) -> dict[str, Model]:
    """Permanent or Temporary immunity, with Compliance or Noncompliance with travel limits.

    Waning and mixing have the model's own rates, or the paper's where the model has none.
    """
    waning, mixing = model.immunity_loss_rate or WANING, model.cross_transmission or NONCOMPLIANCE
    return {
        immunity + travel: replace(model, immunity_loss_rate=loss, cross_transmission=cross)
        for immunity, loss in (("P", 0.0), ("T", waning))
        for travel, cross in (("C", 0.0), ("N", mixing))
    }


def supplied(model: Model, kind: str, capacity: float) -> Model:
    """The model with only the "vaccine" or only the "drug", at this capacity."""
    vaccine, drug = {"vaccine": (capacity, 0.0), "drug": (0.0, capacity)}[kind]
    return replace(model, vaccine_capacity=vaccine, drug_capacity=drug)
