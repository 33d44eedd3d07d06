# %% [markdown]
# # Compare: why the papers disagree
#
# Should scarce vaccine go first to the old, who are most likely to die, or to the young adults who
# do most of the spreading? To save lives, [Rao](rao.ipynb) and [Chen](chen.ipynb) begin with the
# oldest. [Ma](ma.ipynb) gives nearly every dose to young adults, and reports that in a slow
# epidemic this saves the most lives. Each paper has its own model, place and date, so here we put
# their rules on **one** model, of New York State.

# %% tags=["remove-input"]
from vaxbook_lib.report import answer

answer()

# %% [markdown]
# With the default parameters, serving the spreaders first saves more lives only in a band. It
# needs all of these:
#
# 1. the vaccine **blocks infection**, and not just death;
# 2. **restrictions stay** for as long as deaths are counted, unless the doses can replace them;
# 3. the doses are **just about enough** to stop the epidemic, which would linger if the old got
#    them;
# 4. the campaign **starts early**, and the count runs for many months.
#
# The switch between the two answers is well known. Dushoff and colleagues (2007) showed for
# influenza that small changes in the parameters can flip it. For COVID-19, Matrajt and colleagues
# (2021) found it with an effective vaccine and wide coverage, and Bubar and colleagues (2021) at
# low reproduction numbers; Moore and colleagues (2021) found oldest first best for the United
# Kingdom. What this chapter adds is the five papers' rules on one model, each measured against the
# best plan that we can find.

# %% tags=["scenario", "hide-input"]
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.integrate import solve_ivp

from vaxbook_chapters.compare import bubar, exercises
from vaxbook_chapters.compare.campaign import METRICS, Campaign, Rule, Week, simulate
from vaxbook_chapters.compare.exhibits import further, lesson, others
from vaxbook_chapters.compare.model import Epidemic
from vaxbook_chapters.compare.optimum import race
from vaxbook_chapters.compare.proof import prove
from vaxbook_chapters.compare.robust import robust_plan, worlds
from vaxbook_chapters.compare.rules import RULES, first, follow, old_first, pro_rata, spectral
from vaxbook_chapters.compare.values import direct_values, dose_values
from vaxbook_chapters.ma.inputs import united_states
from vaxbook_chapters.rao.model import NEW_YORK, Model
from vaxbook_lib.numerics import Array, fill_by_priority
from vaxbook_lib.report import Chapter, say

# %% [markdown]
# The defaults are close to Rao's New York, with deaths counted for 500 days as Ma counts them. The
# second group of parameters takes away the ideal vaccine and the unchanging epidemic.

# %% tags=["parameters"]
reproduction_number: float = 1.2  # effective, on day 0 [0, 10]
weekly_supply: float = 0.01  # doses in each delivery, as a share of the population [0, 1]
weeks: int = 12  # number of weekly deliveries [1, 52]
horizon_days: int = 500  # outcomes are counted up to this day [1, 1825]
initial_infected: float = 0.000377  # share of the population infectious on day 0 [0, 0.5]
efficacy: float = 0.9  # share of doses that protect from death [0, 1]
objective: str = "deaths"  # what the optimum minimises {infections, deaths}

infection_blocking: float = 1.0  # share of their risk of infection that the protected lose [0, 1]
protection_delay_days: float = 0.0  # from a dose to its protection, days [0, 120]
latent_days: float = 0.0  # mean time from infection to being infectious, days [0, 30]
reopen_day: int = 0  # day on which transmission changes; 0 is never [0, 1825]
reopen_reproduction_number: float = 0.0  # that of day 0, had it been reopened then [0, 10]
imported_risk: float = 0.0  # daily risk of infection from outside [0, 0.1]
test_first: bool = True  # doses go only to the never infected
inputs: str = "auto"  # data for the test against Bubar et al. {auto, source, embedded}

# %% tags=["scenario"]
chapter = Chapter("compare", globals(), live=True)

# %% [markdown]
# ## One model for every rule
#
# We start from [Rao's](rao.ipynb) model of New York State, the simplest that has ages. $S_i$ and
# $I_i$ are the susceptible and the infected of age group $i$, as shares of the whole population:
#
# $$
# \begin{aligned}
# \dot S_i &= -\lambda_i S_i, \qquad \lambda_i = \textstyle\sum_j \beta_{ij} I_j, \\
# \dot I_i &= \lambda_i S_i - I_i / d_i.
# \end{aligned} \tag{1}
# $$
#
# Here $\lambda_i$ is the daily risk of infection, and $\beta_{ij}$ the rate at which group $j$
# infects group $i$. An infection lasts $d_i$ days and kills with probability $\xi_i$, which is 61
# times as high at 65+ as at 20-39. We scale $\beta$ so that on day 0 an infection causes $R$
# others, allowing for the 12% who are already immune. $R$ is the *reproduction number*.
#
# A delivery of $N$ doses comes each week. So that nobody is vaccinated twice, we follow $W_i$, the
# susceptible who are still *waiting* for a dose. With efficacy $\eta$, giving $v_i$ doses means
#
# $$
# \begin{gathered}
# S_i \to S_i - \eta v_i, \quad W_i \to W_i - v_i, \\
# 0 \le v_i \le W_i, \quad \textstyle\sum_i v_i \le N.
# \end{gathered} \tag{2}
# $$


# %%
def rates(t: float, y: Array, m: Model) -> Array:
    S, I, W, _ = y.reshape(4, 4)
    risk, ending = m.beta @ I, I / m.durations
    return np.concatenate([-risk * S, risk * S - ending, -risk * W, m.fatality * ending])


def deaths(m: Model, choose: Callable, deliveries: int = 12, all_weeks: int = 70) -> float:
    """Deaths per 100,000 when choose(W) gives each week's doses."""
    S, I = m.start()
    W, D = S, np.zeros(4)
    for week in range(all_weeks):
        v = choose(W) if week < deliveries else 0
        y = np.concatenate([S - m.efficacy * v, I, W - v, D])
        S, I, W, D = solve_ivp(rates, (0, 7), y, args=(m,), atol=1e-12).y[:, -1].reshape(4, 4)
    return 1e5 * D.sum()


usual = NEW_YORK.with_reproduction_number(1.2)
plain = deaths(usual, lambda W: fill_by_priority(0.01, W, priority=[1, 2, 3, 4]))
fast = 1e5 * simulate(Campaign(usual, 0.01, 12, 490), old_first).total("deaths")
say(f"Oldest first, 70 weeks: {plain:.1f} deaths per 100,000 here, and {fast:.1f} in `simulate`.")

# %% [markdown]
# From here on we use `simulate`, which has the second group of parameters too. A **rule** sees the
# epidemic as a delivery arrives, and shares it out. Ours keep each paper's idea, but not its model
# or geography.
#
# | In words | In code | Stands for |
# | --- | --- | --- |
# | oldest first | `old_first` | Chen's benchmark; Rao's rule for deaths |
# | most exposed first | `force` | Rao's rule for infections; Chen's myopic policy |
# | spreaders first | `spectral` | Ma's allocation, solved anew each week |
# | pro rata | `pro_rata` | a baseline of Chen, Ma, Castonguay and Bertsimas |
# | by cases | `cases` | the case baselines of Ma and Bertsimas |
# | best plan found | `optimum` | optimal control, as in Castonguay |
#
# *Spreaders first* gives each delivery to whoever slows the epidemic's growth most. It begins with
# ages 20-39, and moves on as fewer of them are left to infect. The *best plan found* chooses all
# the weeks' doses together. It is a **local** optimum, never worse than any rule. For your scenario
# we later try to prove that no plan is better.
#
# ## Your scenario

# %% tags=["scenario"]
chapter.check_parameters()
base = Epidemic.like(
    NEW_YORK,
    efficacy=efficacy,
    initial_infected=initial_infected,
    infection_blocking=infection_blocking,
    protection_delay_days=protection_delay_days,
    latent_days=latent_days,
    reopen_day=reopen_day,
    reopen_reproduction_number=reopen_reproduction_number,
    imported_risk=imported_risk,
)
model = base.with_reproduction_number(reproduction_number)
campaign = Campaign(model, weekly_supply, weeks, horizon_days, test_first=test_first)
runs = race(campaign, objective)
totals = pd.DataFrame({m: {name: run.total(m) for name, run in runs.items()} for m in METRICS})
chapter.scenario(totals, ",.1f", shown=lesson.per_100k(totals))
chapter.save("plan", lesson.plan(runs))

# %% tags=["remove-input"]
lesson.scenario(chapter, campaign, runs, objective)

# %% [markdown]
# ## The map
#
# Now we vary the reproduction number and the doses. The simulator takes a whole batch of settings
# at once, so the picture at the top takes one call for each rule.

# %%
R = np.geomspace(0.7, 3.2, 61)
DOSES = np.linspace(0.02, 0.6, 30)  # over the whole campaign, as a share of the population
EARLY = 0.000377  # share infected on day 0, as in Rao


def setting(R: Array | float, doses: Array | float, days: int = 500, **changes: float) -> Campaign:
    epidemic = replace(base, **{"initial_infected": EARLY} | changes)
    return Campaign(epidemic.at(R), doses / weeks, weeks, days, test_first=test_first)


def tolls(grid: Campaign, rules: dict[str, Rule]) -> dict[str, Array]:
    """Each rule's deaths so far, by week and setting."""
    return {name: simulate(grid, rule).deaths.sum(axis=-1) for name, rule in rules.items()}


rivals = {name: rule for name, rule in RULES.items() if name != "none"}
young_first = first(np.array([False, True, False, False]))  # ages 20-39, then all the others
early = tolls(setting(R[:, None], DOSES), rivals | {"young_first": young_first})

# %% tags=["remove-input"]
lesson.front_map(chapter, R, DOSES, early)

# %% [markdown]
# ## Why: what one dose is worth
#
# A dose to an old person mostly protects that person. A dose to a young adult protects other
# people, by removing a chain of infections. If each infection causes $R < 1$ others, the chain has
# $1 + R + R^2 + \dots = 1/(1 - R)$ links, which grows without limit as $R$ nears 1. Well below 1,
# chains end soon by themselves. Well above 1, the people whom a chain would have reached are
# infected anyway, by another route. So *indirect* protection should be worth most near the
# threshold, and only if the chains have time to unfold.
#
# We can compute that worth. Let $a_i(t)$ and $b_i(t)$ be the deaths still to come from one more
# susceptible, and one more infected, person of group $i$. Both are zero at the horizon. A
# susceptible person may be infected; an infected one may die, and may infect others. So, going back
# in time,
#
# $$
# \begin{aligned}
# -\dot a_i &= \lambda_i (b_i - a_i), \\
# -\dot b_j &= \frac{\xi_j - b_j}{d_j} + \sum_i \beta_{ij} S_i (b_i - a_i).
# \end{aligned} \tag{3}
# $$
#
# This is the *adjoint* that we derived in the [Chen chapter](chen.ipynb). An ideal dose saves
# $\eta a_i$ lives, and the sum in (3) is the indirect part. Our optimiser uses the same values: it
# moves some doses to where they are worth more, simulates, and repeats.

# %%
worth = {}
for days in (84, 500):  # Chen's horizon and Ma's
    even = setting(R, 0.12, days)
    run = simulate(even, pro_rata)
    worth[days] = dose_values(even, run, "deaths").mean(0), direct_values(even, run).mean(0)

# %% tags=["remove-input"]
lesson.dose_worth(chapter, R, worth)

# %% [markdown]
# Move the reproduction number, and watch which rule leads. The supply and the start are yours.

# %%
stops = np.array([0.8, 0.9, 1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.8, 2, 2.5, 3])
slider = setting(stops, weekly_supply * weeks, initial_infected=initial_infected)
paths = {name: simulate(slider, RULES[name]) for name in ("none", "old_first", "spectral")}

# %% tags=["remove-input"]
lesson.slider(chapter, stops, paths)

# %% [markdown]
# ## What erases the band
#
# Indirect protection is fragile. It needs a vaccine that cuts chains, and an epidemic that does not
# come back. We change one assumption at a time, and draw the map again.

# %%
changes = {
    "Blocks half of infection": {"infection_blocking": 0.5},
    "Blocks no infection": {"infection_blocking": 0},
    "R is 2.5 from day 180": {"reopen_day": 180, "reopen_reproduction_number": 2.5},
    "1 in 100,000 imported a day": {"imported_risk": 1e-5},
    "5% infected at the start": {"initial_infected": 0.05},
    "Protection 28 days late": {"protection_delay_days": 28},
}
two = {"old_first": old_first, "spectral": spectral}
altered = {
    name: tolls(setting(R[::2, None], DOSES[1::2], **change), two)
    for name, change in changes.items()
}

# %% tags=["remove-input"]
lesson.erasers(chapter, R, DOSES, early, altered)

# %% [markdown]
# The same changes in your scenario, with three more:

# %%
variants = {"As you set it": campaign}
same_R = max(reproduction_number, 1e-9)  # a reopening cannot scale up an R of 0
for name, change in (changes | {"A latent period of 3 days": {"latent_days": 3}}).items():
    variants[name] = replace(campaign, model=replace(base, **change).at(same_R))
variants["Counted for 84 days"] = replace(campaign, horizon_days=84)
variants["Deliveries for 52 weeks"] = replace(campaign, weeks=52)
outcomes = {name: tolls(v, two | {"young_first": young_first}) for name, v in variants.items()}

# %% tags=["remove-input"]
lesson.variants(chapter, outcomes)

# %% [markdown]
# ## When nobody knows $R$
#
# The answer can turn on $R$, which is hard to measure and harder to forecast. Suppose we know only
# that it lies between 1 and 2. We can follow a rule, bet on one value, or take the **robust** plan:
# the one fixed plan with the least mean loss that we can find, if every value in the range is as
# likely. Its dose values are just those of (3), averaged.

# %%
possible = worlds(1, 2)  # twelve values, evenly spread
bet = runs["optimum"].doses
robust = robust_plan(replace(campaign, model=base), objective, possible, starts=[bet])
choices = RULES | {"your plan": follow(bet), "robust": follow(robust)}
in_truth = race(replace(campaign, model=base.at(possible)), objective, choices)

# %% tags=["remove-input"]
lesson.uncertain(chapter, objective, possible, in_truth, robust)

# %% [markdown]
# ## How far can we trust this model?
#
# ### Is the best plan found the best of all?
#
# With the second group of parameters at their defaults, this is Rao's problem with weekly
# deliveries. So the branch and bound of [that chapter](rao.ipynb) applies, provided that no age
# group can run out of people to vaccinate. We give it a few seconds. Elsewhere in this chapter the
# optima are local, so a rule's true distance from the best plan can only be larger than we show.

# %%
proof = prove(campaign, objective, runs["optimum"], gap=0.001, seconds=8)
say(f"In your scenario, the best plan found is **{proof}**.")

# %% [markdown]
# ### An outside test
#
# Bubar and colleagues mapped which of five orders saves the most lives in the United States, over
# 50 supplies and 19 *basic* reproduction numbers, those with nobody immune. We give our simulator
# their inputs: nine decades of age, a latent period, daily doses with no test first, and 70%
# willing. Nothing is tuned to their maps.

# %%
america = united_states(chapter.inputs)
ours = {speed: bubar.best_strategies(america, speed) for speed in bubar.SPEEDS}

# %% tags=["remove-input"]
others.outside_test(chapter, ours)

# %% [markdown]
# ### How much of the disagreement does it explain?
#
# We run the two rules at each paper's reproduction number, supply, horizon and start, on our four
# age groups. [Castonguay](castonguay.ipynb) has no ages, and so takes no side. In
# [Bertsimas](bertsimas.ipynb) all ages mix alike, so there are no spreaders to prefer.

# %%
papers = others.settings()
for paper in papers.itertuples():
    there = setting(paper.R, 0, paper.days, initial_infected=paper.infected)
    there = replace(there, weekly_supply=paper.doses / paper.weeks, weeks=paper.weeks)
    old, young = (toll[-1] for toll in tolls(there, two).values())
    papers.loc[paper.Index, "old / young"] = old / young

# %% tags=["remove-input"]
others.agreement(chapter, papers, ours)

# %% [markdown]
# ### Limits of the model
#
# - There is one dose, and neither its protection nor natural immunity wanes.
# - Transmission changes at most once. There are no variants, seasons or changes of behaviour.
# - A wave that is only pushed past the horizon counts as prevented.
# - A death counts alike at every age, and age is all that sets people apart.
# - The four groups' matrix is one of many that fit the same data.
#
# This is a way to understand the papers, not medical advice. To try another country, use the
# [calculator](../book/calculator.md) or [Your population](your_population.ipynb).
#
# ## Exercises
#
# All four use the default model, whatever your parameters. `ratio` gives deaths under oldest first
# over deaths under spreaders first; above 1, the spreaders win.


# %%
def ratio(m: Model, supply: float = 0.01) -> Array:
    old, young = tolls(Campaign(m, supply, 12, 500), two).values()
    return old[-1] / young[-1]


# %% [markdown] tags=["exercise"]
# ### Exercise 1: a weaker vaccine
#
# With 2% a week, the spreaders win up to about $R = 1.5$. Does that edge move up or down when the
# efficacy falls from 0.9 to 0.5? Find it to within 0.03.
#
# **Your prediction:** ...

# %% tags=["starter"]
edge = ...  # try ratio(Epidemic.like(NEW_YORK, efficacy=0.5).at(1.3), 0.02)
exercises.check_edge(edge)

# %% tags=["solution"]
numbers = np.arange(1, 2, 0.01)
wins = ratio(Epidemic.like(NEW_YORK, efficacy=0.5).at(numbers), 0.02) > 1
exercises.check_edge(numbers[wins].max())

# %% [markdown] tags=["exercise"]
# ### Exercise 2: how much blocking is enough?
#
# Early trials measure protection from disease, and say little about infection. At $R = 1.2$ and 1%
# a week, what is the least `infection_blocking` with which the spreaders win? Give it to 0.03.
#
# **Your prediction:** ...

# %% tags=["starter"]
least = ...  # try ratio(Epidemic.like(usual, infection_blocking=0.8))
exercises.check_blocking(least)

# %% tags=["solution"]
shares = np.arange(0, 1, 0.025)
exercises.check_blocking(
    next(share for share in shares if ratio(Epidemic.like(usual, infection_blocking=share)) > 1)
)

# %% [markdown] tags=["exercise"]
# ### Exercise 3: a disease that is less selective
#
# At $R = 2$ and 2% a week, oldest first wins easily. Flatten the fatality rates by raising them to
# a power between 0 and 1. How many times deadlier must the disease be at 65+ than at 20-39 for
# oldest first to stay ahead: nearer 3, 10 or 30? Give it to within a tenth of its value.
#
# **Your prediction:** ...

# %% tags=["starter"]
flatter = replace(NEW_YORK.with_reproduction_number(2), fatality=NEW_YORK.fatality**0.5)
times = ...  # flatter.fatality[3] / flatter.fatality[1], where ratio(flatter, 0.02) is 1
exercises.check_selectivity(times)

# %% tags=["solution"]
fatalities = NEW_YORK.fatality ** np.linspace(0, 1, 201)[:, None]
ahead = ratio(replace(NEW_YORK.with_reproduction_number(2), fatality=fatalities), 0.02) < 1
exercises.check_selectivity(fatalities[ahead][0, 3] / fatalities[ahead][0, 1])

# %% [markdown] tags=["exercise"]
# ### Exercise 4: a rule that changes its mind
#
# At $R = 1.5$ and 4% a week, every rule is far from the best plan. Write one that comes within 15%
# of it. A `Week` has its `number` from 0, `S`, `I`, the `waiting` and the `supply`. Which matters
# more: who comes first, or that both the old and the spreaders get their turn?
#
# **Your prediction:** ...


# %% tags=["starter"]
def my_rule(week: Week) -> Array:
    return old_first(week)  # do better


exercises.check_rule(my_rule)

# %% tags=["solution"]
exercises.check_rule(lambda week: old_first(week) if 4 <= week.number < 8 else spectral(week))

# %% [markdown]
# ## Further experiments
#
# The papers' settings, in the table above and the first map below, need some values that are not
# printed. For Rao we take 4% in each of three months, and compute $R$ with 12% immune. For Chen
# we take 10,000 doses a day; $R$ and the start rest on [fitted values](chen.ipynb). For Bertsimas
# they are means over the states, from the authors' inputs for 1 February 2021. Ma's United States
# starts as in Bubar et al.'s repository, and Ma's New York by the paper's recipe as
# [its chapter](ma.ipynb) reads it. The exposed count as infected.

# %% title="all five rules on the map, with the papers on it" tags=["appendix"]
LATE = 0.005  # as in Ma's United States
late = tolls(setting(R[:, None], DOSES, initial_infected=LATE), rivals)
others.on_the_map(chapter, R, DOSES, {EARLY: early, LATE: late}, papers, setting)

# %% title="how long is long, and how early is early" tags=["appendix"]
further.horizon_and_start(chapter, R, weekly_supply * weeks, setting)

# %% title="how far each rule is from the best plan" tags=["appendix"]
further.regrets(chapter, campaign, runs, objective)
further.regret_map(chapter, setting)

# %% title="what happens when contacts and fatality are uncertain too" tags=["appendix"]
further.uncertainty(chapter, campaign, base, objective)

# %% title="checks against the Rao chapter" tags=["appendix"]
further.against_rao(chapter)

# %% tags=["remove-input"]
chapter.finish()

# %% [markdown]
# ## References
#
# The five papers are cited in their chapters.
#
# - Bubar, K. M. et al. (2021). Model-informed COVID-19 vaccine prioritization strategies by age and
#   serostatus. *Science* 371, 916-921. Their inputs and maps are from the repository
#   kbubar/vaccine_prioritization (GPL-3.0-or-later).
# - Dushoff, J. et al. (2007). Vaccinating to protect a vulnerable subpopulation. *PLoS Medicine*
#   4(5), e174. [doi:10.1371/journal.pmed.0040174](https://doi.org/10.1371/journal.pmed.0040174)
# - Matrajt, L., Eaton, J., Leung, T. and Brown, E. R. (2021). Vaccine optimization for COVID-19:
#   who to vaccinate first? *Science Advances*.
#   [doi:10.1126/sciadv.abf1374](https://doi.org/10.1126/sciadv.abf1374)
# - Moore, S., Hill, E. M., Dyson, L., Tildesley, M. J. and Keeling, M. J. (2021). Modelling optimal
#   vaccination strategy for SARS-CoV-2 in the UK. *PLoS Computational Biology* 17(5), e1008849.
#   [doi:10.1371/journal.pcbi.1008849](https://doi.org/10.1371/journal.pcbi.1008849)
