"""The control problem as a sparse nonlinear programme: Hermite-Simpson collocation and IPOPT.

The unknowns at each point in time are the state and the part of the eligible people who are served
a month. Everything nonlinear happens at single points, so the derivatives are worked out for one
point and repeated along the diagonal. Building then costs almost nothing, on any grid.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy import sparse

from vaxbook_chapters.castonguay import model as seir
from vaxbook_chapters.castonguay.model import Model, Outcome, eligible
from vaxbook_chapters.castonguay.plans import Plan, pack, settings, symbolic_model, unpack
from vaxbook_lib.errors import SolverError
from vaxbook_lib.numerics import _time_limit

# The cost is scaled to about this, so that IPOPT's tolerance is far below the smallest gain.
COST_SIZE = 1e3
IPOPT = {
    "print_level": 0,
    "sb": "yes",
    "tol": 1e-6,
    "max_iter": 300,
    "mu_init": 1e-3,
    "bound_push": 1e-3,
    "bound_frac": 1e-3,
    "bound_relax_factor": 0.0,
    "min_refinement_steps": 0,
    "mumps_mem_percent": 50,
    "mumps_permuting_scaling": 0,
    "mumps_scaling": 0,
    "mumps_pivot_order": 5,  # METIS, which suits many jurisdictions
}


def _point(n: int, kinds: tuple[int, ...], ad_hoc: bool) -> tuple[Any, Any, Any]:
    """One point's rates, use of capacity and cost, with their first and second derivatives."""
    import casadi

    numbers, model = symbolic_model(n)
    unknowns, time = casadi.SX.sym("unknowns", (5 + len(kinds)) * n), casadi.SX.sym("time")
    state, served = np.split(unpack(unknowns, -1, n), [5])
    doses, rows = np.zeros((2, n), dtype=object), list(kinds)
    doses[rows] = served * eligible(state)[rows]
    asked = doses / seir.rule_shares(state) if ad_hoc else doses.sum(axis=1, keepdims=True)
    cost = casadi.sum1(pack(seir.running_costs(model, state, doses) * model.months))
    change = pack(model.months * seir.rates(model, state, doses), (asked / model.capacity)[rows])
    values = casadi.vertcat(change, casadi.exp(-seir.DISCOUNT * time) * cost)
    weights, inputs = casadi.SX.sym("weights", values.numel()), [unknowns, time, numbers]
    curvature = casadi.triu(casadi.hessian(casadi.dot(weights, values), unknowns)[0])
    return (
        casadi.Function("values", inputs, [values]),
        casadi.Function("slopes", inputs, [casadi.jacobian(values, unknowns)]),
        casadi.Function("curvature", [*inputs, weights], [curvature]),
    )


def _along(intervals: int, *stencils: list[float]) -> Any:
    """Apply weights on (start, middle, end) to every interval: a row for each stencil."""
    ends = [sparse.eye(2 * intervals + 1, format="csr")[k::2][:intervals] for k in range(3)]
    return sum(sparse.kron(end, np.array(stencils)[:, [k]]) for k, end in enumerate(ends))


def _matrices(intervals: int, states: int, width: int, height: int) -> tuple[Any, Any]:
    """How the cost, the dynamics and the limits add up each point's unknowns and values."""
    points, limits, h = 2 * intervals + 1, height - states - 1, 1 / intervals
    # Each interval has two conditions: the cubic's value in the middle, and Simpson's rule.
    on_states = _along(intervals, [-1 / 2, 1, -1 / 2], [-1, 0, 1])
    on_rates = -h * _along(intervals, [1 / 8, 0, -1 / 8], [1 / 6, 4 / 6, 1 / 6])
    simpson = h * _along(intervals, [1 / 6, 4 / 6, 1 / 6]).sum(axis=0)
    on_unknowns = [
        sparse.coo_matrix((1, points * width)),
        sparse.kron(on_states, sparse.eye(states, width), "coo"),
        sparse.coo_matrix((points * limits, points * width)),
    ]
    on_values = [
        sparse.kron(simpson, sparse.eye(1, height, height - 1), "coo"),
        sparse.kron(on_rates, sparse.eye(states, height), "coo"),
        sparse.kron(sparse.eye(points), sparse.eye(limits, height, states), "coo"),
    ]
    return sparse.vstack(on_unknowns), sparse.vstack(on_values)


@lru_cache(maxsize=16)
def build(
    n: int, kinds: tuple[int, ...], ad_hoc: bool, intervals: int, seconds: float = 1e20
) -> Any:
    """IPOPT for one shape of problem. The model's numbers and the scaling stay parameters."""
    import casadi

    point, slopes, curvature = _point(n, kinds, ad_hoc)
    points, width, height = 2 * intervals + 1, point.numel_in(0), point.numel_out(0)
    matrices = _matrices(intervals, 5 * n, width, height)
    A, B = (casadi.sparsify(casadi.DM(sparse.csc_matrix(matrix))) for matrix in matrices)

    # The cost and then the constraints are (A x + B F(x)) / unit, where x = size * z.
    z = casadi.MX.sym("z", points * width)
    cuts = np.cumsum([0, z.numel(), B.size1(), points, point.numel_in(2)]).tolist()
    p = casadi.MX.sym("p", cuts[-1])
    size, unit, times, numbers = casadi.vertsplit(p, cuts)
    inputs = [casadi.reshape(size * z, width, points), times.T, numbers]

    def diagonal(function: Any, *more: Any) -> Any:
        blocks = casadi.diagcat(*[function.sparsity_out(0)] * points)
        return casadi.sparsity_cast(function.map(points)(*inputs, *more), blocks)

    rows = (A @ (size * z) + B @ casadi.vec(point.map(points)(*inputs))) / unit
    jacobian = casadi.diag(1 / unit) @ (A + B @ diagonal(slopes)) @ casadi.diag(size)
    on_cost, on_rest = casadi.MX.sym("on_cost"), casadi.MX.sym("on_rest", B.size1() - 1)
    weights = casadi.reshape(B.T @ (casadi.vertcat(on_cost, on_rest) / unit), height, points)
    hessian = casadi.diag(size) @ diagonal(curvature, weights) @ casadi.diag(size)
    ordering = {"mumps_pivot_order": 2} if n == 2 else {}  # AMF is faster on so few
    problem: dict[str, Any] = {"x": z, "p": p, "f": rows[0], "g": rows[1:]}
    options: dict[str, Any] = {
        "jac_g": casadi.Function("jac_g", [z, p], [rows[1:], jacobian[1:, :]]),
        "hess_lag": casadi.Function("hess_lag", [z, p, on_cost, on_rest], [hessian]),
        "calc_lam_p": False,
        "no_nlp_grad": True,
        "print_time": False,
        "show_eval_warnings": False,
        "ipopt": IPOPT | {"max_wall_time": seconds} | ordering,
    }
    return casadi.nlpsol("solver", "ipopt", problem, options)


def collocate(model: Model, guess: Outcome, ad_hoc: bool = False) -> tuple[Plan, float]:
    """Improve a simulated guess, on its grid, to a local optimum: the plan and IPOPT's cost."""
    n, kinds = len(model.start), np.flatnonzero(model.capacity).tolist()
    every = slice(None, None, seir.STEPS_PER_INTERVAL // 2)
    times, states = guess.times[every], guess.states[every]
    room = np.maximum(eligible(states), 1e-100)
    first = np.concatenate([states, (guess.doses[every] / room)[:, kinds]], axis=1)

    # E and I can span many orders of magnitude, so each unknown is measured against its guess.
    size = np.ones(first.shape)
    size[:, 1:3] = np.maximum(states[:, 1:3].sum(axis=1, keepdims=True), 1e-12)
    size[:, 5:] = np.minimum(model.capacity / room.sum(-1, keepdims=True), 1)[:, kinds]
    low, high = np.full(first.shape, -np.inf), np.full(first.shape, np.inf)
    low[:, 5:], high[:, 5:] = 0, 1
    low[0, :5] = high[0, :5] = states[0]
    defects, limits = size[1:, :5].ravel(), len(times) * len(kinds) * (n if ad_hoc else 1)
    unit = np.concatenate([[guess.costs[:2].sum() / COST_SIZE], defects, np.ones(limits)])

    with _time_limit("IPOPT") as seconds:
        solver = build(n, tuple(kinds), ad_hoc, len(times) // 2, seconds)
        found = solver(
            x0=(first / size).ravel(),
            lbx=(low / size).ravel(),
            ubx=(high / size).ravel(),
            lbg=np.repeat([0, -np.inf], [len(defects), limits]),
            ubg=np.repeat([0, 1], [len(defects), limits]),
            p=np.concatenate([size.ravel(), unit, times, settings(model)]),
        )
        if not solver.stats()["success"]:
            raise SolverError(f"IPOPT ended with status '{solver.stats()['return_status']}'")
    states, served = np.split(found["x"].full().reshape(size.shape) * size, [5], axis=1)
    doses = np.zeros(room.shape)
    doses[:, kinds] = served * eligible(states)[:, kinds]
    return Plan.from_doses(model, states, doses, ad_hoc), float(found["f"]) * unit[0]
