# %% [markdown]
# # Chen: which age group, on which day?
#
# A city in the middle of an epidemic receives 10,000 doses of vaccine a day. Should it give each
# age group a fixed share, or change course as the epidemic moves? And what does it cost to be
# even-handed? Chen, Li, Simchi-Levi and Zhao (2020) ask this of New York City in spring 2020.
#
# Each strip below is a plan. The first two keep fixed shares: by population (*pro rata*), or the
# best that we can find. *Myopic* serves whoever is most at risk today, and *old-first* goes by age.
# The last is our own optimised plan.

# %% tags=["remove-input"]
from vaxbook_lib.report import answer, verdict

answer()

# %% [markdown]
# Most of the paper's numbers reproduce closely, once we fit what it does not print: a factor on
# transmission, and how many people are infected at the start.

# %% tags=["remove-input"]
verdict()

# %% tags=["scenario", "hide-input"]
from dataclasses import replace

import numpy as np
import pandas as pd

from vaxbook_chapters.chen import exercises, optimise, policies
from vaxbook_chapters.chen.exhibits import findings, fixed_shares, rules, setting
from vaxbook_chapters.chen.model import GROUPS, Day, Goal, Model, Policy, Run, State, ramp, simulate
from vaxbook_lib.errors import SolverError
from vaxbook_lib.numerics import Array, fill_by_priority, solve_convex
from vaxbook_lib.report import Chapter, say, table

# %% tags=["parameters"]
daily_doses: float = 10_000  # doses a day [0, 1e8]
days: int = 84  # length of the campaign, days [2, 840]
seed_infections: float = 3400  # people in each of E, P and A on day 0 [0, 1e5]
static_seed_infections: float = 7800  # the same, for Figures 2-5 and the static tables [0, 1e5]
population: float = 1_580_000  # people [5e5, 1e8]
beta: float = 1.4  # transmission rate, per day [0, 10]
transmission_factor: float = 5  # multiplies the force of infection; the paper prints none [0, 10]
alpha: float = 0.55  # infectiousness of an unconfirmed infection, relative to a case [0, 1]
isolation_days: float = 6  # mean time from confirmation to isolation, days [1.6, 365]
death_weight: float = 10  # cases that one death is worth, in the scenario's static optimum [0, 1e6]
myopic_share: float = 0.3  # part of the supply that the scenario's mixture gives myopically [0, 1]
gini_bound: float = 0.4  # largest Gini index of a day's doses per head, in the scenario [0, 1]
daily_increase: float = 0  # growth of the scenario's daily supply; 0 for full supply [0, 1e8]
pass_on: bool = False  # the scenario's static policies give unused doses to other groups
inputs: str = "auto"  # which data to use {auto, source, embedded}

# %% tags=["scenario"]
chapter = Chapter("chen", globals(), live=True)

# %% [markdown]
# ## The model
#
# SAPHIRE (Hao et al., 2020) adds two features of COVID-19 to the SIR model of the
# [primer](primer.ipynb): people spread the virus before they have symptoms, and most infections are
# never confirmed by a test, or *ascertained*. The paper keeps a copy for each of five age groups.

# %% tags=["remove-input"]
setting.figure_1(chapter)

# %% [markdown]
# The *force of infection* is the day's risk for one susceptible person of group $i$:
#
# $$
# f_i = \sum_j B_{ij}\,\bigl(I_j + \alpha\,(P_j + A_j)\bigr), \qquad
# B_{ij} = \kappa\,\beta\,\tau_{ij} / N_j.
# $$
#
# Here $\tau$ holds contact rates, $N_j$ is a group's size, $\beta$ the transmission rate and
# $\alpha$ a discount for unconfirmed infections. The paper prints $\tau_{ji}$ and no factor
# $\kappa$, but its results need [this form](#unstated-values-and-the-data).
#
# Each morning $v_i$ susceptible people are vaccinated, and are immune at once. With a prime for the
# next day, the paper's equations (1) to (7) are, for each group,
#
# $$
# \begin{aligned}
# S' &= (S - v)(1 - f) & I' &= I + rP/D_p - I/D_r - I/D_q \\
# E' &= E + (S - v) f - E/D_e & H' &= H + I/D_q - H/D_h \\
# P' &= P + E/D_e - P/D_p & R' &= R + (A + I)/D_r + H/D_h + v \\
# A' &= A + (1 - r) P/D_p - A/D_r
# \end{aligned}
# $$
#
# We infer that a *case* is counted on entering $I$, and that *deaths* are the group's fatality rate
# times the flow from $I$ and $H$ into $R$. A *policy* is a function from a `Day` (its `number`,
# `supply`, `state`, `force` of infection and `model`) to the doses for the five groups.


# %%
def epidemic(m: Model, supply: Array, policy: Policy) -> tuple[float, float]:
    """Confirmed cases and deaths over as many days as `supply` has."""
    De, Dp, Dr = m.latent_days, m.presymptomatic_days, m.recovery_days
    Dq, Dh, r, B = m.isolation_days, m.hospital_days, m.ascertainment, m.transmission
    S, E, P, A, I, H, R = m.start()
    cases = deaths = 0
    for t, C in enumerate(supply):
        f = np.minimum(B @ (I + m.alpha * (P + A)), 1)
        v = np.minimum(policy(Day(t, C, State(S, E, P, A, I, H, R), f, m)), S)  # surplus is wasted
        cases += r @ P / Dp
        deaths += m.fatality @ (I / Dr + H / Dh)
        S, E, P, A, I, H, R = (
            (S - v) * (1 - f),
            E + (S - v) * f - E / De,
            P + E / De - P / Dp,
            A + (1 - r) * P / Dp - A / Dr,
            I + r * P / Dp - I / Dr - I / Dq,
            H + I / Dq - H / Dh,
            R + (A + I) / Dr + H / Dh + v,
        )
    return cases, deaths


# %% [markdown]
# The package's `simulate` does the same, keeps the whole path, and refuses a policy that exceeds
# the supply. We check that the two agree, and look at an epidemic with no vaccine.


# %% tags=["scenario"]
def your_model() -> Model:
    city = Model(population=population, seed_infections=seed_infections, alpha=alpha, beta=beta)
    return replace(city, isolation_days=isolation_days, transmission_factor=transmission_factor)


# %%
model, supply = your_model(), np.full(days, float(daily_doses))
fast = list(simulate(model, supply, policies.old_first).totals().values())
print("The two agree:", np.allclose(epidemic(model, supply, policies.old_first), fast))

baseline = simulate(model, supply, policies.no_vaccine)
ages = {
    "share of the people": model.sizes / model.sizes.sum(),
    "infected in the first month": baseline.infections[:30].sum(0) / model.sizes,
    "infections confirmed, r": model.ascertainment,
    "confirmed cases who die": model.fatality,
}
table(pd.DataFrame(ages, GROUPS).T, ".1%", f"No vaccine; R0 is {model.reproduction_number:.2f}.")

# %% [markdown]
# This table drives the whole chapter. The oldest are the most likely to die, the most likely to be
# counted and, by the paper's fitted contacts, the most exposed. So fewer cases and fewer deaths
# both point to them. In [Rao](rao.ipynb) the young spread the virus, and the two aims conflict.
#
# ## The decision
#
# Choose the doses $v_i(t)$ to minimise cases, deaths or a weighted sum, within each day's supply
# $C_t$. The paper does not solve this outright. It compares simpler policies of two kinds.
#
# A **static** policy gives each group the same share every day, and wastes it once the group has no
# susceptible people left. *Pro rata* shares follow the population. To find the *best fixed shares*,
# we move doses between groups for as long as the simulated outcome improves: a local optimum.
#
# A **dynamic** policy watches the epidemic. *Old-first* works down from the oldest group, and
# *infection-first* splits the supply in proportion to each group's infected fraction. The *myopic*
# policy minimises today's new infections:
#
# $$
# \min_v \sum_i (S_i - v_i)\, f_i \quad \text{subject to} \quad \sum_i v_i \le C_t, \quad
# 0 \le v_i \le S_i. \tag{9}
# $$
#
# Each dose takes $f_i$ off this objective. So the linear programme needs no solver: fill the group
# with the greatest $f_i$, then the next.


# %%
import cvxpy as cp


def myopic(day: Day) -> Array:
    return fill_by_priority(day.supply, caps=day.state.S, priority=day.force)


today = Day(0, supply[0], model.start(), baseline.force[0], model)
v = cp.Variable(5, nonneg=True)
lp = cp.Problem(cp.Maximize(today.force @ v), [cp.sum(v) <= today.supply, v <= today.state.S])
by_solver, by_sorting = solve_convex(lp, "HIGHS"), today.force @ myopic(today)
print(f"Infections averted on day 0: {by_solver:,.1f} by cvxpy, {by_sorting:,.1f} by sorting")

# %% [markdown]
# The *two-day* and *seven-day* policies minimise new infections over that many days, carry out the
# plan, and plan again.
#
# ## Your scenario
#
# Every policy, from one starting state, at the parameters set above. The last four are explained
# below: the paper's two compromises with fairness, and our own optimal plans. The best fixed shares
# here minimise cases plus `death_weight` times deaths.

# %% tags=["scenario"]
chapter.check_parameters()
yours = your_model()
doses = ramp(daily_increase, daily_doses, days) if daily_increase else np.full(days, daily_doses)
shares = optimise.best_shares(yours, doses, Goal(cases=1, deaths=death_weight), pass_on)
runs = {
    "none": simulate(yours, doses, policies.no_vaccine),
    "pro_rata": simulate(yours, doses, policies.static(policies.PRO_RATA, pass_on)),
    "static_optimum": simulate(yours, doses, policies.static(shares, pass_on)),
    "old_first": simulate(yours, doses, policies.old_first),
    "infection_first": simulate(yours, doses, policies.infection_first),
    "myopic": simulate(yours, doses, policies.myopic),
    "two_day": optimise.look_ahead(yours, doses, days=2),
    "mixed": simulate(yours, doses, policies.mixed(myopic_share)),
    "gini": simulate(yours, doses, policies.myopic_lp(gini_bound)),
}
for name, goal in {"optimal_cases": Goal(cases=1), "optimal_deaths": Goal(deaths=1)}.items():
    runs[name] = optimise.best_plan(yours, doses, goal, rivals=tuple(runs.values()))
totals = pd.DataFrame({name: run.totals() for name, run in runs.items()}).T
chapter.scenario(totals, ",.0f", shown=totals.rename(findings.NAMES))
chapter.save("plan", findings.tidy_plan(runs))

# %% tags=["remove-input"]
findings.allocation(runs)

# %% [markdown]
# ## What the paper finds
#
# ### Fixed shares depend on the aim
#
# We find the best shares for each aim and six daily supplies. The *seed* is the number infected on
# day 0. To match the paper we need a larger one for its static results than for its dynamic ones,
# so this section has a model of its own.

# %%
static_model = replace(model, seed_infections=static_seed_infections)
GOALS = {"deaths": Goal(deaths=1), "cases": Goal(cases=1)}


def best_static(available: Array, goal: Goal, share_surplus: bool = False) -> Run:
    found = optimise.best_shares(static_model, available, goal, share_surplus)
    return simulate(static_model, available, policies.static(found, share_surplus))


by_supply, simple = {}, {"uniform": np.full(5, 0.2), "pro_rata": policies.PRO_RATA}
static = {name: simulate(static_model, supply, policies.static(simple[name])) for name in simple}
for aim, goal in GOALS.items():
    by_supply[aim] = {c: best_static(np.full(days, c), goal) for c in range(2500, 15_001, 2500)}
    static[f"static_{aim}"] = best_static(supply, goal)
fixed_shares.by_supply(chapter, by_supply, static)
findings.headline(chapter, runs)  # the picture at the top of the page

# %% [markdown]
# ### Changing course
#
# Next, the dynamic policies. We run the myopic one twice, because we match the paper's Table 12
# only by adding a rule: *pass over* a group with fewer susceptible people than one day's supply.

# %%
dynamic = {
    "old_first": simulate(model, supply, policies.old_first),
    "death_weighted": simulate(model, supply, policies.death_weighted),  # f × fatality
    "infection_first": simulate(model, supply, policies.infection_first),
    "myopic": simulate(model, supply, myopic),
    "myopic_passing_over": simulate(model, supply, policies.myopic_passing_over),
    "two_day": optimise.look_ahead(model, supply, days=2),
    "seven_day": optimise.look_ahead(model, supply, days=7),
}
rules.ranking(chapter, dynamic)
rules.figure_7(chapter, dynamic["myopic"])

# %% [markdown]
# Does old-first beat the myopic policy in every epidemic? Move the slider.

# %%
varied = {rate: replace(model, beta=rate) for rate in (0.6, 1.0, 1.4, 1.8, 2.2)}
by_age = {rate: simulate(varied[rate], supply, policies.old_first) for rate in varied}
by_risk = {rate: simulate(varied[rate], supply, myopic) for rate in varied}
findings.by_transmission(by_age, by_risk)

# %% [markdown]
# ### The price of fairness
#
# Serving one group at a time is hard on those who wait. The paper's first compromise gives a share
# $\lambda$ of each day's supply myopically and the rest pro rata. Its second bounds the
# [Gini index](#the-gini-bound), a measure of inequality, of the day's doses per head.

# %%
mixtures = {k / 10: simulate(model, supply, policies.mixed(k / 10)) for k in range(11)}
rules.figure_10(chapter, mixtures)

# %% [markdown]
# ## Where the paper stops
#
# We take up two problems that the authors leave open: the optimal dynamic policy, and fixed shares
# that waste nothing. The results here are ours; the methods are standard in optimal control.
#
# ### What is a dose really worth?
#
# The myopic policy values a dose at $f_i$, today's risk. That ignores later days, the people whom
# an infection goes on to infect, and whether any of them is counted as a case.
#
# So fix a plan, and let $x_k$ be the people in compartment $k$ today. The cases still to come,
# $J_t$, are today's, $c = \sum_i r_i P_i / D_p$, plus those from tomorrow on:
# $J_t(x) = c(x) + J_{t+1}(x')$. One more person in $k$ costs $y^k = \partial J_t / \partial x_k$
# cases. With a prime for tomorrow, as before, the chain rule gives the **adjoint equation**:
#
# $$
# y^k = \frac{\partial c}{\partial x_k} + \sum_l \frac{\partial x'_l}{\partial x_k}\, y'^l.
# $$
#
# In words: a person costs what is counted today, plus the cost of wherever they go next, plus that
# of the infections they cause. Nobody in $H$ or $R$ adds a case. Differentiating the model's other
# five equations gives, for each group,
#
# $$
# \begin{aligned}
# y^S &= (1 - f)\,y'^S + f\,y'^E \\
# y^E &= y'^E + (y'^P - y'^E)/D_e \\
# y^P &= y'^P + \bigl(r\,(1 + y'^I) + (1 - r)\,y'^A - y'^P\bigr)/D_p + \alpha g \\
# y^A &= (1 - 1/D_r)\,y'^A + \alpha g \\
# y^I &= (1 - 1/D_r - 1/D_q)\,y'^I + g.
# \end{aligned}
# $$
#
# Here $g_j = \sum_i (S_i - v_i)\,B_{ij}\,(y'^E_i - y'^S_i)$ is a day's harm by one case in group
# $j$: each person whom it infects moves from $S$ to $E$. A dose matters only through $S - v$, so
# **it averts $y^S$ cases**. One pass backwards, from $y' = 0$ on the last day, gives that for every
# group and day. The myopic policy is the special case $y'^E = 1$, $y'^S = 0$, for which $y^S = f$:
# every infection costs the same, and whoever escapes today is safe for ever.
#
# The package's `dose_values` makes that pass. We test it on one dose, at 75+ on day 0.

# %%
by_adjoint = optimise.dose_values(model, baseline, Goal(cases=1))[0, 4]
with_one_dose, _ = epidemic(model, supply, lambda day: [0, 0, 0, 0, day.number == 0])
simulated = baseline.cases.sum() - with_one_dose
print(f"Cases averted: {by_adjoint:.4f} by the adjoint, {simulated:.4f} by simulating the dose")
findings.dose_worth(chapter, optimise.dose_values(model, dynamic["myopic"], Goal(cases=1)))

# %% [markdown]
# ### The optimal plan
#
# With $y^S$ in place of $f$, a linear programme like (9) proposes doses for the whole campaign. But
# a new plan changes what doses are worth. So we move towards it only while the simulated objective
# falls, work out $y$ again, and repeat: the Frank-Wolfe method. Deaths have an adjoint too.

# %%
rivals = tuple(dynamic.values())  # the search starts from the best rule
optima = {f"optimal_{aim}": optimise.best_plan(model, supply, GOALS[aim], rivals) for aim in GOALS}
findings.dynamic_optima(chapter, dynamic, optima)

# %% [markdown]
# The problem is not convex, so these are local optima. For a second opinion, gekko solves it as one
# nonlinear programme, with every compartment on every day as a variable. Agreement is evidence of a
# global optimum, and no proof. A gap means that one has stopped short or at another local optimum.

# %%
problem = model, supply[:84], Goal(cases=1)  # gekko is slow on longer campaigns
try:
    ours = optima["optimal_cases"] if days <= 84 else optimise.best_plan(*problem)
    theirs = optimise.best_plan_gekko(*problem).cases.sum()
    say(f"Cases in {min(days, 84)} days: {theirs:,.0f} by gekko, {ours.cases.sum():,.0f} by us.")
except SolverError:
    say("A solver failed here, so there is no second opinion.")

# %% [markdown]
# ### Fixed shares that waste nothing
#
# Do dynamic policies win by watching the epidemic, or just by wasting no doses? Let a finished
# group's fixed share pass to the others, and start every policy from the same, static, seed.

# %%
two_day, contests = optimise.look_ahead(static_model, supply, days=2), {}
for aim, goal in GOALS.items():
    contests[aim] = {
        "best shares, surplus wasted": static[f"static_{aim}"],
        "best shares, passed on": best_static(supply, goal, share_surplus=True),
        "two-day policy": two_day,
    }
findings.passing_on(chapter, contests)

# %% [markdown]
# ### Limits of the model
#
# - The vaccine is perfect and immediate, everyone accepts it, and only susceptible people get it.
# - The paper fits the whole city's cases with Manhattan's population. At its parameters, with no
#   vaccine, the wave ends by infecting most people. Read the counts as an illustration.
# - The contacts are fitted, not measured, and one wave does not pin them down. They can decide
#   which rule has fewer cases; [the comparison chapter](compare.ipynb) tries other patterns.
# - In our reading only confirmed cases can die, and deaths after the last day are not counted.
#
# This is a study of a model, not medical or policy advice.
#
# ## Exercises

# %%
paper, paper_supply = Model(), np.full(84, 10_000.0)  # the exercises ignore your parameters

# %% [markdown] tags=["exercise"]
# ### Exercise 1: a week late, or a third short?
#
# A supplier can deliver in full from day 7, or two thirds of the daily supply from day 0. Which
# gives fewer deaths under old-first? Pass each offer to `epidemic`.
#
# **Your prediction:** ...

# %% tags=["starter"]
deaths_if_late = ...
deaths_if_short = ...
exercises.check_offers(deaths_if_late, deaths_if_short)

# %% tags=["solution"]
late = np.where(np.arange(84) < 7, 0, paper_supply)
_, deaths_if_late = epidemic(paper, late, policies.old_first)
_, deaths_if_short = epidemic(paper, paper_supply * 2 / 3, policies.old_first)
exercises.check_offers(deaths_if_late, deaths_if_short)

# %% [markdown] tags=["exercise"]
# ### Exercise 2: the wrong dose
#
# On day 40 the myopic policy serves children. How many times as many cases would one more dose
# avert at 18-44? Use the adjoint, with `optimise.dose_values`.
#
# **Your prediction:** ...

# %% tags=["starter"]
ratio = ...
exercises.check_worth(ratio)

# %% tags=["solution"]
worth = optimise.dose_values(paper, simulate(paper, paper_supply, myopic), Goal(cases=1))
exercises.check_worth(worth[40, 1] / worth[40, 0])

# %% [markdown] tags=["exercise"]
# ### Exercise 3: teach the myopic policy what counts
#
# Write a policy that comes within 2% of the fewest cases, with no look ahead. Start from `myopic`,
# and change its priorities using something in `day.model`. Which group should move down the queue?
#
# **Your prediction:** ...


# %% tags=["starter"]
def my_policy(day: Day) -> Array:
    raise NotImplementedError


exercises.check_policy(my_policy)


# %% tags=["solution"]
def my_policy(day: Day) -> Array:
    return fill_by_priority(day.supply, day.state.S, day.force * day.model.ascertainment)


exercises.check_policy(my_policy)

# %% [markdown] tags=["exercise"]
# ### Exercise 4: vaccinating without a test
#
# Most infections are never confirmed, so a clinic cannot tell who is susceptible. Suppose that a
# dose goes to anyone of the group not yet vaccinated, oldest group first. Find the deaths, by
# changing `epidemic` or by giving it a policy that returns only the doses that work. Does
# old-first still beat a myopic policy that has the test?
#
# **Your prediction:** ...

# %% tags=["starter"]
deaths_untested = ...
exercises.check_untested(deaths_untested)


# %% tags=["solution"]
def doses_that_work(day: Day) -> Array:
    waiting = paper.sizes - fill_by_priority(day.number * day.supply, paper.sizes, range(5))
    return fill_by_priority(day.supply, waiting, range(5)) * day.state.S / np.maximum(waiting, 1)


exercises.check_untested(epidemic(paper, paper_supply, doses_that_work)[1])

# %% [markdown]
# ## The full replication
#
# We worked from the paper's text and have not seen its pictures, so for each figure we test what
# the text says about it. No allocation result depends on the choice of inputs: NYC Health's files
# serve only to set the model against the city's data.
#
# ### Unstated values and the data
#
# As printed, the equations give no epidemic, and there are no numbers for day 0. There is one clue:
# pro rata has 100,215 cases in section 5.1 but 92,017 in section 5.3, as if the two started from
# different states. So we fit four unknowns to seven printed totals: the factor $\kappa$, a seed for
# each half of the paper (people in each of $E$, $P$ and $A$, spread like the cases of Table 2), and
# the confirmed cases on day 0. The test is the numbers that the fit has not seen.
#
# Our defaults are round values near that fit, chosen with all the tables in view, so the seven
# totals match partly by construction. The fit says little about $I(0)$. We read Table 3's row as
# the person at risk, as the paper's Table 1 and its condition of reciprocal contacts do.
# Figures 2 to 4 set the model, from the static seed, against the city's counts.

# %% tags=["remove-input"]
setting.equations_as_printed(chapter)
setting.tables_1_to_4(chapter, model)
setting.against_the_data(chapter, static_model)

# %% [markdown]
# ### Static policies
#
# The objective is very flat near the best shares, so we ask outcomes to match within 1% but doses
# only within 3% of the daily supply. In Tables 10 and 11 supply rises by $\gamma$ a day up to the
# full amount, the paper's equation (8), which we start as $\gamma \times (1, 2, 3, \dots)$.

# %% tags=["remove-input"]
fixed_shares.tables_5_to_8(chapter, static_model, by_supply)
fixed_shares.table_9(chapter, static_model, supply, best_static)
fixed_shares.benchmarks(chapter, static_model, static)
by_ramp = fixed_shares.tables_10_and_11(chapter, supply, best_static)

# %% [markdown]
# ### Dynamic policies
#
# The paper gives the seven-day objective only in words; we sum the week's new infections. For the
# dynamic columns of Table 13 we take a supply of $\gamma \times (0, 0, 2, 2, 4, 4, \dots)$, chosen
# because it fits them best of three that we tried. Its static columns repeat Tables 10 and 11.

# %% tags=["remove-input"]
rules.table_12(chapter, dynamic)
rules.seven_days(chapter, dynamic)
rules.figures_6_and_8(chapter, dynamic, optima)
rules.rising_supply(chapter, model, supply, dynamic["two_day"], by_ramp)

# %% [markdown]
# ### The Gini bound
#
# Programme (EC.2) adds to (9) a bound $\varepsilon$ on the Gini index of the day's doses per head,
# $x_i = v_i / N_i$. The index is $\sum_{i<j} |x_i - x_j| \,/\, (5 \sum_i x_i)$; multiplied out, the
# bound leaves a linear programme.
#
# *As printed*, with $v_i \le S_i$, a tight bound stops everyone's vaccination once one group has no
# susceptible people; that is the policy in your scenario. The paper reports a coverage of 53%, the
# whole supply. So we score a limit *by head count*: a group's people not yet vaccinated, with doses
# beyond $S_i$ wasted. It has nothing to tune, but we chose it after seeing that it fits. A third
# reading drops the limit. We assume the dynamic seed, and stop at 0.8, the index's maximum.

# %%
x = v / model.sizes
gaps = sum(cp.abs(x[i] - x[j]) for i in range(5) for j in range(i))
bounded = cp.Problem(lp.objective, [*lp.constraints, gaps <= 5 * gini_bound * cp.sum(x)])
by_package = today.force @ policies.myopic_lp(gini_bound)(today)
print("cvxpy agrees on day 0:", np.isclose(solve_convex(bounded, "HIGHS"), by_package, atol=1e-3))
rules.gini_figures(chapter, model, supply)

# %% [markdown]
# ## Scorecard

# %% tags=["remove-input"]
chapter.finish()

# %% [markdown]
# ## References
#
# - Chen, X., Li, M., Simchi-Levi, D. and Zhao, T. (2020). Allocation of COVID-19 vaccines under
#   limited supply. Working paper, medRxiv,
#   [doi:10.1101/2020.08.23.20179820](https://doi.org/10.1101/2020.08.23.20179820).
# - Hao, X., Cheng, S., Wu, D., Wu, T., Lin, X. and Wang, C. (2020). Full-spectrum dynamics of the
#   coronavirus disease outbreak in Wuhan, China. medRxiv 2020.04.27.20078436. Cited by the paper.
# - New York City Department of Health and Mental Hygiene (2020). COVID-19 data,
#   [github.com/nychealth/coronavirus-data](https://github.com/nychealth/coronavirus-data).
