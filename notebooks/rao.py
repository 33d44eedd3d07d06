# %% [markdown]
# # Rao: a simple rule for each delivery
#
# A delivery of vaccine arrives every few weeks, and it is never enough. Can a health department
# decide who gets it with a rule that fits on the back of an envelope?
#
# Rao and Brandeau (2022) say yes. Give each age group a score: its risk of infection today, times
# the harm that an infection does. Serve the groups in order of score, and score them again when the
# next delivery comes. We derive that rule, and test it on their model of COVID-19 in New York
# State, first over their three months and then for longer. If SIR models are new to you, read the
# [primer](primer.ipynb) first.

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
from scipy.integrate import solve_ivp

from vaxbook_chapters.rao import exercises
from vaxbook_chapters.rao.campaign import Campaign, Run, simulate
from vaxbook_chapters.rao.exhibits import claims, fit, gaps, lesson, orders
from vaxbook_chapters.rao.model import METRICS, NEW_YORK, PEOPLE, Model
from vaxbook_chapters.rao.optimise import grid, optimum, search
from vaxbook_chapters.rao.policies import no_vaccine, pro_rata, rule
from vaxbook_chapters.rao.proof import prove
from vaxbook_lib.numerics import Array, gekko_model, solve_gekko
from vaxbook_lib.report import Chapter, say

# %% [markdown]
# On a first reading, skip the parameters. The first four describe the epidemic and the vaccine, the
# next nine set up *Your scenario*, and the rest concern the fit to data.

# %% tags=["parameters"]
efficacy: float = 0.9  # share of doses that give immunity [0, 1]
immune: float = 0.12  # share of the population immune on day 0 [0, 0.9]
initial_infected: float = 0.000377  # share of the population infected on day 0 [1e-7, 0.1]
transmission: float = 1.0  # factor on all the paper's transmission rates [0.25, 3]
supply: float = 0.04  # doses in each period, as a share of the population [0, 1]
period_days: int = 30  # length of a period, days [1, 120]
periods: int = 3  # number of deliveries [1, 24]
days_after: int = 0  # days for which outcomes still count after the last period [0, 730]
objective: str = "deaths"  # what to minimise {infections, deaths, life_years, qalys}
cap: str = "alpha"  # where the rule moves on to the next group {alpha, susceptible}
equity: float = 0.0  # part of each delivery that is first shared by population [0, 1]
acceptance: float = 1.0  # share of the susceptible who take a dose when asked [0, 1]
ask_again: bool = True  # those who refuse are asked again in each period
beta_within: list[float] = [0.15, 0.45]  # range tried within a group, a day [0, 1], 2 to 2 values
beta_between: list[float] = [0.01, 0.1]  # range tried between groups, a day [0, 1], 2 to 2 values
seed: int = 0  # of the calibration's random sample [0, 1e9]
inputs: str = "auto"  # which data to use {auto, source, embedded}

# %% tags=["scenario"]
chapter = Chapter("rao", globals(), live=True)

# %% [markdown]
# ## The model
#
# There are four age groups. Everyone in group $i$ is susceptible ($S_i$), infected ($I_i$), immune
# ($R_i$) or dead ($D_i$), each measured as a share of the whole population.

# %% tags=["remove-input"]
lesson.compartments()

# %% [markdown]
# The groups meet in one quantity, the **force of infection** $\lambda_i$: the daily risk to a
# susceptible person in group $i$. With $\beta_{ij}$ the rate at which group $j$ infects group $i$,
#
# $$\begin{aligned} \lambda_i &= \sum_j \beta_{ij} I_j, & \frac{dS_i}{dt} &= -\lambda_i S_i, \\
# \frac{dI_i}{dt} &= \lambda_i S_i - \frac{I_i}{d_i}, & \frac{dD_i}{dt} &= \mu_i I_i.
# \end{aligned} \tag{1}$$
#
# An infection lasts $d_i$ days and kills a share $\xi_i$, so the infected die at the rate
# $\mu_i = \xi_i / d_i$. Vaccine comes in $K$ deliveries, $T$ days apart. Doses too are shares of
# the whole population: $v_i = 0.04$ gives group $i$ enough for 4% of New York. A share $\eta$ of
# them work (the efficacy), so $\eta v_i$ people become immune at once.
#
# In code, a model `m` holds the rates, and `m.start()` gives $S$ and $I$ on day 0. Each period we
# vaccinate, and then solve (1) for $T$ days.


# %%
def rates(t: float, y: Array, m: Model) -> Array:
    S, I, _ = y.reshape(3, 4)
    force, mu = m.beta @ I, m.fatality / m.durations
    return np.concatenate([-force * S, force * S - I / m.durations, mu * I])


def deaths(m: Model, choose: Callable, T: int = 30, K: int = 3) -> float:
    """Deaths in New York when choose(m, S, I, T) gives each period's doses."""
    (S, I), D = m.start(), np.zeros(4)
    for _ in range(K):
        y = np.concatenate([S - m.efficacy * choose(m, S, I, T), I, D])
        path = solve_ivp(rates, (0, T), y, args=(m,), rtol=1e-8, atol=1e-14)
        S, I, D = path.y[:, -1].reshape(3, 4)
    return PEOPLE * D.sum()


# %% [markdown]
# The model `NEW_YORK` holds the paper's values. One is not printed, the share immune on day 0; we
# inferred 12% from the results. The dilemma is in this table: those who spread the disease most are
# not those whom it kills.

# %% tags=["remove-input"]
lesson.age_groups()

# %% [markdown]
# ## The decision
#
# Each delivery holds $N$ doses, again as a share of the population. The best plan chooses all the
# doses together, for every group $i$ and period $\tau$:
#
# $$\begin{gathered} \min_v \; \text{loss up to day } KT \text{ under (1),} \\
# \sum_i v_{i\tau} \le N, \quad 0 \le v_{i\tau} \le S_i. \end{gathered} \tag{2}$$
#
# The loss depends on our **aim**, and the paper has four: the fewest infections, deaths, years of
# life lost, or such years weighted by health (quality-adjusted life years, QALYs). The last day on
# which losses count, here $KT$, is the **horizon**.
#
# No formula solves (2), and a numerical answer gives no reasons. The paper makes the problem easy
# in two steps: look only **one period ahead**, and forecast that period with a **straight line**.
#
# ### Deriving the score
#
# Doses lower $S_i$ to $S_i - \eta v_i$. They cure nobody, so at that instant $I_i$ and $\lambda_i$
# are as they were. Now suppose that $I_i$ keeps the slope that (1) gives it just after the doses:
#
# $$I_i(t) \approx I_i + t \left[(S_i - \eta v_i)\,\lambda_i - I_i/d_i\right]. \tag{3}$$
#
# The first term in the bracket is the new infections a day. So over $T$ days, each dose in group
# $i$ prevents $\eta T \lambda_i$ infections. Deaths are $\mu_i$ times the area under the line:
#
# $$\mu_i I_i T + \frac{\mu_i T^2}{2}
# \left[(S_i - \eta v_i)\,\lambda_i - I_i/d_i\right]. \tag{4}$$
#
# Only one term holds $v_i$, and it says that each dose prevents $\eta T^2 \mu_i \lambda_i / 2$
# deaths. So every dose for a group is worth the same, whatever the other groups get. The best split
# is then plain: fill the group where a dose is worth most, then the next.
#
# Drop the factors that all groups share, and what is left is the **score**: $\lambda_i$ against
# infections, and $\mu_i \lambda_i$ against deaths. For life years or QALYs, multiply that by the
# years lost with a death. A group's size does not enter. The scores come from the authors' earlier
# paper (2021); this one extends them to larger supplies and to several deliveries.

# %% tags=["remove-input"]
lesson.scores()

# %% [markdown]
# When is a group full? With enough doses, the line (3) would fall below zero within the period. The
# paper credits no benefit beyond that point. Solving $I_i(T) = 0$ for $v_i$ gives its **cap**:
#
# $$\alpha_i = \min\left\{S_i,\; \frac{1}{\eta}\left(S_i - \frac{I_i\,(T/d_i - 1)}{\lambda_i T}
# \right)\right\}. \tag{5}$$

# %% tags=["remove-input"]
lesson.straight_line()

# %% [markdown]
# The line is a rough forecast, because it holds $\lambda_i$ fixed while the epidemic moves on. But
# the rule needs it only to rank the groups and to cap them, and it starts afresh each period.
#
# That is the whole method: **score, sort, fill to the caps, and repeat at the next delivery**. Here
# it is against deaths. From now on we use the package's faster `rule` and `simulate`, so we check
# that the two agree. `Campaign(0.08)` means three monthly deliveries of 8%.


# %%
def fill(N: float, scores: Array, caps: Array) -> Array:
    v = np.zeros(4)
    for i in np.argsort(-scores):  # highest score first
        v[i] = min(caps[i], N)
        N -= v[i]
    return v


def plain_rule(m: Model, S: Array, I: Array, T: int, N: float = 0.08) -> Array:
    force, mu = m.beta @ I, m.fatality / m.durations
    alpha = (S - I * (T / m.durations - 1) / (force * T)) / m.efficacy
    return fill(N, scores=mu * force, caps=alpha.clip(0, S))


def under_rule(m: Model, campaign: Campaign, aim: str) -> Run:
    return simulate(m, campaign, rule(m, campaign, aim))


fast = PEOPLE * under_rule(NEW_YORK, Campaign(0.08), "deaths").total("deaths")
say(f"Our code gives {deaths(NEW_YORK, plain_rule):.1f} deaths, and the package {fast:.1f}.")

# %% [markdown]
# ## Your scenario
#
# We set the rule beside the `optimum`, a numerical solution of problem (2). It is a *local*
# optimum: no small change improves it, but a quite different plan might. Change `supply` or
# `objective` at the top, then rerun that cell and this one. The paper also allows two limits, which
# bind rule and optimum alike: `equity` owes every group some doses, and `acceptance` lets people
# refuse.

# %% tags=["scenario"]
chapter.check_parameters()
model = replace(NEW_YORK, beta=transmission * NEW_YORK.beta, efficacy=efficacy)
model = replace(model, immune=immune, initial_infected=initial_infected)
campaign = Campaign(supply, period_days, periods, days_after, equity, acceptance, ask_again)
policy = rule(model, campaign, objective, use_alpha=cap == "alpha")
runs = {
    "none": simulate(model, campaign, no_vaccine),
    "rule": simulate(model, campaign, policy),
    "optimum": optimum(model, campaign, objective),
}
outcomes = pd.DataFrame([{aim: run.total(aim) for aim in METRICS} for run in runs.values()], runs)
chapter.scenario(outcomes, ",.0f", shown=lesson.in_people(outcomes))
chapter.save("plan", lesson.plan(campaign, runs))

# %% [markdown]
# The rule never asks where the horizon is, but the optimum does. So we also solve for the same
# deliveries with losses counted for 90 days more.

# %%
longer = replace(campaign, days_after=days_after + 90)
later = {"rule": simulate(model, longer, policy), "optimum": optimum(model, longer, objective)}

# %% tags=["remove-input"]
lesson.allocation(chapter, objective, campaign, runs, longer, later)

# %% [markdown]
# Why can the horizon matter? The score counts only **direct** protection, the risk to the person
# vaccinated. A dose also prevents the infections that this person would have caused, and those that
# they would have caused. This **indirect** protection starts at nothing and compounds, so it is
# worth little to anyone who looks only a few weeks ahead.
#
# ## What the paper finds
#
# ### Who comes first?
#
# The paper runs the rule for three periods of 7, 15 or 30 days, with deliveries for 0% to 8% of the
# population and each of the four aims. That makes 324 decisions, three in each run.

# %%
trials = {
    (days, percent, aim): under_rule(model, Campaign(percent / 100, days), aim)
    for days, percent, aim in product([7, 15, 30], range(9), METRICS)
}

# %% tags=["remove-input"]
orders.table_2(chapter, model, trials)

# %% [markdown]
# ### How good is the rule?
#
# The paper tests each decision by a brute-force **search**: list every split of the delivery in
# steps of 0.1% of the population, simulate the full model for each, and keep the best. As we read
# it, the search covers one period, from the state that the rule has reached. (That reading fits the
# paper's account of its Figure 7b.)

# %%
searches, done = {}, {}
for (days, percent, aim), run in trials.items():
    for period, state in enumerate(run.states[:-1]):
        case = (days, percent, state.tobytes())
        if case not in done:  # one search serves every aim that reaches this state
            done[case] = search(model, state, days, grid(percent / 100, state[0]))
        searches[days, percent, aim, period] = done[case]

# %% tags=["remove-input"]
contests = gaps.contests(model, trials, searches)
gaps.figure_3(chapter, contests)

# %% [markdown]
# The rule is all or nothing: a group that leads by a hair is filled first. In the full model, doses
# go on to lower the force of infection in their own group, so when two scores are nearly level it
# can be better to split.
#
# The **gap** is how much more the rule loses in a period than the search does. The paper gives it
# in per cent. Of what? As we read it, of a running total that includes all the infections or deaths
# before day 0. Here are the gaps for the longest periods, which strain the straight line most.

# %% tags=["remove-input"]
gaps.figure_6(chapter, contests)

# %% [markdown]
# ## Where the paper stops
#
# ### Planning all the deliveries together
#
# The search shares the rule's blind spot: it looks one period ahead. Problem (2) does not. To hand
# it to a solver, make the state $x = (S, I)$ on every third day a variable too, and tie each to the
# one before by the trapezoid rule, $x' = x + \frac{h}{2}\,[f(x) + f(x')]$. Here $f$ gives the rates
# in (1), and the step $h$ is three days. This is the result in gekko, for life years.


# %%
def best_plan(m: Model, N: float, T: int = 30, K: int = 3, h: int = 3) -> Array:
    harm = PEOPLE * m.life_years * m.fatality / m.durations  # years lost a day, per unit of I
    with gekko_model() as g:
        v, state = g.Array(g.Var, (K, 4), lb=0), m.start()  # state[0] is S, and state[1] is I
        for k in range(K):
            g.Equations([v[k].sum() <= N, *(v[k, i] <= state[0, i] for i in range(4))])
            state = m.vaccinate(state, v[k])
            for _ in range(T // h):  # the trapezoid rule
                after = np.array([[g.Var(x, lb=0) for x in row] for row in m.start()])
                change = h / 2 * (m.rates(state) + m.rates(after))
                g.Equations([error == 0 for error in (after - state - change).flat])
                g.Minimize(h / 2 * harm @ (state[1] + after[1]))  # gekko adds these up
                state = after
        g.options.SOLVER, g.options.RTOL = 3, 1e-9  # IPOPT
        solve_gekko(g)
        return np.array([[dose.value[0] for dose in row] for row in v])


# %% tags=["remove-input"]
lesson.life_years_plan(best_plan)

# %% [markdown]
# How much does the rule give away against such a plan, within the paper's own three periods?
# (Exercise 2 asks whether foresight is the only thing that it lacks.)


# %%
def excess(m: Model, campaign: Campaign, aim: str) -> float:
    """How much more the rule loses than the optimum from day 0 on, in per cent."""
    best = optimum(m, campaign, aim).total(aim)
    return 100 * (under_rule(m, campaign, aim).total(aim) - best) / max(best, 1e-12)


cases = [(7, 8), (15, 8), *product([30], range(1, 9))]  # days in a period; supply, %
excesses = {
    (days, percent): {aim: excess(model, Campaign(percent / 100, days), aim) for aim in METRICS}
    for days, percent in cases
}

# %% tags=["remove-input"]
lesson.excess_table(chapter, excesses)

# %% [markdown]
# ### When the clock keeps running
#
# The paper stops on day 90, but an epidemic does not. Keep three monthly deliveries of 4%, and move
# the horizon. We count deaths under four policies; one is the same rule aimed at *infections*.

# %%
races = {}
for day in (90, 105, 120, 135, 150, 180, 210, 270, 365, 730):
    counted = Campaign(0.04, days_after=day - 90)
    races[day] = {
        "rule": under_rule(model, counted, "deaths"),
        "young_first": under_rule(model, counted, "infections"),
        "pro_rata": simulate(model, counted, pro_rata(model, counted)),
        "optimum": optimum(model, counted, "deaths"),
    }

# %% tags=["remove-input"]
lesson.horizons(chapter, races)

# %% [markdown]
# ### Is there a still better plan?
#
# Problem (2) is not convex, so a local optimum need not be the best plan of all. The paper calls
# the problem intractable. At this size, though, **branch and bound** can settle it.
#
# Describe a plan by $V_{i\tau}$, the doses that group $i$ has had up to period $\tau$. A **box** is
# a range for each of these 12 numbers. We need a loss that no plan in a box can beat.
#
# 1. More doses so far never mean more infections so far. So if we simulate two corners of the box,
#    one with every $V$ at its lowest and one at its highest, the epidemic under any plan in the box
#    lies between those two.
# 2. What a dose prevents depends on the epidemic, so it too lies in a known range. Take the hopeful
#    end of each range, and hand out the supply by score, much as the rule does. No plan in the box
#    can do better than that estimate.
#
# The estimate errs by the width of the ranges times the width of the box, so a box half as wide has
# a quarter of the error. Now start with one box that holds every plan. Drop any box that cannot
# beat the best plan met so far by 0.01%, cut the others in half, and repeat until none is left.

# %%
season, year = Campaign(0.04), Campaign(0.04, days_after=365 - 90)
for_years = optimum(model, season, "life_years")
from_the_rule = prove(model, year, "deaths", races[365]["rule"].doses, seconds=5)
proofs = {
    "Your scenario": prove(model, campaign, objective, runs["optimum"].doses, seconds=5),
    "Life years in 90 days": prove(model, season, "life_years", for_years.doses, seconds=5),
    "Deaths in a year": prove(model, year, "deaths", races[365]["optimum"].doses, seconds=5),
}

# %% tags=["remove-input"]
lesson.closing(from_the_rule, proofs)

# %% [markdown]
# The argument needs that no group can run out of people to vaccinate, which rules out the paper's
# larger supplies; there our optima stay local. The arithmetic is floating point, with a margin for
# the time step. The module `vaxbook_chapters.rao.bounds` gives the argument in full.
#
# ### In other epidemics
#
# With our inferred 12% immune, the paper's rates give a slower wave than New York reported. Two
# faster versions fit the reports better: nobody immune, or rates 15% higher (see Figure 1 below, at
# the default parameters). We try both changes, and also a campaign that starts when 0.5% are
# infected.

# %%
epidemics = {
    "Nobody immune": replace(model, immune=0),
    "Transmission 15% higher": replace(model, beta=1.15 * model.beta),
    "Start with 0.5% infected": replace(model, initial_infected=0.005),
}
elsewhere = {
    (name, day): excess(m, Campaign(0.04, days_after=day - 90), "deaths")
    for (name, m), day in product(epidemics.items(), [90, 180, 270, 365, 730])
}

# %% tags=["remove-input"]
ratios = lesson.four_epidemics(chapter, model, races, epidemics, elsewhere)

# %% [markdown]
# ### Limits of the model
#
# - Transmission never changes: no lockdowns, seasons or variants. Our long horizons lean on this
#   far more than the paper does, and they assume that no more vaccine ever arrives.
# - Doses go only to the susceptible, work at once and never wear off. People whose dose failed can
#   be vaccinated again.
# - A dose that works stops infection altogether. A vaccine that mainly prevented death would give
#   less indirect protection, and favour the old.
# - The 16 transmission rates are fitted to one curve of deaths, not measured from contacts.
#
# This is a lesson about horizons, not advice for a real campaign. [Chen](chen.ipynb) studies
# similar rules in a richer model, and [the comparison](compare.ipynb) maps where each kind wins.

# %% [markdown]
# ## Exercises
#
# These use the paper's model, `NEW_YORK`, whatever parameters you set above.

# %% [markdown] tags=["exercise"]
# ### Exercise 1: A score for hospitals
#
# From youngest to oldest, 2%, 15%, 26% and 46% of infections become severe. Follow the derivation
# to a score for preventing new severe cases. Ages 20-39 have the highest risk of infection: do they
# come first?
#
# **Your prediction:** ...

# %% tags=["starter"]
severe = np.array([0.02, 0.15, 0.26, 0.46])


def severe_score(m: Model, S: Array, I: Array) -> Array:
    raise NotImplementedError  # return one score for each group


exercises.check_score(severe_score)

# %% tags=["solution"]
exercises.check_score(lambda m, S, I: np.array([0.02, 0.15, 0.26, 0.46]) * (m.beta @ I))

# %% [markdown] tags=["exercise"]
# ### Exercise 2: Beat the rule
#
# With three monthly deliveries of 8%, the rule leaves about a tenth more deaths by day 90 than the
# optimum. Is that for want of foresight, or for another reason? Write a policy that comes within
# 0.5% of the optimum. It gets the period (the first is 0), the state and the doses given so far,
# and returns this period's doses for the four groups.
#
# **Your prediction:** ...


# %% tags=["starter"]
def my_policy(period: int, state: Array, given: Array) -> Array:
    S, _ = state
    return fill(0.08, scores=np.array([4, 3, 2, 1]), caps=S)  # youngest first: do better


exercises.check_policy(my_policy)


# %% tags=["solution"]
def uncapped(period: int, state: Array, given: Array) -> Array:
    S, I = state
    mu = NEW_YORK.fatality / NEW_YORK.durations
    return fill(0.08, scores=mu * (NEW_YORK.beta @ I), caps=S)


exercises.check_policy(uncapped)

# %% [markdown] tags=["exercise"]
# ### Exercise 3: Where does the answer flip?
#
# With three monthly deliveries of 4% and deaths counted for two years, the rule for *infections*
# saves more lives than the rule for deaths. Raise the reproduction number from its 1.22 until that
# stops being true, and give it to within 0.02. Is it nearer 1.3, 2 or 3?
#
# **Your prediction:** ...

# %% tags=["starter"]
two_years = Campaign(0.04, days_after=640)
faster = NEW_YORK.with_reproduction_number(1.22)
for aim in ("infections", "deaths"):
    toll = PEOPLE * under_rule(faster, two_years, aim).total("deaths")
    say(f"The rule for {aim} leaves {toll:,.0f} deaths.")

flip = ...
exercises.check_flip(flip)

# %% tags=["solution"]
two_years = Campaign(0.04, days_after=640)
for flip in np.arange(1.22, 3, 0.01):
    faster = NEW_YORK.with_reproduction_number(flip)
    young, old = (under_rule(faster, two_years, aim) for aim in ("infections", "deaths"))
    if old.total("deaths") < young.total("deaths"):
        break
exercises.check_flip(flip)

# %% [markdown] tags=["exercise"]
# ### Exercise 4: People take care
#
# People meet less when many are ill. Change the plain model's `rates` so that the force of
# infection is divided by $1 + 100 \sum_j I_j$, which halves it when 1% are infected. The check then
# compares the rules of Exercise 3 over two years in your model. Does the lead of the rule for
# infections grow or shrink?
#
# **Your prediction:** ...


# %% tags=["starter"]
def careful_rates(t: float, y: Array, m: Model) -> Array:
    raise NotImplementedError  # start from a copy of `rates`


exercises.check_rates(careful_rates)


# %% tags=["solution"]
def with_care(t: float, y: Array, m: Model) -> Array:
    S, I, _ = y.reshape(3, 4)
    force, mu = m.beta @ I / (1 + 100 * I.sum()), m.fatality / m.durations
    return np.concatenate([-force * S, force * S - I / m.durations, mu * I])


exercises.check_rates(with_care)

# %% [markdown]
# ## The full replication
#
# We had the paper's text and captions, but not its pictures or its supplement, so figures are
# checked against what the text says of them. Table 2 and Figures 3 and 6 are in the lesson.
#
# ### Inputs and the rule
#
# Two inputs are inferred. The printed age shares add up to 0.99; we use the national census shares
# for 2019, which round to them. The share immune on day 0 is not printed; we chose the value that
# reproduces Table 2 and the bounds of Table D1. The paper assumes that the caps can absorb the
# supply. When they cannot, we hand out the rest in the same order.

# %% tags=["remove-input"]
orders.table_1(chapter, model)
orders.algorithm_1(chapter)

# %% tags=["remove-input"]
orders.table_d1(chapter, model)
orders.scenarios(chapter, model, trials)

# %% tags=["remove-input"]
orders.extensions(chapter, model)

# %% [markdown]
# ### The rule against the search
#
# Section 3.3 of the paper compares values of the objective function, which its section 2.2.1
# defines. For infections that is everyone infected, immune or dead at the end of the period, less
# those protected by that period's doses; people vaccinated earlier stay in the total. We score this
# base, which we settled on after seeing that it fits; Table D2 shows two others. Deaths before day
# 0 are not printed. We assume 32,500, about the state's toll by September 2020, spread over the
# ages like the population. *Where* a gap opens depends on none of this.

# %% tags=["remove-input"]
gaps.figures_2_and_4(chapter, contests)
gaps.figures_5_and_7(chapter, contests)

# %% tags=["remove-input"]
gaps.tables_d2_and_d3(chapter, model, contests)
gaps.shorter_periods(chapter, lambda campaign: excess(model, campaign, "deaths"))

# %% [markdown]
# ### The fit to New York
#
# The authors fitted the transmission rates and the first infections to the deaths reported from 1
# September to 30 November 2020, by Latin hypercube sampling: draw many sets of parameters, spread
# evenly over a range for each, and keep the one that fits best.

# %% tags=["remove-input"]
fit.figure_1(chapter, model)
fit.reproduction_number(chapter, model)

# %% tags=["remove-input"]
firsts = fit.figure_c1(chapter, model, beta_within, beta_between, seed)
claims.judge(chapter, contests, excesses, ratios, firsts)

# %% [markdown]
# ## Scorecard

# %% tags=["remove-input"]
chapter.finish()

# %% [markdown]
# ## References
#
# - Rao, I. J. and Brandeau, M. L. (2022). Sequential allocation of vaccine to control an infectious
#   disease. *Mathematical Biosciences*, 108879.
#   [doi:10.1016/j.mbs.2022.108879](https://doi.org/10.1016/j.mbs.2022.108879)
# - Rao, I. J. and Brandeau, M. L. (2021). Optimal allocation of limited vaccine to control an
#   infectious disease: simple analytical conditions. *Mathematical Biosciences* 337.
# - Reported cases and deaths: data from The New York Times, based on reports from state and local
#   health agencies. This is the final edition, which revised some days; the paper names no source.
# - Population and age shares: US Census Bureau, estimates for 2019.
