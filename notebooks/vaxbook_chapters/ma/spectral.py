"""Spend a budget of doses so that the spectral radius of diag(S - efficacy * doses) K is least.

S counts each group's susceptible people, and K[i, j] >= 0 is the risk to one of those in group i
from one case in group j. K is an array or, to save forming it, a `Factored`.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg.lapack import dgeev, dpotrf
from scipy.sparse.linalg import LinearOperator, eigsh

from vaxbook_chapters.ma.newton import FAINT_LINK, Factored, newton
from vaxbook_lib.errors import SolverError
from vaxbook_lib.numerics import Array, fill_by_priority, fill_by_share, solve_convex

CERTIFIED_GAP = 1e-8
LARGE = 100  # groups; beyond this, descending takes minutes
_FORM_UP_TO = 250  # groups; beyond this, it is quicker never to form a `Factored`
_FITS_UP_TO = 2000  # groups; if that fails, the matrix is formed after all


@dataclass(frozen=True, eq=False)
class Allocation:
    """Doses by group, the radius they leave, and how far that can lie above the optimum."""

    doses: Array
    radius: float
    gap: float  # relative; infinite where no bound is known

    @property
    def certified(self) -> bool:
        """Whether the doses are proven best. If not, they are only the best found."""
        return self.gap < CERTIFIED_GAP


def radius(matrix: Array | Factored, susceptible: Array) -> float:
    """The spectral radius of diag(susceptible) @ matrix."""
    root, n = np.sqrt(np.maximum(susceptible, 0)), len(susceptible)
    if isinstance(matrix, Factored):
        if n <= _FORM_UP_TO:
            return radius(matrix.toarray(), susceptible)
        operator = LinearOperator((n, n), lambda x: root * (matrix @ (root * x)), dtype=float)
        start = operator @ root
        return float(eigsh(operator, 1, v0=start, tol=1e-12)[0][0]) if start.any() else 0.0
    symmetric = (np.abs(matrix - matrix.T) <= 1e-13 * np.abs(matrix)).all()
    values = (np.linalg.eigvalsh if symmetric else np.linalg.eigvals)(root[:, None] * matrix * root)
    return float(np.abs(values).max())


def is_semidefinite(matrix: Array) -> bool:
    """Whether a symmetric matrix has no negative eigenvalue, up to rounding."""
    shifted = matrix + np.diag(1e-12 * matrix.diagonal() + np.finfo(float).tiny)
    return bool(dpotrf(shifted.T, overwrite_a=True, clean=False)[1] == 0)


def least_radius(
    matrix: Array | Factored,
    susceptible: Array,
    budget: float,
    efficacy: ArrayLike = 1.0,
    caps: Array | None = None,
    starts: int = 8,
    guess: Array | None = None,
) -> Allocation:
    """The doses, at most `caps` (by default the susceptible), that leave the least radius.

    `efficacy` is the number of people protected by a dose, overall or by group. The result is
    certified if the matrix is positive semidefinite and symmetric, or becomes so on scaling its
    rows. Otherwise it is the best local optimum from `starts` starting points. With a `guess` at
    the doses, it is just the local optimum reached from there.
    """
    susceptible = np.asarray(susceptible, dtype=float)
    caps = np.maximum(susceptible if caps is None else caps, 0.0)
    efficacy = np.broadcast_to(np.asarray(efficacy, dtype=float), caps.shape)
    meets = matrix.diagonal() > 0 if isinstance(matrix, Factored) else matrix.any(0) & matrix.any(1)
    useful = caps * ((efficacy > 0) & meets)
    if not 1e-12 * useful.sum() < budget < (1 - 1e-12) * useful.sum():
        doses = fill_by_share(max(budget, 0), caps, useful)
        return Allocation(doses, radius(matrix, susceptible - efficacy * doses), 0.0)

    if isinstance(matrix, Factored):
        if len(caps) > _FORM_UP_TO and is_semidefinite(matrix.ages):
            doses, lower, upper = newton(matrix, susceptible, budget, efficacy, useful)
            if upper < np.inf:
                return _bounded(doses, upper, lower)
        if len(caps) > _FITS_UP_TO:
            raise SolverError(f"found no proven optimum for these {len(caps):,} groups")
        matrix = matrix.toarray()

    if guess is not None:
        start = fill_by_share(budget, useful, guess)
        return Allocation(*descend(matrix, susceptible, efficacy, useful, start), np.inf)

    # The geometric mean of K and its transpose never has the larger radius, so it bounds K's.
    symmetric = np.sqrt(matrix * matrix.T)
    guesses, lower = [], 0.0
    if symmetric.any() and is_semidefinite(symmetric):
        same = np.abs(symmetric - matrix).max() <= 1e-14 * matrix.max()
        scale = np.sqrt(symmetric.diagonal() + FAINT_LINK * symmetric.max())
        symmetric += np.outer(FAINT_LINK * scale, scale)
        doses, lower, upper = newton(symmetric, susceptible, budget, efficacy, useful)
        if not same or upper == np.inf:
            upper = radius(matrix, susceptible - efficacy * doses)
        found = _bounded(doses, upper, lower)
        if found.certified or (same and (lower > 0 or len(caps) > LARGE)):
            return found
        guesses.append(doses)

    random = np.random.default_rng(0)
    guesses.append(useful * budget / useful.sum())
    while len(guesses) < starts:  # corners, since a radius that is not convex is often least there
        guesses.append(fill_by_priority(budget, useful, random.random(len(caps))))
    optima = [descend(matrix, susceptible, efficacy, useful, start) for start in guesses[:starts]]
    doses, upper = min(optima, key=lambda optimum: optimum[1])
    return _bounded(doses, upper, lower)


def _bounded(doses: Array, upper: float, lower: float) -> Allocation:
    return Allocation(doses, float(upper), max(float(upper / lower - 1), 0) if lower else np.inf)


def descend(
    matrix: Array, susceptible: Array, efficacy: ArrayLike, caps: Array, start: Array
) -> tuple[Array, float]:
    """Move the doses `start` downhill by SLSQP; return a local optimum and its radius."""
    from scipy.optimize import minimize

    budget, linked = start.sum(), matrix + FAINT_LINK * matrix.max()
    removed, fewest = np.multiply(efficacy, budget), FAINT_LINK * susceptible.max()

    def radius_and_slope(shares: Array) -> tuple[float, Array]:
        w = np.maximum(susceptible - removed * shares, fewest)
        values, _, lefts, rights, _ = dgeev(w[:, None] * linked)
        top = values.argmax()
        left, right = np.abs(lefts[:, top]), np.abs(rights[:, top])
        return values[top], -removed * left * (linked @ right) / (left @ right)

    # A small budget barely moves the radius, so it is measured in units of its own slope.
    before, slope = radius_and_slope(start / budget)
    unit = np.abs(slope).max() / 10
    result = minimize(
        lambda shares: tuple(part / unit for part in radius_and_slope(shares)),
        start / budget,
        jac=True,
        method="SLSQP",
        bounds=np.column_stack([0 * caps, caps / budget]),
        constraints={"type": "eq", "fun": lambda shares: shares.sum() - 1, "jac": np.ones_like},
        options={"ftol": 1e-11, "maxiter": 200},
    )
    # SLSQP may stop at a kink or slightly outside the bounds: restore them and keep the better.
    end = fill_by_share(budget, caps, np.maximum(result.x, 0))
    end = end if radius_and_slope(end / budget)[0] <= before else start
    return end, radius(matrix, susceptible - np.multiply(efficacy, end))


def least_radius_sdp(
    matrix: Array, susceptible: Array, budget: float, efficacy: float, solver: str, **options: float
) -> Array:
    """The best doses from the semidefinite programme, for a positive definite matrix."""
    import cvxpy as cp

    root = np.sqrt(susceptible)  # in these units the radius without doses is 1
    inverse = np.linalg.inv(root[:, None] * matrix * root / radius(matrix, susceptible))
    covered, bound = cp.Variable(len(root)), cp.Variable()
    radius_below_bound = bound * (inverse + inverse.T) / 2 >> cp.diag(1 - efficacy * covered)
    within_budget = susceptible / susceptible.sum() @ covered <= budget / susceptible.sum()
    constraints = [radius_below_bound, within_budget, covered >= 0, covered <= 1]
    solve_convex(cp.Problem(cp.Minimize(bound), constraints), solver, **options)
    doses = np.maximum(np.asarray(covered.value), 0) * susceptible
    return fill_by_share(budget, susceptible, doses)  # solvers keep to the limits only roughly
