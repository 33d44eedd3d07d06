"""The best static shares, the best day-by-day plan, and policies that look a few days ahead."""

from dataclasses import replace
from itertools import permutations, product

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import LinearConstraint, minimize

from vaxbook_chapters.chen import model as saphire
from vaxbook_chapters.chen.model import Goal, Model, Run, State, simulate
from vaxbook_chapters.chen.policies import _RANKINGS, _maximise, by_priority, follow, myopic, static
from vaxbook_lib.numerics import Array, gekko_model, solve_gekko

ORDERS = _RANKINGS[::-1]  # every priority list


def best_shares(model: Model, supply: Array, goal: Goal, pass_on: bool = False) -> Array:
    """Static shares that minimise the goal: a coarse grid, then ever smaller swaps between groups.

    The objective has a kink wherever a group runs out a day sooner, so no derivatives are used.
    """
    trials = np.array([p for p in product(range(6), repeat=5) if sum(p) == 5], dtype=float)
    if pass_on:  # very unequal shares then act as a priority list
        trials = np.vstack([trials, 1e4**ORDERS])
    trials /= trials.sum(-1, keepdims=True)
    giver, taker = np.array(list(permutations(range(5), 2))).T
    swaps = np.eye(5)[taker] - np.eye(5)[giver]
    shares, lowest, size = trials[0], np.inf, 0.4
    while size > 1e-4:
        costs = simulate(model, supply, static(trials, pass_on)).cost(goal)
        best = np.argmax(costs <= costs.min() * (1 + 1e-12))  # rounding must not break a tie
        if costs[best] < lowest * (1 - 1e-9):
            shares, lowest = trials[best], costs[best]
        else:
            size /= 8
        moved = np.minimum(size / np.array([[2], [4], [8]]), shares[giver])
        trials = (shares + moved[..., None] * swaps).reshape(-1, 5)
    return shares


def dose_values(model: Model, run: Run, goal: Goal, survivor: ArrayLike = 0.0) -> Array:
    """How far one more dose lowers the goal, for each day and group, by one backward pass.

    Each of s, e, p, a, i, h is the future cost of one more person in that compartment.
    `survivor` adds a cost for each person of a group who is still susceptible at the end.
    """
    r, death, transmission = model.ascertainment, goal.deaths * model.fatality, model.transmission
    at_risk = (run.states.S - run.doses) * (run.force < 1)
    e = p = a = i = h = np.zeros(5)
    s = e + np.asarray(survivor)
    values = np.zeros((len(run.doses), *s.shape))
    for day in reversed(range(len(values))):
        infection = e + goal.infections - s
        spread = (infection * at_risk[day]) @ transmission
        s = values[day] = s + infection * run.force[day]
        e = e + (p - e) / model.latent_days
        onset = (1 - r) * a + r * (i + goal.cases)
        p = p + (onset - p) / model.presymptomatic_days + model.alpha * spread
        a = a - a / model.recovery_days + model.alpha * spread
        i = i + (death - i) / model.recovery_days + (h - i) / model.isolation_days + spread
        h = h + (death - h) / model.hospital_days
    return values


def _best_linear_plan(model: Model, run: Run, values: Array, supply: Array) -> Array:
    """The plan of greatest value with the problem linearised around `run`: an LP."""
    # The unknowns count people of day 0, of whom only a part is still susceptible when served.
    escaped = np.cumprod(np.vstack([np.ones(5), 1 - run.force]), axis=0)
    gain, days, unit = values * escaped[:-1], len(supply), min(run.states.S.max(), supply.max())
    day, group = np.nonzero((gain > 1e-9 * abs(gain).max()) & (supply[:, None] > 0))
    plan = np.zeros((days, 5))
    if not (day.size and unit):
        return plan
    # Doses never exceed S if and only if S ends at 0 or more, so five rows say it for all days.
    drain, spared = dose_values(model, run, Goal(), survivor=np.eye(5)), escaped[-1] > 0
    scale = np.where(spared, escaped[-1], 1)
    room = (run.end.S + (drain * run.doses[:, None]).sum((0, 2))) / scale
    use = drain[day, :, group] * escaped[day, group, None] / scale
    use, room = np.where(spared, use, np.eye(5)[group]), np.where(spared, room, run.states.S[0])
    matrix = np.vstack([(day == np.arange(days)[:, None]) * escaped[day, group], use.T])
    limits = np.append(supply, np.maximum(room, 0)) / unit
    served = _maximise(gain[day, group] / gain.max(), matrix, limits)
    plan[day, group] = unit * escaped[day, group] * served
    return _within(supply, plan)


def _within(supply: Array, plan: Array) -> Array:
    """Scale down any day on which a solver's tolerance let the doses exceed the supply."""
    excess = plan.sum(1) > supply
    plan[excess] *= (supply[excess] / plan[excess].sum(1))[:, None]
    return plan


def improve(model: Model, supply: Array, goal: Goal, run: Run) -> Run:
    """Descend from a run to a local optimum by Frank-Wolfe steps; never return a worse run."""
    start = State(*(series[0] for series in run.states))
    lengths, blends = 0.5 ** np.arange(10), np.array([1, 0.5, 0.25, 0.1])
    target = run.doses
    while True:
        values = dose_values(model, run, goal)
        corner = _best_linear_plan(model, run, values, supply)
        enough = run.cost(goal) * (1 - 1e-7)
        if run.cost(goal) - (values * (corner - run.doses)).sum() >= enough:
            return run
        # Aiming between this corner and the last target avoids zigzags.
        targets = target + np.multiply.outer(blends, corner - target)
        trials = run.doses + np.multiply.outer(lengths, targets - run.doses)
        runs = simulate(model, supply, follow(np.moveaxis(trials, 2, 0)), start)
        costs = runs.cost(goal)
        if costs.min() >= enough:
            return run
        length, blend = np.unravel_index(costs.argmin(), costs.shape)
        states, end, *series = (np.asarray(part)[..., length, blend, :] for part in runs)
        run, target = Run(State(*states), State(*end), *series), targets[blend]


def best_order(model: Model, supply: Array, goal: Goal) -> Array:
    """The best of all 120 priority lists, as a priority for each group."""
    costs = simulate(model, supply, by_priority(ORDERS)).cost(goal)
    return ORDERS[np.argmax(costs <= costs.min() * (1 + 1e-12))]


def best_plan(model: Model, supply: Array, goal: Goal, rivals: tuple[Run, ...] = ()) -> Run:
    """The optimal dynamic policy (a local optimum), from the best priority list or rival run."""
    listed = simulate(model, supply, by_priority(best_order(model, supply, goal)))
    start = min(listed, *rivals, simulate(model, supply, myopic), key=lambda r: float(r.cost(goal)))
    return improve(model, supply, goal, start)


def look_ahead(model: Model, supply: Array, days: int) -> Run:
    """Every few days, commit to the doses that minimise new infections over those days."""
    state, plan = model.start(), []
    for window in np.split(supply, range(days, len(supply), days)):
        run = improve(model, window, Goal(infections=1), simulate(model, window, myopic, state))
        state = run.end
        plan.append(run.doses)
    return simulate(model, supply, follow(np.vstack(plan)))


def _week_by_slsqp(model: Model, supply: Array, scaled: bool) -> tuple[Run, int]:
    """The seven-day policy by SLSQP at its default settings, from one random start a week.

    The unknowns are doses or, if `scaled`, hundredths of a day's supply. Weeks in which the solver
    does not converge are kept on purpose, and counted.
    """

    def loss(x: Array, start: State) -> tuple[float, Array]:
        nudged = unit * x.clip(0) + np.vstack([np.zeros(x.size), np.eye(x.size)])  # by one dose
        plans = nudged.reshape(len(nudged), -1, 5).swapaxes(0, 1)
        unlimited = np.full(len(plans), np.inf)  # the solver's trials may exceed the supply
        costs = simulate(model, unlimited, follow(plans), start).cost(Goal(infections=1))
        return costs[0], unit * (costs[1:] - costs[0])

    random, unit = np.random.default_rng(0), supply.max() / 100 if scaled else 1
    state, plan, unfinished = model.start(), [], 0
    for week in np.split(supply, range(7, len(supply), 7)):
        guess = (random.dirichlet(np.ones(5), len(week)) * week[:, None] / unit).ravel()
        limits = LinearConstraint(np.kron(np.eye(len(week)), np.ones(5)), ub=week / unit)
        bounds = [(0, None)] * guess.size
        found = minimize(loss, guess, (state,), "SLSQP", True, bounds=bounds, constraints=limits)
        plan.append(_within(week, unit * found.x.reshape(-1, 5).clip(0)))
        state = simulate(model, week, follow(plan[-1]), state).end
        unfinished += not found.success
    return simulate(model, supply, follow(np.vstack(plan))), unfinished


def best_plan_gekko(model: Model, supply: Array, goal: Goal) -> Run:
    """The optimal dynamic policy as one nonlinear programme, with the states as variables."""
    unit = model.population / 100  # the equations hold in any unit; solvers like numbers near 1
    seeds = {name: getattr(model, name) / unit for name in ("seed_infections", "seed_cases")}
    small = replace(model, population=100, **seeds)
    guess = simulate(small, supply / unit, myopic)
    # APOPT stops once a step gains little in absolute terms, so a small objective ends it at once.
    weight = 100 / (float(guess.cost(goal)) or 1)
    tomorrows = np.concatenate([np.stack(guess.states, 1)[1:], [guess.end]])
    with gekko_model() as m:
        variables = np.vectorize(lambda value: m.Var(value, lb=0), otypes=[object])
        plan, state = variables(guess.doses), small.start()
        for doses, available, tomorrow in zip(plan, supply / unit, tomorrows, strict=True):
            force = saphire.force_of_infection(small, state)
            cases, deaths = saphire.cases_and_deaths(small, state)
            infections = (state.S - doses) * force
            harm = goal.cases * cases + goal.deaths * deaths + goal.infections * infections
            m.Minimize(weight * harm.sum())
            m.Equation(doses.sum() <= available)
            following = variables(tomorrow[:6])  # S >= 0 keeps doses <= S; R feeds back nothing
            equations = np.ravel(saphire.step(small, state, doses, force)[:6])
            m.Equations([x == value for x, value in zip(following.flat, equations, strict=True)])
            state = State._make([*following, np.zeros(5)])
        m.options.IMODE, m.options.SOLVER = 3, 1  # one static programme, solved by APOPT
        solve_gekko(m)
        found = unit * np.array([[max(v.value[0], 0) for v in doses] for doses in plan])
    return simulate(model, supply, follow(_within(supply, found)))
