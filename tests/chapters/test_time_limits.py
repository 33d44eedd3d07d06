"""Every kind of solver stops at the time limit. No solve can meet the one set here."""

from types import SimpleNamespace

import cvxpy as cp
import numpy as np
import pytest
from scipy import sparse

from vaxbook_chapters.bertsimas import highs, inputs
from vaxbook_chapters.bertsimas.mortality import mortality_program
from vaxbook_chapters.castonguay import control
from vaxbook_chapters.castonguay.model import Model as Castonguay
from vaxbook_chapters.chen.model import Goal
from vaxbook_chapters.chen.model import Model as Chen
from vaxbook_chapters.chen.optimise import best_plan
from vaxbook_chapters.compare.campaign import Campaign, simulate
from vaxbook_chapters.compare.rules import pro_rata
from vaxbook_chapters.compare.values import best_doses, dose_values
from vaxbook_chapters.rao.model import NEW_YORK
from vaxbook_lib import numerics
from vaxbook_lib.errors import SolverError, UserError

MATRIX = np.random.default_rng(0).random((60, 60))


def convex(solver):
    x = cp.Variable(60, nonneg=True)
    return numerics.solve_convex(cp.Problem(cp.Maximize(cp.sum(x)), [MATRIX @ x <= 1]), solver)


def gekko():
    with numerics.gekko_model() as model:
        x = model.Var()
        model.Minimize((x - 3) ** 2)
        numerics.solve_gekko(model)
        return x.value[0], model.options.SOLVER


def direct():
    return highs.solve(highs.program(-np.ones(60), 0, 9, [([sparse.coo_array(MATRIX)], 0, 1)]))


def mortality():
    data = inputs.load("embedded")
    return mortality_program(data.forecast, data.people, data.risk)


def transport():
    campaign = Campaign(NEW_YORK, 0.02, 12, 180)
    run = simulate(campaign, pro_rata)
    return best_doses(campaign, run, dose_values(campaign, run, "deaths"))


SOLVES = {
    "HIGHS": lambda: convex("HIGHS"),
    "CLARABEL": lambda: convex("CLARABEL"),
    "SCS": lambda: convex("SCS"),
    "gekko": gekko,
    "HiGHS directly": direct,
    "HiGHS through milp": lambda: best_plan(Chen(), np.full(30, 1e4), Goal(cases=1)),
    "HiGHS on the transport problem": transport,
    "IPOPT for mortality": mortality,
    "IPOPT for control": lambda: control.policies(Castonguay()),
}


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("name", SOLVES)
def test_a_solver_out_of_time_says_how_to_give_it_more(name, monkeypatch):
    monkeypatch.setenv("VAXBOOK_SOLVER_SECONDS", "0.000000001")
    message = rf"^{name.split()[0]} reached its time limit .* VAXBOOK_SOLVER_SECONDS"
    with pytest.raises(SolverError, match=message):
        SOLVES[name]()


@pytest.mark.parametrize("text", ["0", "-5", "an hour", "nan"])
def test_a_limit_that_is_no_number_of_seconds_is_refused(text, monkeypatch):
    monkeypatch.setenv("VAXBOOK_SOLVER_SECONDS", text)
    with pytest.raises(UserError, match="VAXBOOK_SOLVER_SECONDS must be a positive number"):
        direct()


def test_on_macos_gekko_says_that_it_uses_apopt(monkeypatch, capsys):
    if not numerics.gekko_runs():
        pytest.skip("gekko's executable does not run here")
    monkeypatch.setattr(numerics, "sys", SimpleNamespace(platform="darwin", stderr=None))
    assert gekko() == (pytest.approx(3, abs=1e-3), 1)
    assert "uses APOPT" in capsys.readouterr().out
