"""One vaccine schedule for several scenarios, with the least worst regret."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize

from vaxbook_chapters.castonguay.model import Model
from vaxbook_chapters.castonguay.plans import Plan, compiled, first_values, interpolate, settings
from vaxbook_lib.errors import SolverError


def minimax(models: Sequence[Model], best_costs: Sequence[float], knots: int = 21) -> Plan:
    """A locally minimax path of the first of two jurisdictions' weight in the vaccine supply.

    The regret in each model is the cost above `best_costs`. All the usable supply is given.
    """
    import casadi

    steps = 4 * max(model.intervals for model in models)
    unknowns = casadi.MX.sym("unknowns", knots + 1)  # the weights, then a ceiling on every regret
    path = interpolate(np.eye(knots), np.linspace(0, 1, steps + 1)) @ unknowns[:-1]
    simulation, ones = compiled(2, steps), np.ones(steps + 1)
    orders = casadi.horzcat(ones, path, 1 - path, ones, ones, ones).T
    unit, slacks = 1e-3 * max(best_costs), casadi.MX()
    for model, best in zip(models, best_costs, strict=True):
        values = simulation(first_values(model), orders[:, :-1], orders[:, 1:], settings(model))[0]
        regret = casadi.sum1(values[14:20, -1]) - best  # from the six tallies of cost
        slacks = casadi.vertcat(slacks, unknowns[-1] - regret / unit)
    slack = casadi.Function("slack", [unknowns], [slacks])
    slopes = casadi.Function("slopes", [unknowns], [casadi.jacobian(slacks, unknowns)])
    ceiling = {"fun": lambda x: slack(x).full().ravel(), "jac": lambda x: slopes(x).full()}
    even = np.full(knots, 0.5)
    found = minimize(
        lambda x: x[-1],
        np.append(even, -slack(np.append(even, 0)).full().min()),
        jac=lambda x: np.eye(len(x))[-1],
        method="SLSQP",
        bounds=[(1e-6, 1 - 1e-6)] * knots + [(None, None)],
        constraints={"type": "ineq"} | ceiling,
        options={"ftol": 1e-7, "maxiter": 500},
    )
    if not found.success:
        raise SolverError(f"SLSQP ended with '{found.message}'")
    tilt = np.ones((knots, 2, 2))
    tilt[:, 0] = np.column_stack([found.x[:-1], 1 - found.x[:-1]])
    return Plan(np.ones((knots, 2, 1)), tilt)
