"""Least squares for Tables 3 and 4 (the paper's section EC.2), and for the values it leaves out."""

from dataclasses import replace

import numpy as np
from scipy.optimize import LinearConstraint, least_squares, minimize

from vaxbook_chapters.chen.model import _SUPPLY, RATIOS, Model, simulate
from vaxbook_chapters.chen.policies import PRO_RATA, infection_first, no_vaccine, static
from vaxbook_lib.errors import SolverError
from vaxbook_lib.numerics import Array

BURN_IN = 10  # days left out of the fit
_UPPER = np.triu_indices(5)


def misfit(model: Model, cases: Array, deaths: Array, weighted: bool = True) -> Array:
    """Mean squared error against daily counts by age that begin after the burn-in.

    Each series is divided by its own mean or, if not `weighted`, all by one mean, as in (EC.3).
    Deaths at 0-17, which the model rules out, are left out.
    """
    run = simulate(model, np.zeros(BURN_IN + len(cases)), no_vaccine)
    ours = np.concatenate([run.cases, run.deaths[..., 1:]], axis=-1)[BURN_IN:]
    seen = np.hstack([cases, deaths[:, 1:]])
    scale = seen.mean(0) if weighted else seen.mean()
    return (((np.moveaxis(ours, 0, -2) - seen) / scale) ** 2).mean((-2, -1))


def _unpack(model: Model, x: Array) -> Model:
    """Read 15 entries of the symmetric matrix N_i τ_ij, in per cent of N, and 5 rates × 10."""
    pairs = np.zeros((*x.shape[:-1], 5, 5))
    pairs[..., _UPPER[0], _UPPER[1]] = pairs[..., _UPPER[1], _UPPER[0]] = x[..., :15] / 100
    return replace(model, contacts=pairs / RATIOS[:, None], ascertainment=x[..., 15:] / 10)


def refit(model: Model, cases: Array, deaths: Array, weighted: bool = True) -> Model:
    """Refit contacts and ascertainment by SLSQP, starting from the model's own.

    Contacts are reciprocal and fall away from the diagonal; ascertainment rises with age.
    """

    def loss_and_gradient(x: Array) -> tuple[float, Array]:
        nudges = 1e-6 * np.eye(20)
        trials = _unpack(model, np.vstack([x, x + nudges, x - nudges]))
        losses = misfit(trials, cases, deaths, weighted)
        return losses[0], (losses[1:21] - losses[21:]) / 2e-6

    basis = _unpack(model, np.eye(20))
    towards_diagonal = np.where(np.arange(4) < np.arange(5)[:, None], 1, -1)
    slopes = (np.diff(basis.contacts) * towards_diagonal).reshape(20, -1)
    shape = LinearConstraint(np.hstack([slopes, np.diff(basis.ascertainment)]).T, lb=0)
    start = np.append(100 * (RATIOS[:, None] * model.contacts)[_UPPER], 10 * model.ascertainment)
    limits = {"bounds": [(0, 10)] * 20, "constraints": shape}
    stop = {"maxiter": 1000, "ftol": 1e-12}
    result = minimize(loss_and_gradient, start, jac=True, method="SLSQP", options=stop, **limits)
    if not result.success:
        raise SolverError(f"SLSQP failed: {result.message}")
    return _unpack(model, result.x)


def _seven_totals(fixed: Model, dynamic: Model) -> Array:
    """Cases and deaths of four runs that the paper quotes; it prints no deaths for the last."""
    uniform, pro_rata = static(np.full(5, 0.2)), static(PRO_RATA)
    pairs = [(fixed, uniform), (fixed, pro_rata), (dynamic, infection_first), (dynamic, pro_rata)]
    runs = [simulate(model, _SUPPLY, policy) for model, policy in pairs]
    return np.array([x.sum((0, -1)) for run in runs for x in (run.cases, run.deaths)])[:7].T


def _recover(totals: Array, contacts: Array, seeds: int) -> tuple[Model, Model]:
    """The static and the dynamic model, with κ, I(0) and one or two seeds fitted to the totals."""

    def halves(x: Array) -> tuple[Model, Model]:
        factor, cases, *seed = x.T[..., None]  # each row of a matrix is a trial
        common = Model(contacts=contacts, transmission_factor=factor[..., None], seed_cases=cases)
        return replace(common, seed_infections=seed[0]), replace(common, seed_infections=seed[-1])

    def errors(x: Array) -> Array:
        return _seven_totals(*halves(x)) / totals - 1

    def slopes(x: Array) -> Array:
        here, *nudged = errors(np.vstack([x, x + np.diag(1e-6 * guess)]))
        return (nudged - here).T / (1e-6 * guess)

    guess = np.array([3.0, 500, *[2000] * seeds])
    found = least_squares(errors, guess, slopes, bounds=(0, np.inf), x_scale=guess)
    if not found.success:
        raise SolverError(found.message)
    return halves(found.x)
