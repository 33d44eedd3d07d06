"""HiGHS without a modelling layer, which lets one solve start where another ended."""

from typing import Any

import highspy
import numpy as np
from scipy import sparse

from vaxbook_lib.errors import SolverError
from vaxbook_lib.numerics import Array, _time_limit

Rows = list[tuple[list[Any], Any, Any]]  # a matrix or None for each group of variables; low; high

OPTIONS = {"output_flag": False, "mip_rel_gap": 1e-7, "mip_allow_restart": False} | {
    f"mip_heuristic_run_{name}": False  # our relaxations are tight, so branching alone is quicker
    for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
}


def program(cost: Array, low: Any, high: Any, rows: Rows, whole: Any = False) -> Any:
    """State the problem: minimise cost @ x within bounds and rows, with x whole where `whole`."""
    matrix, row_low, row_high = _stack(rows)
    solver, n = highspy.Highs(), cost.size
    for option in OPTIONS.items():
        solver.setOptionValue(*option)
    if not np.any(whole):
        solver.setOptionValue("presolve", "off")
    solver.passModel(
        *(n, len(row_low), matrix.nnz, 2, 1, 0.0),  # by row; minimise; no constant
        *(cost, np.full(n, low, float), np.full(n, high, float), row_low, row_high),
        *(matrix.indptr, matrix.indices, matrix.data, np.full(n, whole, np.int32)),
    )
    return solver


def add_rows(solver: Any, rows: Rows) -> None:
    """Add constraints to a problem. The next solve continues from the last."""
    matrix, low, high = _stack(rows)
    solver.addRows(len(low), low, high, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)


def solve(solver: Any) -> Array:
    """Return an optimal solution, or raise `SolverError`."""
    with _time_limit("HiGHS") as seconds:
        solver.setOptionValue("time_limit", solver.getRunTime() + seconds)  # its clock runs on
        solver.run()
        status = solver.getModelStatus()
        if status != highspy.HighsModelStatus.kOptimal:
            raise SolverError(f"HiGHS ended with status '{solver.modelStatusToString(status)}'")
    return np.array(solver.getSolution().col_value)


def _solve_inside(cost: Array, low: Array, high: Array, rows: Rows) -> Array:
    """Solve by an interior point method: Clarabel's, or the slower one of HiGHS if that stalls."""
    import clarabel

    matrix, row_low, row_high = _stack(rows)
    n, limits = cost.size, np.concatenate([row_high, high, -row_low, -low])
    A = sparse.vstack([matrix, sparse.eye(n), -matrix, -sparse.eye(n)], format="csr")
    A, b = sparse.csc_matrix(A[np.isfinite(limits)]), limits[np.isfinite(limits)]  # A @ x <= b
    settings, cones = clarabel.DefaultSettings(), [clarabel.NonnegativeConeT(len(b))]
    settings.verbose = settings.iterative_refinement_enable = False
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = 1e-10
    settings.direct_solve_method = "qdldl"
    found = clarabel.DefaultSolver(sparse.csc_matrix((n, n)), cost, A, b, cones, settings).solve()
    if found.status == clarabel.SolverStatus.Solved:
        return np.array(found.x)
    solver = program(cost, low, high, rows)
    solver.setOptionValue("solver", "ipm")
    return solve(solver)


def _stack(rows: Rows) -> tuple[Any, Array, Array]:
    blocks = [[m if m is None else sparse.coo_array(m) for m in row[0]] for row in rows]
    heights = [next(m for m in row if m is not None).shape[0] for row in blocks]
    matrix = sparse.block_array(blocks, format="csr")
    matrix.eliminate_zeros()
    limits = [[np.full(n, x) for x in row[1:]] for row, n in zip(rows, heights, strict=True)]
    row_low, row_high = np.concatenate(limits, axis=1, dtype=float)
    return matrix, row_low, row_high
