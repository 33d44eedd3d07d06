"""Analogues of the papers' rules. Each takes a `Week` and returns the doses for each group."""

import numpy as np

from vaxbook_chapters.compare.campaign import Rule, Week
from vaxbook_chapters.compare.model import Epidemic
from vaxbook_chapters.rao.model import Model
from vaxbook_lib.numerics import Array, fill_by_priority, fill_by_share


def none(week: Week) -> Array:
    """Vaccinate nobody."""
    return np.zeros_like(week.waiting)


def old_first(week: Week) -> Array:
    """Serve the oldest group that is still waiting."""
    return fill_by_priority(week.supply, week.waiting, np.arange(len(week.model.shares)))


def force(week: Week) -> Array:
    """Serve the group whose members are most likely to be infected today."""
    return fill_by_priority(week.supply, week.waiting, week.model.force(week.I))


def spectral(week: Week) -> Array:
    """Make the epidemic's growth rate as low as this delivery can, by Frank-Wolfe steps."""
    doses, model = none(week), Epidemic.like(week.model)
    effect = model.efficacy * model.infection_blocking * week.susceptible
    for step in range(24):
        slopes = week.susceptible * growth_slopes(model, np.maximum(week.S - effect * doses, 0))
        move = fill_by_priority(week.supply, week.waiting, slopes) - doses
        if not move.any():
            break
        doses += 2 / (step + 2) * move
    return doses


def pro_rata(week: Week) -> Array:
    """Share the doses in proportion to population."""
    return fill_by_share(week.supply, week.waiting, week.model.shares)


def cases(week: Week) -> Array:
    """Share the doses in proportion to the people now infected."""
    return fill_by_share(week.supply, week.waiting, week.I)


RULES: dict[str, Rule] = {
    rule.__name__: rule for rule in (none, old_first, force, spectral, pro_rata, cases)
}


def first(chosen: Array) -> Rule:
    """Return the rule that serves the groups marked true pro rata, and then the others."""

    def rule(week: Week) -> Array:
        doses = fill_by_share(week.supply, week.waiting * chosen, week.model.shares)
        left = np.maximum(week.supply - doses.sum(axis=-1), 0)
        return doses + fill_by_share(left, week.waiting - doses, week.model.shares)

    return rule


def follow(plan: Array) -> Rule:
    """Return the rule that gives the doses of a fixed plan, which has a row for each delivery."""
    return lambda week: plan[week.number]


def growth_slopes(model: Model, S: Array) -> Array:
    """Return the derivative in each S_i of the leading eigenvalue of diag(S) beta - diag(1/d)."""
    # The shift makes every entry non-negative, so that a high power tends to the outer product
    # of the leading eigenvectors. Squaring a batch is many times faster than an eigensolver.
    recovery = 1 / model.durations
    power = S[..., None] * model.beta + np.diag(1.01 * recovery.max() - recovery)
    for squaring in range(1, 13):
        power = power @ power
        if squaring % 4 == 0:  # often enough to prevent underflow
            power /= np.einsum("...ii", power)[..., None, None]
    return np.einsum("...ij,...ji->...i", model.beta, power)
