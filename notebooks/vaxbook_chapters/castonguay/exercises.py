"""Self-checks of the exercises, each at a fixed setting whatever the chapter's parameters."""

from collections.abc import Callable
from functools import cache

import numpy as np

from vaxbook_chapters.castonguay.control import outcomes, scenarios
from vaxbook_chapters.castonguay.model import Model, Outcome, Policy, burn_in, simulate
from vaxbook_chapters.castonguay.plans import Plan, run
from vaxbook_chapters.castonguay.study import fewer
from vaxbook_lib.errors import SolverError, UserError
from vaxbook_lib.report.exercises import require, self_check

_solved = cache(outcomes)


def _scored(model: Model, policy: Callable[[], Policy]) -> tuple[Outcome, float, float]:
    """A policy's outcome, and the costs of the rule of thumb and of the optimum."""
    try:
        outcome = simulate(model, policy())
    except SolverError as error:
        raise UserError(f"There is no plan to score: {error}.") from None
    return outcome, _solved(model)["ad_hoc"].cost, _solved(model)["optimal"].cost


@self_check
def check_extra_vaccine(percent: float) -> str:
    """Whether so many per cent more vaccine, shared by the rule, match the optimal plan's cases."""
    require(0 < percent <= 100, "Give a percentage of the present capacity, above zero.")
    _, rule, best = _solved(Model()).values()
    more = outcomes(Model(vaccine_capacity=0.1 * (1 + percent / 100)))["ad_hoc"]
    bought, planned = fewer(more, rule), fewer(best, rule)
    hint = f"That prevents {bought:.2f}% of cases, and optimising prevents {planned:.2f}%."
    require(abs(bought / planned - 1) < 0.1, hint)
    return f"""Optimising prevents {planned:.2f}% of cases, and so does {percent:.1f}% more vaccine.
    A new dose brings its whole worth $v_i$, and a moved dose only the difference $v_1 - v_2$."""


@self_check
def check_policy(policy: Policy) -> str:
    """Whether a policy makes 80% of the optimum's saving when State 1 is two months behind."""
    outcome, rule, best = _scored(Model(start=burn_in([6.77, 8.77])), lambda: policy)
    kept = (rule - outcome.cost) / (rule - best)
    score = f"Your policy makes {kept:z.0%} of the optimal saving of {rule - best:,.0f} dollars."
    require(kept >= 0.8, f"{score} In which State does a dose lose its worth sooner, and when?")
    return f"""{score} State 2's wave is near its peak, so doses help there now or never. State 1
    can wait a little, and after that it has far more infections left to prevent."""


@self_check
def check_fixed_split(share: float) -> str:
    """Whether State 1's fixed share has nearly the least worst regret over the four scenarios."""
    require(0 <= share <= 1, "Give State 1's share as a number from 0 to 1.")
    least = {model: _solved(model)["optimal"].cost for model in scenarios(Model()).values()}

    def worst(share: float) -> float:
        plan = Plan.steady(np.array([share, 1 - share]))
        return max(run(model, plan).cost - cost for model, cost in least.items())

    yours, even, *others = map(worst, [share, *np.linspace(0.5, 0.7, 21)])
    score = f"Your worst regret is {yours:,.0f} dollars, and an even split's is {even:,.0f}."
    hint = "Another share does better. Subtract each optimal cost before you take the worst."
    require(yours <= 1.1 * min(even, *others), f"{score} {hint}")
    return f"{score} Timing matters little, for a dose is worth almost the same in both States."


@self_check
def check_floor(solve: Callable[[Model], Policy]) -> str:
    """Whether `solve(model)` gives each State 40% of the vaccine or more, at the least cost."""
    model = Model()
    outcome, rule, best = _scored(model, lambda: solve(model))
    doses = outcome.doses[:, 0]
    shortfall = (0.4 * doses.sum(axis=1) - doses.min(axis=1)).max() / model.capacity[0, 0]
    require(shortfall < 0.005, "At some time, one State gets under 40% of the doses being given.")
    allowed = run(model, Plan.steady(np.array([0.6, 0.4]))).cost
    hint = "The floor holds, but a cheaper plan keeps it too. Did you drop a limit, or add one?"
    require(outcome.cost <= allowed + 0.01 * (rule - best), hint)
    return f"""With the floor, the plan keeps {(rule - outcome.cost) / (rule - best):.0%} of the
    optimal plan's saving. The floor only limits the swings, and those are worth little."""
