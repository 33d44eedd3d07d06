"""What one more dose is worth, and the linear program that spends the supply by that worth."""

from functools import cache, partial
from itertools import pairwise
from typing import Any

import highspy
import numpy as np

from vaxbook_chapters.compare.campaign import Campaign, Run
from vaxbook_chapters.compare.model import Epidemic, _Equations
from vaxbook_lib.errors import SolverError
from vaxbook_lib.numerics import Array, _time_limit


def dose_values(campaign: Campaign, run: Run, objective: str, prices: Array | float = 0) -> Array:
    """Return the infections or deaths that one more dose would avert, by delivery and group.

    One backward pass of the costate equations gives every value. `prices` are those of the groups'
    limits in `best_doses`: a change in the epidemic changes how many are left to vaccinate.
    """
    model, stops = Epidemic.like(campaign.model), campaign._stops
    delivered = {number * campaign.period_days: number for number in range(campaign.deliveries)}
    effective = {day + model.protection_delay_days: number for day, number in delivered.items()}
    equations = cache(partial(_Equations, shape=campaign.shape))
    states = run._states.reshape(*run._states.shape[:3], -1, order="F")
    costates, costs = np.zeros((2, *states.shape[1:]))
    if objective == "deaths":
        costs[-1, 0] = np.full(campaign.shape, model.fatality).ravel("F")
    else:
        costs[0] = 1
    # The harm of a higher risk of infection that the states do not show: it takes away people who
    # would have had a dose, or whose dose was about to work.
    surcharge, values, uses = 0 * costs[0], np.zeros(run.doses.shape), _uses(campaign, run)
    for index, (day, following) in reversed(list(enumerate(pairwise(stops.tolist())))):
        now = equations(model._on(day))
        costates = now.retreat(states[index + 1], costates, following - day, costs, surcharge)
        if (k := effective.get(day)) is not None:
            unprotected, *protected = costates[0].reshape(-1, *campaign.shape, order="F")
            values[k] = model.efficacy * run._reach[k] * (unprotected - sum(protected))
            surcharge[0] += (values[k] * run.doses[k]).ravel("F")
        if campaign.test_first and (k := delivered.get(day)) is not None:
            surcharge[0] += ((prices * uses[k] - values[k]) * run.doses[k]).ravel("F")
    return values


def direct_values(campaign: Campaign, run: Run) -> Array:
    """Return the part of `dose_values` for deaths that is the life of the person vaccinated."""
    model, starts, ends = Epidemic.like(campaign.model), run.days[:-1], run.days[1:]
    days_left = np.maximum(run.days[-1] - (starts + ends) / 2 - model.latent_days, 0)
    ends_in_time = 1 - np.exp(-days_left[:, None] / model.durations)
    caught = np.einsum("t...i,ti->t...i", -np.diff(run.escape, axis=0), ends_in_time)
    effective = starts[: len(run.doses), None] + model.protection_delay_days
    covered = np.clip((ends - effective) / (ends - starts), 0, 1)  # of each week, by each delivery
    per_dose = _uses(campaign, run) if campaign.test_first else model._uninfected
    return model.efficacy * model.fatality * np.tensordot(covered, caught, 1) * per_dose


def best_doses(
    campaign: Campaign,
    run: Run,
    values: Array,
    limit: Array | float = 1,
    total_limit: Array | float = 1,
) -> tuple[Array, Array]:
    """Return the most valuable plan if the epidemic stays as in the run, and the groups' prices.

    It is a transport problem: each delivery has its supply, and each group its willing people. No
    dose moves from the run's by more than `limit`; no group's total rises by over `total_limit`.
    """
    supply, uses = campaign._supplies, _uses(campaign, run)
    willing, spent = campaign._queue, (run.doses * uses).sum(axis=0)
    room = np.clip(willing, spent, spent + total_limit)
    delivery = np.arange(supply.size).reshape(supply.shape)[..., None]
    group = supply.size + np.arange(room.size).reshape(room.shape)
    rows = np.stack(np.broadcast_arrays(delivery, group), axis=-1).ravel()  # two for each dose
    entries = np.stack([np.ones(uses.shape), uses], axis=-1).ravel()
    # HiGHS has absolute tolerances, so each setting's doses and values are scaled to order one.
    unit = np.clip(supply.max(axis=0), 1e-12, 1)[..., None]
    worth = np.maximum(np.abs(values).max(axis=(0, -1)), 1e-300)[..., None]
    bounds = np.array([np.maximum(run.doses - limit, 0), run.doses + limit]) / unit
    most = np.append(supply / unit[..., 0], room / unit)
    solver: Any = highspy.Highs()
    with _time_limit("HiGHS") as seconds:
        for option in {"output_flag": False, "presolve": "off", "time_limit": seconds}.items():
            solver.setOptionValue(*option)
        solver.passModel(
            *(values.size, most.size, rows.size, 1, 1, 0.0),  # by column; minimise; no constant
            *(-(values / worth).ravel(), *bounds.reshape(2, -1), np.full(most.size, -np.inf), most),
            *(np.arange(0, rows.size, 2), rows, entries, np.zeros(values.size, int)),  # none whole
        )
        solver.run()
        if (status := solver.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
            raise SolverError(f"HiGHS failed: {solver.modelStatusToString(status)}")
    solution = solver.getSolution()
    prices = -np.reshape(solution.row_dual[supply.size :], room.shape) * worth
    return np.reshape(solution.col_value, values.shape) * unit, prices * (room >= willing)


def _uses(campaign: Campaign, run: Run) -> Array:
    """Return how many of the people waiting on day 0 it takes to find one for each dose."""
    if not campaign.test_first:
        return np.ones(run.doses.shape)
    # The floor keeps the program well scaled once nearly everybody has been infected.
    return 1 / np.maximum(run.escape[: len(run.doses)], 1e-6)
