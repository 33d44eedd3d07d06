# %% [markdown]
# # Castonguay: which State first?
#
# A government has a little vaccine, or a little of an antiviral drug, and two States to serve. They
# are alike, except that the epidemic is about a week further on in State 2. The easy course is a
# rule of thumb: share vaccine by population, and the drug by the number who are ill. How much does
# that lose against the best plan, if departing from it has a price too?
#
# Castonguay and colleagues (2020) ask this with immunity that lasts or wanes, with and without
# travel between the States, and at three levels of supply. Their tool is *optimal control*, and
# this chapter is the book's introduction to it. You need the [primer](primer.ipynb) and Lagrange
# multipliers.

# %% tags=["remove-input"]
from vaxbook_lib.report import answer, verdict

answer()
verdict()

# %% tags=["scenario", "hide-input"]
from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from vaxbook_chapters.castonguay import control, exercises, plans
from vaxbook_chapters.castonguay import model as seir
from vaxbook_chapters.castonguay.exhibits import lesson, paths, robustness, sweeps, text
from vaxbook_chapters.castonguay.model import Model, Policy, simulate
from vaxbook_chapters.castonguay.plans import Plan, run
from vaxbook_chapters.castonguay.pontryagin import shadow_prices
from vaxbook_chapters.castonguay.study import KINDS, LEVELS, SCENARIOS, Study, fewer
from vaxbook_lib.errors import SolverError
from vaxbook_lib.numerics import Array, gekko_model, solve_gekko
from vaxbook_lib.report import Chapter, say, table

# %% [markdown]
# The defaults are the paper's base case for vaccine. Set both capacities above zero to use vaccine
# and drug together, and list more outbreak ages to add States (twenty can take many minutes). No
# result needs data: source inputs only add comparisons with the authors' saved solutions.

# %% tags=["parameters"]
vaccine_capacity: float = 0.1  # vaccinations a month, as a share of all people [0, 1]
drug_capacity: float = 0.0  # drug courses a month, as a share of a tenth of all people [0, 1]
vaccine_efficacy: float = 0.65  # share of vaccinations that protect [0, 1]
drug_efficacy: float = 0.65  # share of courses that cure [0, 1]
workability_cost: float = 1e4  # weight on the squared departure from the rule, dollars [0, 1e9]
immunity_loss_rate: float = 0.0  # a month; temporary immunity in the paper is 0.1667 [0, 2]
cross_transmission: float = 0.0  # between States, a month; noncompliance is 4.36 [0, 10]
reproduction_number: float = 1.43  # within a State, from month 0 [0.5, 4]
months: float = 4.0  # length of the plan, months [0.5, 12]
outbreak_ages: list[float] = [8.46, 8.77]  # months since each began [0, 24], 2 to 20 values
inputs: str = "auto"  # which data to use {auto, source, embedded}

# %% tags=["scenario"]
chapter = Chapter("castonguay", globals(), live=True)

# %% [markdown]
# ## The model
#
# In each State $i$, people are susceptible ($S_i$), exposed but not yet infectious ($E_i$),
# infectious ($I_i$) or immune ($R_i$), out of $N_i$ alive. All are shares of the State's starting
# population, and time is in months. The planner sets two *controls*: vaccinations $u_{Vi}$ and drug
# courses $u_{Di}$ a month, of which the shares $q_V$ and $q_D$ work.

# %% tags=["remove-input"]
lesson.figure_1(chapter)

# %% [markdown]
# A susceptible person is infected at the rate
# $\lambda_i = \beta_{ii} I_i/N_i + \beta_{ij} I_j/N_j$, where $j$ is the other State: $\beta_{ii}$
# is transmission at home and $\beta_{ij}$ through travel. The rates of onset, recovery, death and
# waning are $\sigma$, $\gamma$, $\varphi$ and $\omega$.
#
# $$
# \begin{aligned}
# \dot S_i &= \omega R_i - \lambda_i S_i - q_V u_{Vi}, &
# \dot E_i &= \lambda_i S_i - \sigma E_i, \\
# \dot I_i &= \sigma E_i - (\gamma + \varphi) I_i - q_D u_{Di}, &
# \dot N_i &= -\varphi I_i, \\
# \dot R_i &= \gamma I_i + q_V u_{Vi} + q_D u_{Di} - \omega R_i.
# \end{aligned} \tag{1}
# $$
#
# A month of infection costs $(w + \varphi)\,c$, where $c$ values a life at 10 million dollars and
# $w$ = 0.133 counts the illness as a fraction of a life. A dose costs $c_u$: 40 dollars for
# vaccine, 1,500 for the drug. And leaving the rule of thumb, whose shares are $s_i$, is awkward: a
# *workability cost*, of weight $c_A$, grows with the square of the departure. For one intervention,
# over $T$ months at the discount rate $r$, the planner's problem is
#
# $$
# \min_{u(\cdot)}\; J = \int_0^T e^{-rt} \sum_i \Big[ (w + \varphi)\,c\,I_i + c_u u_i
# + \frac{c_A}{2} \big(u_i - s_i \textstyle\sum_j u_j\big)^2 \Big] \, dt \tag{2}
# $$
#
# subject to (1) and, at every moment, to the capacity $\bar u$ and the people eligible:
#
# $$
# \sum_i u_i \le \bar u, \qquad 0 \le u_{Vi} \le S_i, \qquad 0 \le u_{Di} \le I_i. \tag{3}
# $$
#
# The rule of thumb, which the paper calls *ad hoc*, adds the limit $u_i \le s_i \bar u$: a State
# may decline its share, but not exceed it. Here are (1) and (2) in code. Each of `S`, `E`, `I`,
# `R`, `N`, `uV` and `uD` has an entry for each of two States, and `p` holds the parameters.


# %%
def flows(p: Model, x: Array, uV: Array, uD: Array) -> Array:
    S, E, I, R, N = x
    infected = S * (p.transmission * I / N + p.cross_transmission * (I / N)[::-1])
    protected, cured = p.vaccine_efficacy * uV, p.drug_efficacy * uD
    waned = p.immunity_loss_rate * R
    dS = waned - infected - protected
    dE = infected - seir.ONSET * E
    dI = seir.ONSET * E - (seir.RECOVERY + seir.MORTALITY) * I - cured
    dR = seir.RECOVERY * I + protected + cured - waned
    return np.array([dS, dE, dI, dR, -seir.MORTALITY * I])


def cost_rate(p: Model, x: Array, uV: Array, uD: Array) -> float:
    I, N = x[2], x[4]
    damages = (seir.DISABILITY + seir.MORTALITY) * seir.LIFE_VALUE * I
    departure = (uV - N / N.sum() * uV.sum()) ** 2 + (uD - I / I.sum() * uD.sum()) ** 2
    return (damages + 40 * uV + 1500 * uD + p.workability_cost / 2 * departure).sum()


# %% [markdown]
# The package has the same equations for any number of States. Compare them with every term at work:

# %%
trial = Model(immunity_loss_rate=0.2, cross_transmission=4)
x0, u0 = np.transpose(trial.start), np.array([[0.15, 0.05], [0.01, 0.005]])
same_flows = np.allclose(flows(trial, x0, *u0), seir.rates(trial, x0, u0))
same_cost = np.allclose(cost_rate(trial, x0, *u0), seir.running_costs(trial, x0, u0).sum())
say(f"The two versions {'agree' if same_flows and same_cost else '**differ**'}.")

# %% [markdown]
# ## Your scenario
#
# The cost $J$ is in dollars for each inhabitant, added over the States. *Cases* are the paper's
# measure of burden, the integral of $I$: time spent infectious, not a count of infections.

# %% tags=["scenario"]
chapter.check_parameters()
model = Model(
    vaccine_capacity=vaccine_capacity,
    drug_capacity=drug_capacity,
    vaccine_efficacy=vaccine_efficacy,
    drug_efficacy=drug_efficacy,
    workability_cost=workability_cost,
    immunity_loss_rate=immunity_loss_rate,
    cross_transmission=cross_transmission,
    reproduction_number=reproduction_number,
    months=months,
    start=seir.starting_state(outbreak_ages),
)
yours = control.outcomes(model)
metrics = {name: {"cost": end.cost, "cases": end.cases.sum()} for name, end in yours.items()}
chapter.scenario(pd.DataFrame(metrics).T, ",.0f", shown=lesson.in_words(yours))
chapter.save("plan", lesson.plan_table(yours))

# %% tags=["remove-input"]
lesson.allocation(model, yours)

# %% [markdown]
# ## How to find the best plan
#
# This section keeps to the paper's base case, whatever your parameters.
#
# The unknown in (2) is a whole path $u(t)$. The obvious method is to guess the doses, simulate the
# epidemic, adjust the doses and repeat. But an early dose changes all that follows, including the
# bounds $u_V \le S$ and $u_D \le I$ on every later dose, so it is hard to stay within them.
#
# ### Collocation: from a path to a list of numbers
#
# *Collocation* does not simulate. It makes the state $x = (S, E, I, R, N)$ an unknown too, at the
# ends of short intervals, and turns $\dot x = f(x, u)$ into equations between those unknowns.
#
# Take one interval of length $h$, and guess its end values $x_a$ and $x_b$. The model gives the
# slopes there, $f_a$ and $f_b$. Two values and two slopes fix a cubic. With $\tau$ for the time
# from the middle, write it as $x_m + \dot x_m \tau + A\tau^2 + B\tau^3$. At $\tau = \pm h/2$, sums
# and differences of the four conditions give
#
# $$
# \begin{aligned}
# x_a + x_b &= 2x_m + Ah^2/2, & f_b - f_a &= 2Ah, \\
# x_b - x_a &= \dot x_m h + Bh^3/4, & f_a + f_b &= 2\dot x_m + 3Bh^2/2.
# \end{aligned}
# $$
#
# Eliminate $A$ from the first row and $B$ from the second. Then make one more demand: that the
# cubic obey the model in the middle too, $\dot x_m = f_m$. The result is
#
# $$
# x_m = \frac{x_a + x_b}{2} + \frac{h}{8}(f_a - f_b), \qquad
# x_b - x_a = \frac{h}{6}(f_a + 4 f_m + f_b). \tag{4}
# $$
#
# The second is Simpson's rule, and the amount by which a guess misses it is the *defect*. Try it on
# patients who recover at a fifth a day, over one interval of eight days.

# %%
from scipy.optimize import brentq


def recovery(x: float) -> float:
    return -x / 5


def defect(xb: float, xa: float = 1, h: float = 8, f: Callable = recovery) -> float:
    xm = (xa + xb) / 2 + h / 8 * (f(xa) - f(xb))
    return xb - xa - h / 6 * (f(xa) + 4 * f(xm) + f(xb))


end_point = brentq(defect, 0, 1)
say(f"The defect is zero at $x_b$ = {end_point:.3f}. The exact answer is {np.exp(-8 / 5):.3f}.")

# %% tags=["remove-input"]
ends = {f"A guess: defect {defect(0.7):.2f}": 0.7, "Solved: defect 0": end_point}
lesson.collocation(recovery, 8, ends, exact=lambda days: np.exp(-days / 5))

# %% [markdown]
# Now write (4) for every interval and compartment. The differential equation has become algebraic
# constraints, the integral (2) a sum, and the bounds (3) plain inequalities between unknowns. A
# nonlinear programming solver such as IPOPT adjusts the epidemic and the plan together. The paper
# uses the same idea with one polynomial through 60 points.
#
# The library gekko makes the translation for us, with polynomials of its own. We hand it `flows`
# and `cost_rate` as they stand, so a change to them, or to `limits`, changes the problem solved.


# %%
def limits(p: Model, x: Array, uV: Array) -> list:
    return [uV.sum() <= p.capacity[0, 0], uV[0] <= x[0, 0], uV[1] <= x[0, 1]]  # (3); x[0] is S


def best_vaccine_policy(p: Model, limits: Callable = limits, steps: int = 40) -> Policy:
    with gekko_model() as m:  # GEKKO(remote=False), which solves on this machine
        m.time = np.linspace(0, p.months, steps + 1)
        start = np.transpose(p.start)  # each Var is a whole path, fixed only at month 0
        x = np.array([[m.Var(value, lb=0) for value in row] for row in start], dtype=object)
        uV = m.Array(m.MV, 2, value=0.1, lb=0, fixed_initial=False)  # an MV is a control
        uD = np.zeros(2)
        for u in uV:
            u.STATUS, u.DCOST = 1, 0  # the solver may move it, at no charge

        for variable, rate in zip(x.flat, flows(p, x, uV, uD).flat, strict=True):
            m.Equation(variable.dt() == rate)  # equation (1)
        m.Equations(limits(p, x, uV))

        t, J = m.Var(0), m.Var(0)  # the clock, and the cost so far in thousands of dollars
        m.Equation(t.dt() == 1)
        m.Equation(J.dt() == m.exp(-seir.DISCOUNT * t) * cost_rate(p, x, uV, uD) / 1000)
        m.Minimize(J * m.Param(1.0 * (m.time == p.months)))  # J at the last time

        m.options.IMODE, m.options.NODES, m.options.MV_TYPE = 6, 3, 0  # collocation; doses in steps
        m.options.SOLVER = 3  # IPOPT
        solve_gekko(m)
    doses = np.transpose([list(u.value) for u in uV])[:steps]
    return lambda time, state: np.array([doses[min(int(time / p.months * steps), steps - 1)], uD])


# %% [markdown]
# It returns a *policy*: a function from the time and the state to the doses, with a row for vaccine
# and a row for the drug. A solver can exploit the errors of its polynomials, so we never report its
# own cost. We `simulate` the policy in the package's model and report that. The paper's figures
# need hundreds of solves, so `control.outcomes` states (4) itself, in the faster library CasADi.

# %%
paper = Model()
base = control.outcomes(paper)
costs = {"rule of thumb": base["ad_hoc"].cost, "optimal, by CasADi": base["optimal"].cost}
try:
    costs["optimal, by gekko"] = simulate(paper, best_vaccine_policy(paper)).cost
except SolverError:
    say("**gekko does not run here, or found no solution,** so we carry on with CasADi alone.")
table(pd.Series(costs, name="cost J, dollars"), ",.0f")

# %% [markdown]
# ### What is a dose worth?
#
# A solver gives a plan but no reason. For the reason, attach a multiplier $\mu(t)$ to the dynamics,
# one for each compartment. This *costate* is a price: the future cost of one more person in that
# compartment at time $t$. With $L$ for the integrand of (2), the *Hamiltonian*
# $H = L + \mu \cdot f(x, u)$ adds what we pay now to the future cost of the changes that we cause.
# *Pontryagin's principle* says that along an optimal path $u$ minimises $H$ at each moment, and
#
# $$
# \dot \mu = -\frac{\partial H}{\partial x}, \qquad \mu(T) = 0, \tag{5}
# $$
#
# as nothing counts after the horizon. (A bound such as $u_D \le I$ adds a term while it binds.) A
# dose moves a person to $R$ from $S$ or from $I$. So, workability aside, it lowers $H$ by
#
# $$
# v_i = q_V (\mu_{S_i} - \mu_{R_i}) - c_V e^{-rt} \quad\text{or}\quad
# v_i = q_D (\mu_{I_i} - \mu_{R_i}) - c_D e^{-rt}, \tag{6}
# $$
#
# however many doses are given at that moment. Hence **all doses go where they are worth most**,
# until a bound is met. The workability cost only softens this: at full capacity, setting the
# derivative of $H$ to zero gives $u_1 = s_1 \bar u + e^{rt} (v_1 - v_2)/(2 c_A)$. A split can last
# only while $v_1$ and $v_2$ stay close. Let us integrate (5) backwards and look.

# %%
alone = {"vaccine": paper, "drug": control.supplied(paper, "drug", 0.1)}
best = {"vaccine": base["optimal"], "drug": control.outcomes(alone["drug"])["optimal"]}
prices = {kind: shadow_prices(alone[kind], best[kind]) for kind in KINDS}
lesson.dose_worth(best, prices)

# %% [markdown]
# The two interventions behave in opposite ways. Vaccinating a State makes further vaccine there
# worth less, so the planner can keep both values level, and does, until a dose is no longer worth
# its price. Treating a State does not close the gap, so the plan goes to a corner. Why State 1,
# which has *fewer* patients? One cure prevents a longer chain of infections where more people are
# still susceptible. The paper traces this argument to Rowthorn and colleagues (2009).
#
# ## What the paper finds
#
# Two things were unknown in 2020, so the paper has four scenarios. Immunity is **P**ermanent or
# **T**emporary (six months), and there is **C**ompliance or **N**oncompliance with a travel ban: in
# the code, `"PC"` is lasting immunity with no travel. Travel *adds* contacts, so it both ties the
# epidemics together and raises the reproduction number, in the paper from 1.43 to 2.13.
#
# The paper solves each for vaccine or drug alone, at capacities of 5, 10 and 15%: 24 settings. We
# do the same from your parameters, at 0.5, 1 and 1.5 times your capacity, with your youngest
# outbreak as State 1 and your oldest as State 2. Where you set capacity, waning or travel to zero,
# a scenario that needs it takes the paper's value.

# %%
youngest, oldest = np.argmin(outbreak_ages), np.argmax(outbreak_ages)
pair = replace(model, start=(model.start[youngest], model.start[oldest]))
capacity = {"vaccine": vaccine_capacity or 0.1, "drug": drug_capacity or 0.1}
settings = {}
for kind, level in product(KINDS, LEVELS):
    supplied = control.supplied(pair, kind, capacity[kind] * (level / 10))
    settings |= {(kind, level, name): p for name, p in control.scenarios(supplied).items()}

solved = {key: control.outcomes(setting) for key, setting in settings.items()}
as_paper = dict(solved)  # in three settings, the paper shows the plan reached from State 2 first
for key in product(["drug"], LEVELS, ["TC"]):
    rival = control.solve(settings[key], start=plans.priority(np.array([1, 0])))
    as_paper[key] = solved[key] | {"optimal": rival.outcome}
study = Study(settings, solved, as_paper)

# %% [markdown]
# ### The vaccine: who gets it, and when?
#
# Figures keep the paper's numbers. Their curves end when doses stop being scarce, and any circles
# are the solutions that the authors saved.

# %% tags=["remove-input"]
lesson.top_picture(chapter, study)
paths.over_time(chapter, study, "fig_5")

# %% [markdown]
# ### The drug: one valley or two?
#
# The paper finds that State 1 comes first if immunity lasts, but State 2 if it wanes and nobody
# travels. A solver only improves on its first guess, so we start ours from both orders of priority.

# %% tags=["remove-input"]
paths.over_time(chapter, study, "fig_2")

# %% [markdown]
# We can compare the two orders with no solver at all. Multiply the rule of thumb's shares by a
# fixed weight for each State, and simulate every weight from 0 to 1.

# %%
waning = settings["drug", 10, "TC"]
weights = np.linspace(0, 1, 21)
ridge = [run(waning, Plan.steady(np.array([weight, 1 - weight]))).cost for weight in weights]
lesson.ridge(chapter, weights, ridge)

# %% [markdown]
# Pontryagin's principle cannot choose between valleys, since it holds at the bottom of each.
#
# ### What if the planner is wrong?
#
# A plan is optimal for one scenario. The paper takes the doses planned for one and gives them,
# unchanged, in another. In each panel the true optimum is at the origin: further right means more
# cases, and higher means more spent on doses and workability.

# %%
replays = {}
for (kind, level, truth), assumed in product(settings, SCENARIOS):
    planned = as_paper[kind, level, assumed]["optimal"].doses
    replays[(kind, level, truth), assumed] = plans.replay(settings[kind, level, truth], planned)
robustness.wrong_plans(chapter, study, replays, "fig_8")

# %% [markdown]
# ## Where the paper stops
#
# ### A drug rule that needs no forecast
#
# The test of mistaken plans is uneven: the rule of thumb may watch the epidemic, and a replayed
# schedule may not. So let the planner watch too. The plot of a dose's worth suggests giving State 1
# all that it can take:
#
# $$
# u_{D1} = \min(\bar u, I_1), \qquad u_{D2} = \min(\bar u - u_{D1}, I_2). \tag{7}
# $$
#
# This needs only current prevalence and which outbreak is the younger. It is one of our solver's
# two starts, so a tie with the optimum means only that the solver could not improve on it.

# %%
state_1_first, rows = plans.priority(np.array([0, 1])), {}
for key in product(["drug"], LEVELS, SCENARIOS):
    _, rule, optimal = solved[key].values()
    rows[key] = [rule.cost, run(settings[key], state_1_first).cost, optimal.cost]
drug_costs = pd.DataFrame(rows, ["rule of thumb", "State 1 first", "optimal"]).T
lesson.drug_rule(chapter, drug_costs)

# %% [markdown]
# ### When the outbreaks are further apart
#
# The paper's States are almost twins, but real outbreaks can be months apart. Move the slider to
# delay State 1's, with lasting immunity and no travel, and watch the vaccine plan. Distrust the
# longest lags, which can push State 1's wave past the horizon, where nothing counts.

# %%
lagged, age = {}, outbreak_ages[oldest]
for weeks in range(0, 25, 4):
    start = seir.burn_in([max(age - 7 * weeks / seir.MONTH, 0), age])
    lagged[weeks] = control.outcomes(replace(settings["vaccine", 10, "PC"], start=start))
lesson.lag_explorer(lagged)

# %% [markdown]
# ### Limits of the model
#
# - Everyone in a State is alike. [Chen](chen.ipynb) and [Rao](rao.ipynb) ask who should come first
#   by age, and [Bertsimas](bertsimas.ipynb) combines age with place.
# - Vaccine goes only to the susceptible and works at once, and those whom it fails can try again.
# - The bound $u_D \le I$ compares a monthly flow with a stock. Since an infection lasts five days,
#   it lets at most about one patient in seven be treated.
# - Nothing counts after the horizon, so an infection postponed beyond it counts as prevented.
# - The planner knows the state exactly, and behaviour never responds to the epidemic.
# - The objective adds up the States, and has no term for fairness between them.
# - The problem is not convex, so our "optimal" plans, too, are only the best that we found.
#
# This is a study of a model, not medical or policy advice.
#
# ## Exercises
#
# All four use the paper's values for vaccine, as in `paper`, whatever your parameters.

# %% [markdown] tags=["exercise"]
# ### Exercise 1: optimise, or buy more?
#
# A minister can adopt the optimal plan, or keep the rule of thumb and raise capacity. How many per
# cent more vaccine would match the optimal plan's cases? `base` has the outcomes as they stand, and
# `fewer(a, b)` says how many per cent fewer cases `a` has than `b`.
#
# **Your prediction:** ...

# %% tags=["starter"]
extra = ...  # per cent; try control.outcomes(replace(paper, vaccine_capacity=...))
exercises.check_extra_vaccine(extra)

# %% tags=["solution"]
more = control.outcomes(replace(paper, vaccine_capacity=1.01 * paper.vaccine_capacity))
extra = fewer(base["optimal"], base["ad_hoc"]) / fewer(more["ad_hoc"], base["ad_hoc"])
exercises.check_extra_vaccine(extra)

# %% [markdown] tags=["exercise"]
# ### Exercise 2: a policy of your own
#
# State 1's outbreak is two months behind State 2's. Write a policy that makes at least 80% of the
# saving that the optimal plan makes on the rule of thumb. The capacity is $\bar u$ = 0.2, and
# `simulate` cuts doses that break a bound. Try the popular policy first: doses where the cases are.
#
# **Your prediction:** ...


# %% tags=["starter"]
def my_policy(time: float, state: Array) -> Array:
    # The rows of state are S, E, I, R, N. Return [[vaccine for State 1, for State 2], [0, 0]].
    raise NotImplementedError


exercises.check_policy(my_policy)


# %% tags=["solution"]
def my_policy(time: float, state: Array) -> Array:
    return np.array([[0, 0.2] if time < 0.5 else [0.2, 0], [0, 0]])


exercises.check_policy(my_policy)

# %% [markdown] tags=["exercise"]
# ### Exercise 3: one split for four futures
#
# The split must be fixed once, before anyone knows about immunity or travel. Its *regret* in a
# scenario is its cost there less that scenario's optimal cost. Which share for State 1 has the
# least worst regret over `control.scenarios(paper)`? Use `Plan.steady` and `run`, as for the ridge.
#
# **Your prediction:** ...

# %% tags=["starter"]
split = ...  # State 1's share, to the nearest 0.01
exercises.check_fixed_split(split)

# %% tags=["solution"]
futures = control.scenarios(paper).values()
least = {future: control.outcomes(future)["optimal"].cost for future in futures}


def worst_regret(share: float) -> float:
    plan = Plan.steady(np.array([share, 1 - share]))
    return max(run(future, plan).cost - least[future] for future in futures)


split = min(np.linspace(0.5, 0.7, 21), key=worst_regret)
exercises.check_fixed_split(split)

# %% [markdown] tags=["exercise"]
# ### Exercise 4: the price of a floor
#
# State 2's governor objects to the optimal plan. Change the gekko problem so that, at every moment,
# each State gets at least 40% of the doses being given. How much of the optimal saving survives?
#
# **Your prediction:** ...


# %% tags=["starter"]
def fair_limits(p: Model, x: Array, uV: Array) -> list:
    raise NotImplementedError  # return those of `limits`, and yours


exercises.check_floor(lambda p: best_vaccine_policy(p, fair_limits))


# %% tags=["solution"]
def with_floor(p: Model, x: Array, uV: Array) -> list:
    return limits(p, x, uV) + [u >= 0.4 * uV.sum() for u in uV]


exercises.check_floor(lambda p: best_vaccine_policy(p, with_floor))

# %% [markdown]
# ## The full replication
#
# The paper's figures carry no numbers, so we test what its text says about them, while doses are
# scarce. Words such as "oscillation", "stable" and "overall" needed a definition; the checks give
# ours, which we chose knowing the results. With source inputs we also compare with the authors'
# saved solutions: cases to 0.1%, doses to 2% of capacity on average and sweeps to 5%, limits that
# are ours too. The *gain* is the percentage by which the optimal plan has fewer cases than the rule
# of thumb.
#
# ### Parameters
#
# Values that the paper leaves open come from the authors' public repository: a month of 365/12
# days; transmission rates of $2.2 \times 0.65$ and $2.2 \times 0.32$ times $\gamma + \varphi$; drug
# capacity as a share of a nominal peak prevalence of 10%; cases as the integral of $I$; and State
# 2's outbreak age, nine months less a week. We fitted none of them.

# %% tags=["remove-input"]
text.tables(chapter, settings["vaccine", 10, "TN"])

# %% [markdown]
# ### Doses and cases over time

# %% tags=["remove-input"]
paths.over_time(chapter, study, "fig_3", *(f"fig_a{n}" for n in range(1, 8)))
paths.cumulative(chapter, study, "drug", fig_4=10, fig_a8=5, fig_a9=15)
paths.over_time(chapter, study, "fig_6", *(f"fig_a{n}" for n in range(15, 21)))
paths.cumulative(chapter, study, "vaccine", fig_7=10, fig_a21=5, fig_a22=15)

# %% [markdown]
# ### Mistaken plans

# %% tags=["remove-input"]
robustness.wrong_plans(chapter, study, replays, *(f"fig_a{n}" for n in (10, 11, 12, 23, 24)))
robustness.drug_supply(chapter, study, replays)

# %% [markdown]
# ### Workability cost and efficacy
#
# We take the variance of the departure while 99% of capacity is in use, at the times in the
# authors' files: even steps in Figure A14, and otherwise the start and 60 Gauss-Legendre points. We
# chose the 99% because it fits. The paper says that the plan returns to the rule near the value of
# a life, $10^7$ dollars; we test at ten times that, a generous reading. To compare with all their
# sweeps, run `vaxbook data fetch castonguay_sweeps`.

# %% tags=["remove-input"]
sweeps.all_four(chapter, study)

# %% [markdown]
# ### How much is at stake?
#
# The paper does not say how it scales its gains up to the United States. We infer that it
# multiplies the *percentage* of extra cases by the population, 328.2 million. We chose this reading
# to fit the figure of 1.03 million, so the other nine numbers test it. The US rows are named by
# the paper's capacities, whatever yours are.

# %% tags=["remove-input"]
text.gains(chapter, study)
text.us_cases(chapter, study)
text.conclude(chapter, study, drug_costs)

# %% [markdown]
# ## Scorecard

# %% tags=["remove-input"]
chapter.finish()

# %% [markdown]
# ## References
#
# - Castonguay, F. M., Blackwood, J. C., Howerton, E., Shea, K., Sims, C. and Sanchirico, J. N.
#   (2020). Spatial allocation of scarce vaccine and antivirals for COVID-19. *medRxiv*, version of
#   21 December 2020. [doi:10.1101/2020.12.18.20248439](https://doi.org/10.1101/2020.12.18.20248439).
#   This chapter concerns that version. The later journal article
#   ([doi:10.1038/s41598-023-28697-8](https://doi.org/10.1038/s41598-023-28697-8)) is about vaccine
#   only.
# - The same authors' saved solutions:
#   [fmcastonguay/SpatialAllocationCOVID19](https://github.com/fmcastonguay/SpatialAllocationCOVID19),
#   commit 0346688; their redrawn figures are at commit 6e505c8.
# - Rowthorn, R. E., Laxminarayan, R. and Gilligan, C. A. (2009). Optimal control of epidemics in
#   metapopulations. *Journal of the Royal Society Interface* 6(41), 1135-1144.
