"""An interior-point method for the least spectral radius, with a certificate of optimality.

For a symmetric positive semidefinite K, let y be the positive vector with K(w y) = radius y.
Doses are optimal when a threshold on efficacy * y**2 parts the empty groups from the full
ones, and the partly filled groups sit on it. Newton's method solves those conditions in log y,
because y spans many orders of magnitude on a weakly linked network.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.linalg.lapack import dgesv
from scipy.sparse import issparse
from scipy.sparse.linalg import LinearOperator, bicgstab

from vaxbook_lib.numerics import Array, fill_by_priority, fill_by_share

TARGET_GAP = 1e-9
MAX_STEPS = 400
FAINT_LINK = 1e-13  # joins isolated groups, so that the leading eigenvector is positive


@dataclass(frozen=True, eq=False)
class Factored:
    """K = kron(visits @ visits.T, ages), kept as its factors. `K @ x` includes the faint link."""

    visits: Any  # a dense or sparse array, from county (row) to meeting place
    ages: Array  # symmetric and positive semidefinite

    @cached_property
    def _blocks(self) -> Array:
        """The entries of K within each county."""
        return (self.visits**2).sum(axis=1)[:, None, None] * self.ages

    @cached_property
    def _link(self) -> Array:
        return np.sqrt(FAINT_LINK * (self.diagonal() + FAINT_LINK * self._blocks.max()))

    def __matmul__(self, x: Array) -> Array:
        present = self.visits.T @ x.reshape(-1, len(self.ages))
        return (self.visits @ present @ self.ages).ravel() + self._link * (self._link @ x)

    def diagonal(self) -> Array:
        """The diagonal of K."""
        return self._blocks.diagonal(axis1=1, axis2=2).ravel()

    def toarray(self) -> Array:
        """K in full."""
        mixing = self.visits @ self.visits.T
        return np.kron(mixing.toarray() if issparse(mixing) else mixing, self.ages)


def _step(matrix: Any, slope: Array, image: Array, cost: Array, right: Array, tol: float) -> Array:
    """The d for which K (slope d) / image - d - t, then cost @ d, equal `right` for some number t.

    An array is factorised. A `Factored` is only multiplied by, until the error is below `tol`.
    """
    n = len(slope)
    if not isinstance(matrix, Factored):
        system = np.empty((n + 1, n + 1), order="F")
        system[:n, :n] = matrix.T * slope / image[:, None] - np.eye(n)
        system[:n, n], system[n, :n], system[n, n] = -1, cost, 0
        return dgesv(system, right, overwrite_a=True)[2][:n]

    # Most meetings are within a county, so its own block, inverted, is a good preconditioner.
    ages = len(matrix.ages)
    blocks = matrix._blocks * slope.reshape(-1, 1, ages) / image.reshape(-1, ages, 1)
    inverses = np.linalg.inv(blocks - np.eye(ages))

    def within_counties(z: Array) -> Array:
        return (inverses @ z[:n].reshape(-1, ages, 1)).ravel()

    def left_side(z: Array) -> Array:
        d = within_counties(z)
        return np.append(matrix @ (slope * d) / image - d - z[n], cost @ d)

    operator = LinearOperator((n + 1, n + 1), left_side, dtype=float)
    return within_counties(bicgstab(operator, right, rtol=0, atol=tol, maxiter=200)[0])


def newton(
    matrix: Array | Factored, susceptible: Array, budget: float, efficacy: Array, caps: Array
) -> tuple[Array, float, float]:
    """Return the best doses, a bound below every allocation's radius, and one above their own.

    The matrix must be positive, symmetric and semidefinite, and 0 < budget < sum(caps). If the
    method does not converge, the doses are merely feasible and the upper bound is infinite.
    """
    protected = efficacy * caps
    residue = np.maximum(susceptible - protected, 0)
    offset = np.log(np.where(caps > 0, efficacy, 1) / efficacy.max()) / 2
    # Each group's filled and empty shares and their multipliers; all four stay positive.
    share = budget / caps.sum()
    inside = np.outer([share, 1 - share, 1 - share, share], np.ones(len(caps)))
    filled, empty, price_filled, price_empty = inside
    log_y, unhindered, lower = np.zeros(len(caps)), True, 0.0

    for _ in range(MAX_STEPS):
        y, w = np.exp(log_y), residue + protected * empty
        x = w * y
        image = matrix @ x
        ratios = image / y
        upper, unspent = ratios.max(), 1 - caps @ filled / budget
        if upper < ratios.min() * (1 + TARGET_GAP):
            # For any x the radius is at least sum(gains * w), which greedy filling minimises.
            gains = image**2 / (x @ image)
            best = fill_by_priority(budget, caps, efficacy * gains)
            lower = gains @ (residue + efficacy * (caps - best))
            if upper <= lower * (1 + TARGET_GAP) and abs(unspent) < 1e-10:
                return caps * filled, lower, upper

        slack = (filled @ price_filled + empty @ price_empty) / (2 * len(caps))
        barrier = max(slack * (0.1 if unhindered else 0.3), 1e-30)
        pull = log_y + offset + barrier / filled - barrier / empty
        give = 1 / (price_filled / filled + price_empty / empty)
        cost, uneven, moved = caps * give / budget, np.log(upper / ratios), y * protected * give
        right = np.append(matrix @ (moved * pull) / image + uneven, unspent - cost @ pull)
        # Large parts of `right` cancel, so the accuracy needed follows the conditions' own errors.
        error = min(max(uneven.max(), abs(unspent), slack, TARGET_GAP), 1)
        d_log_y = _step(matrix, x - moved, image, cost, right, error / 100)
        if not np.isfinite(d_log_y).all():
            break

        d_filled = give * (d_log_y + pull)
        change = np.array([d_filled, -d_filled, -d_filled, d_filled])
        change[2:] = (barrier + inside[2:] * change[2:]) / inside[:2] - inside[2:]
        # Each group shortens its own step. With one length for all, a small group stalls the rest.
        steps = 1 / np.maximum(1, -change / inside / 0.95)
        steps[:2] = steps[:2].min(axis=0)
        unhindered = steps.min() > 0.7
        inside += steps * change
        # Scaling y only moves the threshold, which is safe. Changes of shape are held in.
        shift = (x * y) @ d_log_y / (x @ y)
        offset += shift
        log_y += np.clip(d_log_y - shift, -2, 2)
    return fill_by_share(budget, caps, caps * filled), lower, np.inf
