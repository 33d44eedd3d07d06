"""Plans that keep every bound at every instant, and a compiled simulator for them."""

from dataclasses import dataclass, fields
from functools import lru_cache
from typing import Any

import numpy as np

from vaxbook_chapters.castonguay import model as seir
from vaxbook_chapters.castonguay.model import Model, Outcome, Policy, eligible, rule_shares
from vaxbook_lib.errors import UserError
from vaxbook_lib.numerics import Array, fill_by_share, rk4

SETTINGS = [field.name for field in fields(Model) if field.name != "start"]
TINY = 1e-140


@dataclass(frozen=True, eq=False)
class Plan:
    """How much of the usable supply to give and to whom, at evenly spaced times.

    Axes are time, intervention and jurisdiction. `effort` is the part of the usable supply that is
    given; `tilt` multiplies the ad hoc shares. What one jurisdiction cannot take goes to the rest,
    unless the plan is `ad_hoc`: then none gets more than its ad hoc share of capacity.
    """

    effort: Array
    tilt: Array
    ad_hoc: bool = False

    @classmethod
    def steady(cls, weights: Array, effort: float = 1.0, ad_hoc: bool = False) -> "Plan":
        """The plan that tilts the ad hoc shares by the same weights throughout."""
        return cls(np.full((2, 2, 1), effort), np.tile(weights, (2, 2, 1)), ad_hoc)

    @classmethod
    def from_doses(cls, model: Model, states: Array, doses: Array, ad_hoc: bool = False) -> "Plan":
        """The plan that gives these doses in these states."""
        room = _room(model, states, ad_hoc).sum(-1, keepdims=True)
        usable = np.maximum(np.minimum(model.capacity, room), TINY)
        parts = np.maximum(doses, 0) / usable
        return cls(np.minimum(parts.sum(-1, keepdims=True), 1), parts / rule_shares(states), ad_hoc)

    def policy(self, model: Model) -> Policy:
        """The plan as a function of time and state, for `simulate`."""

        def doses(time: float, state: Array) -> Array:
            effort, tilt = (interpolate(x, time / model.months) for x in (self.effort, self.tilt))
            room = _room(model, state, self.ad_hoc)
            supply = effort[:, 0] * np.minimum(model.capacity[:, 0], room.sum(axis=1))
            return fill_by_share(supply, room, tilt * rule_shares(state))

        return doses


def _room(model: Model, state: Array, ad_hoc: bool) -> Array:
    return np.minimum(eligible(state), model.capacity * rule_shares(state) if ad_hoc else np.inf)


def priority(order: Array) -> Plan:
    """The rule that serves jurisdictions in this order, each as far as it can take."""
    return Plan.steady(1e-7 ** np.argsort(order).astype(float))


def interpolate(values: Array, progress: Any) -> Array:
    """Read evenly spaced values, joined by straight lines, at fractions of the horizon."""
    place = np.asarray(progress) * (len(values) - 1)
    left = np.clip(place.astype(int), 0, len(values) - 2)
    part = (place - left).reshape(place.shape + (1,) * (values.ndim - 1))
    return (1 - part) * values[left] + part * values[left + 1]


def settings(model: Model) -> list[float]:
    """The numbers of a model, in the order that compiled functions take them."""
    return [getattr(model, name) for name in SETTINGS]


def unpack(column: Any, *shape: int) -> Array:
    """A CasADi column as a NumPy array of symbols, which the model's equations accept."""
    symbols = np.empty(column.numel(), dtype=object)
    for index in range(len(symbols)):
        symbols[index] = column[index]
    return symbols.reshape(*shape or (-1,))


def pack(*arrays: Array) -> Any:
    """Arrays of symbols as one CasADi column."""
    import casadi

    return casadi.vertcat(*(symbol for array in arrays for symbol in array.flat))


def symbolic_model(n: int) -> tuple[Any, Model]:
    """A column of symbols for `settings`, and a model of n jurisdictions made of them."""
    import casadi

    column = casadi.SX.sym("settings", len(SETTINGS))
    values: dict[str, Any] = dict(zip(SETTINGS, unpack(column, -1, 1), strict=True))
    return column, Model(**values, start=((),) * n)


def _share_out(supply: Any, room: Any, shares: Any) -> Any:
    """`fill_by_share` for CasADi symbols."""
    import casadi

    doses = 0
    for _ in range(room.numel()):
        wanted = (shares + TINY) * (room > 0)
        taken = casadi.fmin(supply * wanted / casadi.fmax(casadi.sum1(wanted), TINY), room)
        doses, room, supply = doses + taken, room - taken, supply - casadi.sum1(taken)
    return casadi.fmax(doses, 0)


@lru_cache(maxsize=16)
def compiled(n: int, steps: int, mode: str = "free") -> Any:
    """A differentiable RK4 simulation: (start, orders before, orders after, settings) -> paths.

    Each step's orders are a column: for each intervention, the effort and then the tilts of a
    "free" or "ad_hoc" plan, or in mode "replay" the doses. The paths are the values after each step
    and the doses at both its ends.
    """
    import casadi

    numbers, model = symbolic_model(n)
    values, orders = casadi.SX.sym("values", 10 * n + 1), casadi.SX.sym("orders", 2 * n + 2)
    state, rows = unpack(values[: 5 * n], 5, n), []
    for kind, order in enumerate(casadi.vertsplit(orders, n + 1)):
        room = casadi.fmax(pack(eligible(state)[kind]), 0)
        capacity, shares = pack(model.capacity[kind]), pack(rule_shares(state)[kind])
        if mode == "ad_hoc":
            room = casadi.fmin(room, capacity * shares)
        supply = order[0] * casadi.fmin(capacity, casadi.sum1(room))
        planned = _share_out(supply, room, order[1:] * shares)
        rows.append(casadi.fmin(order[1:], room) if mode == "replay" else planned)
    doses = unpack(casadi.vertcat(*rows), 2, n)
    discount = unpack(casadi.exp(-seir.DISCOUNT * values[-1]))
    change = pack(seir.rates(model, state, doses), seir.tallies(model, discount, state, doses))
    flow = casadi.Function("flow", [values, orders, numbers], [change, pack(doses)])

    before, after = (casadi.SX.sym(name, 2 * n + 2) for name in ("before", "after"))
    step = numbers[SETTINGS.index("months")] / steps

    def rate(now: Any) -> Any:
        order = before + (now[-1] - values[-1]) / step * (after - before)
        return casadi.vertcat(flow(now, order, numbers)[0], 1)  # the last value is the clock

    end = rk4(rate, values, step)
    outputs = [end, flow(values, before, numbers)[1], flow(end, after, numbers)[1]]
    inputs = [values, before, after, numbers]
    return casadi.Function("step", inputs, outputs, {"cse": True}).mapaccum(steps)


def first_values(model: Model) -> Array:
    """What a compiled simulation starts from: the state, empty tallies and the clock."""
    return np.append(np.transpose(model.start), np.zeros(5 * len(model.start) + 1))


def _run(model: Model, effort: Array, rest: Array, intervals: int, mode: str) -> Outcome:
    n, steps = len(model.start), seir.STEPS_PER_INTERVAL * intervals
    progress, first = np.linspace(0, 1, steps + 1), first_values(model)
    orders = interpolate(np.concatenate([effort, rest], axis=-1), progress).reshape(steps + 1, -1)
    paths = compiled(n, steps, mode)(first, orders[:-1].T, orders[1:].T, settings(model))
    values, before, after = (path.full().T for path in paths)
    states, totals = np.split(np.vstack([first, values])[:, :-1].reshape(-1, 10, n), 2, axis=1)
    doses = np.vstack([before, after[-1]]).reshape(-1, 2, n)
    return Outcome(progress * model.months, states, doses, totals)


def _checked(orders: Array, columns: int, what: str) -> Array:
    """Orders with the negative ones at zero. The compiled simulator would hide a NaN."""
    if np.shape(orders)[1:] != (2, columns) or len(orders) < 2 or not np.isfinite(orders).all():
        raise UserError(f"{what} must be numbers, in the shape (2 or more times, 2, {columns})")
    return np.maximum(orders, 0)


def run(model: Model, plan: Plan, intervals: int | None = None) -> Outcome:
    """Simulate a plan in a few milliseconds, by fixed steps on the model's grid or on another.

    Effort is cut to between 0 and 1, and a negative tilt to 0.
    """
    effort = np.minimum(_checked(plan.effort, 1, "a plan's effort"), 1)
    tilt = _checked(plan.tilt, len(model.start), "a plan's tilt")
    mode = "ad_hoc" if plan.ad_hoc else "free"
    return _run(model, effort, tilt, intervals or model.intervals, mode)


def replay(model: Model, doses: Array) -> Outcome:
    """Give a fixed path of doses whatever happens; those beyond a bound are lost."""
    doses = seir._within_capacity(model, _checked(doses, len(model.start), "the doses"))
    return _run(model, doses[..., :1], doses, model.intervals, "replay")
