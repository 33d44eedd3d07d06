"""A loss that no plan in a box can beat.

A plan is written as V[k, i], the doses for group i up to and including delivery k. A box holds the
plans between two corners, `low <= V <= high`. Arrays end in the axes (group, box).

Two facts give the bound. Both need that V never falls, and that S stays positive.

1. More doses so far never raise the infections so far, C. With L the integral of the force of
   infection, C(t) = S(0) (1 - exp(-L(t))) - eta sum_k v_k (1 - exp(L(t_k) - L(t))). That falls with
   each V[k], and rises with L at every time; and L rises with C. So the whole supply is used, and
   the corners enclose S = S(0) - eta V - C for every plan between them.
2. The equations are bilinear, so a plan's loss is exactly that of a reference plan, less
   sum(worth * (V - reference)). Here worth[k] is eta times the integral of force * harm from
   delivery k to the next, with the reference's force of infection. The harm of one more infection
   solves the adjoint equations with the plan's own S, so the enclosure of S encloses it too.
"""

from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from vaxbook_chapters.rao.campaign import ROUNDING
from vaxbook_chapters.rao.model import Model
from vaxbook_lib.numerics import Array, fill_by_priority, rk4


@dataclass(frozen=True, eq=False)
class _Problem:
    model: Model
    objective: str
    supply: float  # in each delivery
    lengths: Array  # days from each delivery to the next; the last runs to the horizon
    step: float  # days, at most

    @property
    def totals(self) -> Array:
        """The doses delivered so far, as a column."""
        return self.supply * np.arange(1, len(self.lengths) + 1)[:, None]

    @property
    def costs(self) -> tuple[float, Array]:
        """The loss when an infection begins, and when it ends."""
        m, counts_cases = self.model, self.objective == "infections"
        years = {"life_years": m.life_years, "qalys": m.qalys}.get(self.objective, 1.0)
        return float(counts_cases), (m.fatality * years * (not counts_cases))[:, None]

    def paths(self, V: Array) -> tuple[list[Array], Array]:
        """Return S and I at the half steps after each delivery, and the loss, for each plan."""
        m, paths = self.model, []
        recovery, start = 1 / m.durations[:, None], m.start()[..., None]

        def rates(state: Array) -> Array:
            infections = state[0] * (m.beta @ state[1])
            return np.array([-infections, infections - recovery * state[1]])

        state = start + np.zeros(V.shape[1:])
        for doses, days in zip(np.diff(V, axis=0, prepend=0), self.lengths, strict=True):
            path = [np.array([state[0] - m.efficacy * doses, state[1]])]
            for _ in range(halves := 2 * int(np.ceil(days / self.step))):
                path.append(state := rk4(rates, path[-1], days / halves))
            paths.append(np.array(path))
        began = start[0] - m.efficacy * V[-1] - state[0]
        at_start, at_end = self.costs
        return paths, (at_start * began + at_end * (began + start[1] - state[1])).sum(axis=0)

    def allows(self, V: Array) -> Array:
        """Whether each plan keeps within the supply, and takes no dose back."""
        doses = np.diff(V, axis=0, prepend=0)
        return ((doses.min(axis=1) > -ROUNDING) & (doses.sum(1) < self.supply + ROUNDING)).all(0)

    def tighten(self, low: Array, high: Array) -> tuple[Array, Array]:
        """Shrink boxes to the plans that use each delivery exactly, and take no dose back."""
        totals = self.totals[..., None]
        for _ in range(3):
            low = np.maximum(low, totals - (high.sum(axis=1, keepdims=True) - high))
            high = np.minimum(high, totals - (low.sum(axis=1, keepdims=True) - low))
            # Neither V nor the doses for everyone else, totals - V, can fall.
            low, high = _never_falling(low, high)
            high, low = (totals - others for others in _never_falling(totals - high, totals - low))
        return low, high

    def fill(self, low: Array, high: Array, worth: Array) -> Array:
        """Return the point of each box that puts the doses delivered where they are worth most."""
        room, priority = (np.moveaxis(each, 1, -1) for each in (high - low, worth))
        extra = fill_by_priority(self.totals - low.sum(axis=1), room, priority)
        return low + np.moveaxis(extra, -1, 1)

    def bound(self, low: Array, high: Array, reference: Array) -> tuple[Array, Array, Array]:
        """Return each box's bound, the reference's loss, and the least and most worth of doses."""
        paths, losses = self.paths(np.concatenate([low, high, reference], axis=-1))
        _, at_top, loss = np.split(losses, 3)
        least, most = worth = self._worth(paths, self.model.efficacy * (high - low))
        # The worst case is concave in V, so it lies above its chord from `low` to `high`.
        at_low, at_high = least * (reference - low), -most * (high - reference)
        slope = (at_low - at_high) / np.maximum(high - low, 1e-300)
        change = at_low - slope * (self.fill(low, high, slope) - low)
        return np.maximum(loss + change.sum(axis=(0, 1)), at_top), loss, worth

    def _worth(self, paths: list[Array], spreads: Array) -> Array:
        """Run the adjoint backwards, for the least and the most that it can be in each box."""
        m, (at_start, at_end) = self.model, self.costs
        recovery = 1 / m.durations[:, None]

        def rates(S: Array, force: Array, both: Array) -> Array:
            harm, at_risk = both  # of one more infection, and of one more susceptible person
            onward = m.beta.T @ np.where(harm >= 0, S * harm, S[::-1] * harm)
            ending = recovery * (at_start + at_end - harm - at_risk[::-1])
            return np.array([onward + ending - force * harm, force * harm])

        both = np.zeros((2, 2, *spreads.shape[1:]))
        both[0] = at_start
        at_risk = [both[1]]
        for path, spread, days in zip(paths[::-1], spreads[::-1], self.lengths[::-1], strict=True):
            at_low, at_high, at_reference = np.split(path[::-1], 3, axis=-1)
            S = np.stack([at_low[:, 0] - spread, at_high[:, 0] + spread], axis=1).clip(0)
            force, h = m.beta @ at_reference[:, 1], 2 * days / (len(path) - 1)
            for k in range(0, len(path) - 1, 2):  # RK4, which needs each step's ends and middle
                first, middle, last = (partial(rates, S[j], force[j]) for j in (k, k + 1, k + 2))
                k1 = first(both)
                k2 = middle(both + h / 2 * k1)
                k3 = middle(both + h / 2 * k2)
                both = both + h / 6 * (k1 + 2 * (k2 + k3) + last(both + h * k3))
            at_risk.append(both[1])
        return m.efficacy * np.stack([b - a for a, b in pairwise(at_risk)][::-1], axis=1)


def _never_falling(low: Array, high: Array) -> tuple[Array, Array]:
    return np.maximum.accumulate(low), np.minimum.accumulate(high[::-1])[::-1]
