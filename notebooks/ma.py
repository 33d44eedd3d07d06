# %% [markdown]
# # Ma: making the epidemic shrink fastest
#
# It is 1 December 2020, and New York State has vaccine for one resident in twenty. Which of its 62
# counties should get the doses, and which ages?
#
# Ma, Liu and Olshevsky (2021) answer without forecasting anything. The rate at which an epidemic
# grows is an eigenvalue, doses change it, and the doses that push it lowest solve a convex problem.
# Their answer surprises twice: vaccinate young adults, not the old, and send nothing to New York
# City or Long Island, where most cases had been.

# %% tags=["remove-input"]
from vaxbook_lib.report import answer, verdict

answer()
verdict()

# %% tags=["scenario", "hide-input"]
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.integrate import solve_ivp

from vaxbook_chapters.ma import campaign, exercises, network
from vaxbook_chapters.ma.campaign import Spectral, deliveries, simulate
from vaxbook_chapters.ma.deaths import least_deaths
from vaxbook_chapters.ma.exhibits import campaigns, method, scenario, second_model
from vaxbook_chapters.ma.experiments import compare, contest, outcomes, pooled, supplement
from vaxbook_chapters.ma.inputs import all_counties, counties, new_york, united_states
from vaxbook_chapters.ma.spectral import least_radius, radius
from vaxbook_lib.numerics import Array, fill_by_share, solve_convex
from vaxbook_lib.report import Chapter

# %% tags=["parameters"]
rt: float = 1.0697  # New York's reproduction number on day 0 [0.1, 4]
supply: float = 0.05  # New York's doses in all, per resident [0, 2]
daily_rate: float = 0.0033  # New York's doses a day, per resident [0, 1]
interval: int = 1  # days between deliveries in New York [1, 60]
efficacy: float = 0.95  # share of doses that protect, in New York and the paper's towns [0, 1]
asymptomatic_factor: float = 0.6754  # relative infectiousness of cases without symptoms [0, 1]
dwell: float = 800  # time at home upstate, minutes a day [0, 1400]
downstate_dwell: float = 1000  # time at home in the city and Long Island, minutes a day [0, 1400]
active_share: float = 0.3975  # share of past cases still infectious on day 0 [0, 1]
reporting: float = 0.217  # share of past infections that were confirmed [0.15, 1]
refusal: float = 0.3  # share who refuse the vaccine in Bubar's model [0, 1]
seed: float = 0.0025  # share infectious on day 0 in Bubar's model; as many are exposed [0, 0.1]
inputs: str = "auto"  # which data to use {auto, source, embedded}

# %% tags=["scenario"]
chapter = Chapter("ma", globals(), live=True)

# %% [markdown]
# ## The model
#
# People belong to groups: counties, or in the fuller model six age bands within each county.

# %% tags=["remove-input"]
method.compartments()

# %% [markdown]
# A case spends $d_A$ days without symptoms on average, and meanwhile falls ill at the rate
# $\epsilon$. Illness lasts $d_S$ days, and kills at a rate $\kappa_i$ that rises with age. So
#
# $$
# \begin{aligned} \dot S_i &= -\lambda_i S_i, \\
# \dot X^a_i &= \lambda_i S_i - X^a_i / d_A, \\
# \dot X^s_i &= \epsilon X^a_i - X^s_i / d_S. \end{aligned} \tag{1}
# $$
#
# Groups affect one another only through the daily risk of infection, in which $\beta$ is the
# transmission rate and $\hat\alpha$ discounts cases without symptoms:
#
# $$
# \lambda_i = \beta \sum_j B_{ij} \left(\hat\alpha X^a_j + X^s_j\right). \tag{2}
# $$
#
# The matrix $B$ comes from travel. The $N_i$ residents of county $i$ are at home for $W_i$ minutes
# a day, where nobody is infected, and divide the rest among counties in proportion to their trips
# $k_{il}$. So they spend a share $\tau_{il}$ of the day out in county $l$. Two people can meet when
# both are there, and are less likely to when the crowd is large:
#
# $$
# \begin{aligned} \tau_{il} &= \left(1 - \frac{W_i}{1440}\right) \frac{k_{il}}{\sum_m k_{im}}, \\
# B_{ij} &= \sum_l \frac{\tau_{il}\,\tau_{jl}}{\sum_m N_m \tau_{ml}}. \end{aligned} \tag{3}
# $$
#
# With ages, each entry is multiplied by a $6 \times 6$ block of contacts between ages, weighted by
# susceptibility. Here is the whole model without ages.

# %%
d_A, d_S, epsilon = network.ASYMPTOMATIC_DAYS, network.SYMPTOMATIC_DAYS, network.ONSET


def meetings(N: Array, k: Array, W: Array) -> Array:
    tau = (1 - W[:, None] / 1440) * k / k.sum(axis=1, keepdims=True)
    return tau @ np.diag(1 / (N @ tau)) @ tau.T


def active_cases(S: Array, X: Array, B: Array, beta: float, alpha_hat: float) -> Array:
    def rate(day: float, state: Array) -> Array:
        S, X_a, X_s = state.reshape(3, -1)
        infected = S * beta * (B @ (alpha_hat * X_a + X_s))
        return np.hstack([-infected, infected - X_a / d_A, epsilon * X_a - X_s / d_S])

    path = solve_ivp(rate, (0, 200), np.hstack([S, *X]), t_eval=range(201), rtol=1e-8)
    return path.y[len(S) :].sum(axis=0)


# %% [markdown]
# Take two towns of a million people, a tenth of them immune. They differ in one way: people in
# town 1 stay at home half an hour longer. The package's `Network` sets $\beta$ so that each case
# causes 1.1 more: that is the *reproduction number* $R_t$. Its fast simulator agrees with ours.

# %%
N, k, W = np.array([1e6, 1e6]), np.array([[8000, 200], [200, 8000]]), np.array([830, 800])
past = {"cases": N / 10, "deaths": 0 * N, "reporting": 1, "active_share": 1e-4}
towns = network.Network(N[:, None], k, W, rt=1.1, **past)
stages = [campaign.EARLY, campaign.LATE]  # the rows of a state that hold X
S, X = towns.start[campaign.WAITING], towns.start[stages]
B, beta, alpha_hat = meetings(N, k, W), towns.beta, towns.asymptomatic_factor

plain = active_cases(S, X, B, beta, alpha_hat)[200]
fast = simulate(towns, campaign.no_vaccine, np.zeros(200)).states[200, stages].sum()
print(f"Active cases on day 200: {plain:.2f} here, {fast:.2f} in the package")

# %% [markdown]
# ## Growth is an eigenvalue
#
# We have 200,000 doses for the two towns. While cases are few, $S$ hardly changes, and the last two
# equations of (1) are linear in the cases $X = (X^a, X^s)$. That is, $\dot X = M X$, with
#
# $$
# \begin{aligned} F &= \beta \operatorname{diag}(S)\, B, \\
# M &= \begin{pmatrix} \hat\alpha F - I/d_A & F \\ \epsilon I & -I/d_S \end{pmatrix}.
# \end{aligned} \tag{4}
# $$
#
# Here $I$ is the identity matrix. Cases come to grow like $e^{gt}$, where $g$ is the largest
# eigenvalue of $M$. Later infections only lower $S$, and $g$ with it. So if doses make $g$ negative
# today, the epidemic dies out at least that fast: the paper calls this *stabilising* it. Let us try
# every split, giving a share `x` of the doses to town 1.


# %%
def growth_rate(S: Array) -> float:
    F, I = beta * np.diag(S) @ B, np.eye(len(S))
    M = np.block([[alpha_hat * F - I / d_A, F], [epsilon * I, -I / d_S]])
    return np.linalg.eigvals(M).real.max()


budget, psi = 200_000, 0.95
left = {x: S - psi * budget * np.array([x, 1 - x]) for x in np.linspace(0, 1, 101)}
growth = pd.Series({x: growth_rate(left[x]) for x in left})
cases = {x: active_cases(left[x], X, B, beta, alpha_hat) for x in (0, growth.idxmin(), 1)}

# %% tags=["remove-input"]
method.valley(growth, cases)

# %% [markdown]
# The valley is the whole idea. In the long run an epidemic grows at the pace of its *worst* place.
# So doses should go there until it is no longer the worst, and then be shared so as to keep places
# level. Town 2 needs more because its people are out more, but giving it everything leaves town 1
# to carry the epidemic.
#
# ## From eigenvalue to convex problem
#
# New York has 62 × 6 = 372 groups, so we cannot try every split. Three steps lead to a problem for
# a solver. The doses $v$ leave $w = S - \psi v$ people susceptible, so $w$ replaces $S$.
#
# **1. Halve the matrix.** In $MX = gX$ the lower row gives $X^s = \epsilon X^a / (g + 1/d_S)$. Put
# that in the upper row:
#
# $$
# F X^a = \frac{g + 1/d_A}{\hat\alpha + \epsilon / (g + 1/d_S)}\; X^a. \tag{5}
# $$
#
# The fraction rises with $g$, so the doses with the least $g$ are those with the least *spectral
# radius* $\rho(F)$, the largest eigenvalue of $F$. Dividing by the fraction's value at $g = 0$
# turns that radius into the reproduction number:
#
# $$
# \begin{aligned} R_t &= \rho\left(\operatorname{diag}(w)\, K\right), \\
# K &= \beta\, d_A \left(\hat\alpha + \epsilon\, d_S\right) B. \end{aligned} \tag{6}
# $$
#
# **2. Make it symmetric.** By (3), $B$ is a matrix times its own transpose. So $K$ is symmetric
# and, unless one county's travel merely repeats that of others, *positive definite*: its
# eigenvalues are positive, and it has a square root. (The paper's contacts between ages keep this
# true.) Moving one $K^{1/2}$ from the end of the product to the front changes no eigenvalue. So
# $R_t$ is the largest eigenvalue of the symmetric $H = K^{1/2} \operatorname{diag}(w)\, K^{1/2}$.
# For a symmetric matrix, that is the largest value of $z^\top H z / z^\top z$ over all vectors $z$.
# With $y = K^{1/2} z$,
#
# $$
# R_t = \max_y \frac{\sum_i w_i\, y_i^2}{y^\top K^{-1} y}. \tag{7}
# $$
#
# For a fixed $y$ the fraction is a *straight line* in the doses, because $w$ is. And the highest of
# many lines is *convex*: it forms a single valley, with no false bottom to trap a solver.
#
# **3. Bound all the lines at once.** $R_t \le t$ says that
# $y^\top \left(t K^{-1} - \operatorname{diag}(w)\right) y \ge 0$ for every $y$. A matrix with that
# property is *positive semidefinite*, written $\succeq 0$, and this one is linear in $t$ and $v$.
# We have reached a *semidefinite programme* (SDP):
#
# $$
# \begin{gathered} \min_{t,\, v}\; t \quad \text{subject to} \\
# t K^{-1} - \operatorname{diag}(S - \psi v) \succeq 0, \\
# \textstyle 0 \le v \le S, \quad \sum_i v_i \le \text{budget}. \end{gathered} \tag{8}
# $$

# %%
import cvxpy as cp


def best_doses(K: Array, S: Array, budget: float, psi: float) -> Array:
    unit = S.mean()  # solvers work best with numbers near 1
    K, S, budget = K * unit, S / unit, budget / unit
    v, t = cp.Variable(len(S)), cp.Variable()
    rt_at_most_t = t * np.linalg.inv(K) - cp.diag(S - psi * v) >> 0
    constraints = [rt_at_most_t, cp.sum(v) <= budget, v >= 0, v <= S]
    solve_convex(cp.Problem(cp.Minimize(t), constraints), "CLARABEL")  # raises unless optimal
    return v.value * unit


K = beta * d_A * (alpha_hat + epsilon * d_S) * B
by_sdp, by_newton = best_doses(K, S, budget, psi), least_radius(K, S, budget, psi).doses
print(f"Town 1 gets {by_sdp[0] / budget:.1%} here, {by_newton[0] / budget:.1%} in the package")

# %% tags=["remove-input"]
method.straight_lines(K, S, by_sdp, psi)

# %% [markdown]
# The paper fixes the decay rate, minimises doses, and searches for the rate that meets the budget.
# Making $t$ a variable gets there in one solve. Enayati and Özaltın (2020) had solved a similar
# problem by mixed-integer programmes; the paper's advance is to make it convex.
#
# ### A faster solver that proves its answer
#
# New York needs a solve for every delivery, so the package's `least_radius` takes a
# [faster route](../book/speed.md). The $y$ that is highest in (7) measures each group's risk once
# the epidemic has settled into its pattern. A dose in group $i$ lowers $R_t$ in proportion to
# $y_i^2$: one factor for catching the infection, and one for passing it on. So at the optimum,
# groups above some threshold of $y$ are full, those below get nothing, and the rest sit on it.
#
# Newton's method solves these conditions, and the final $y$ proves the answer. Its line is nowhere
# above $R_t$, so no doses can beat that line's lowest point. In the picture it is the level line,
# which touches the floor of the valley.
#
# ## Your scenario
#
# The paper takes trips and time at home from SafeGraph's phone records, of which we have no copy.
# Our trips are the Census Bureau's counts of commuters. **Time at home is assumed:** by default
# 1,000 minutes a day *downstate* (the five boroughs and Long Island) and 800 *upstate* (everywhere
# else), the values with which the paper imitates New York by two towns. So we can test the paper's
# claims, but not retrace its curves. With embedded inputs, formulas that we fitted also stand in
# for commuters, ages and cases.
#
# A *policy* divides each morning's delivery among the groups. The paper's, which we call
# *spectral*, solves (8) afresh each time. Its rivals split doses among counties by population or by
# past cases. We add 65+ first, and count infections and deaths over 500 days.

# %% tags=["scenario"]
chapter.check_parameters()
virus = {"rt": rt, "efficacy": efficacy, "asymptomatic_factor": asymptomatic_factor}
state = new_york(chapter.inputs, dwell, downstate_dwell)
with_ages = replace(state, active_share=active_share, reporting=reporting, **virus)
policies = {
    "none": campaign.no_vaccine,
    "population": campaign.by_population,
    "infection": network.by_infections,
    "seniors": campaign.ages_first(65),
    "spectral": Spectral(),
}
schedule = deliveries(supply, daily_rate, interval)
runs = {name: simulate(with_ages, policy, schedule) for name, policy in policies.items()}
chapter.scenario(outcomes(runs), ",.0f", shown=scenario.in_words(outcomes(runs)))
chapter.save("plan", scenario.plan(runs))

# %% tags=["remove-input"]
scenario.allocation(runs)

# %% [markdown]
# ## What kind of New York is this?
#
# One $R_t$ can hide two epidemics. We cut the state in two and apply (6) to each part on its own.
# We also switch transmission off, to see how many deaths no policy can change.

# %%
downstate = np.repeat(counties().downstate.to_numpy(), 6)  # by group: county, then age
K_ny, S_ny = with_ages.next_generation(with_ages.start), with_ages.room(with_ages.start)
regions = {"upstate": ~downstate, "downstate": downstate}
own_rt = {name: radius(K_ny[part][:, part], S_ny[part]) for name, part in regions.items()}
sealed = simulate(replace(with_ages, rt=0), campaign.no_vaccine, schedule)

# %% tags=["remove-input"]
scenario.opening(chapter, runs, with_ages)
scenario.day_zero(chapter, own_rt, runs["none"], sealed)

# %% [markdown]
# ## What the paper finds
#
# ### Which ages?
#
# The paper prints few numbers, so we test what each caption claims; the checks unfold below the
# figure. Death rates do not appear in (8). What counts is contacts and susceptibility, and together
# they peak among young adults. Those who are not vaccinated gain only because the epidemic shrinks.

# %% tags=["remove-input"]
campaigns.curves(chapter, "fig_1", runs, with_ages)
campaigns.figure_s10(chapter)

# %% [markdown]
# ### Which counties?
#
# The paper gives two reasons for passing over the city (Figure 2): more of its people are immune,
# and they stay at home longer. Table S3 isolates them in two towns, with doses for a tenth of all
# residents. Town 1 is larger in case 1, more immune in case 2, more often at home in case 3, and
# all three, like the city, in case 4. There it gets only what the tiny town 2 cannot use.

# %% tags=["remove-input"]
campaigns.maps(chapter, "fig_2", runs)
method.table_s3(chapter, efficacy)

# %% [markdown]
# In New York, immunity comes from case counts, but the gap in time at home is our assumption. Would
# immunity alone shut the city out? The slider starts at equal times.


# %%
def at_home(minutes: float) -> network.Network:
    return replace(with_ages, dwell=np.where(counties().downstate, minutes, dwell))


batches = pooled(supply, daily_rate, interval)  # the schedule, in at most 20 deliveries
minutes = np.unique(np.clip(dwell + np.arange(-100, 201, 50), 0, 1400))
by_dwell = pd.concat({x: compare(at_home(x), batches) for x in minutes})

# %% tags=["remove-input"]
scenario.time_at_home(chapter, by_dwell, dwell)

# %% [markdown]
# ### A second test: the model of Bubar et al.
#
# Bubar et al. (2021) compared five ways of ranking ages in the United States, and found that
# serving people of 60 and over first usually saves the most lives. The paper enters its policy in
# their contest. Their model has nine decades of age and no geography, and doses reach 0.2% of
# people a day. Its $K$ is not symmetric, so here the spectral doses are only local optima.
#
# Doses for the young protect the old only by shrinking the epidemic. That is worth little when it
# is fading anyway, and little when it peaks before enough doses arrive. The paper varies $R_0$, the
# reproduction number when nobody is immune.

# %%
country = replace(united_states(chapter.inputs), refusal=refusal, seed=seed)
contests = {}
for r0 in [1.0, 1.05, 1.1, 1.15, 1.2, 1.25, 1.3, 1.35]:
    supplies = [0.05, 0.2, 0.5, 1] if r0 in (1.05, 1.15, 1.25) else [1]  # as in the paper
    contests[r0] = contest(replace(country, r0=r0), supplies)

# %% tags=["remove-input"]
second_model.window(chapter, contests)

# %% [markdown]
# ## Where the paper stops
#
# ### The young first, or the old?
#
# In New York, none of the paper's rival policies favours the old. Would 65+ first save more lives?
# Slowing the spread pays off best when most infections are still to come, in places that the doses
# reach. So we vary the gap in time at home, and the *starting wave* of people infectious on day 0.
#
# That wave is uncertain. The paper counts as infectious every past case not *reported* as
# recovered, although the model's two stages last only eleven days. To keep the map cheap we solve
# (8) once, for the whole supply.

# %%
deaths = {}
for gap in np.unique(np.minimum([0, 100, 200, 300], 1400 - dwell)):
    model = at_home(dwell + gap)
    stock = schedule.sum() * model.people.sum()
    split = least_radius(model.next_generation(model.start), S_ny, stock, efficacy).doses
    rivals = {"spectral": campaign.by_share(split), "seniors": policies["seniors"]}
    for wave in [0.05, 0.1, 0.2, 0.3, 0.4]:
        start = replace(model, active_share=wave)
        trials = {name: simulate(start, policy, schedule) for name, policy in rivals.items()}
        deaths[gap, wave] = outcomes(trials).deaths

# %% tags=["remove-input"]
scenario.who_wins(chapter, deaths, with_ages, runs["none"])

# %% [markdown]
# ### The whole country
#
# The paper calls its method scalable. With 3,142 counties and six ages, $K$ would fill 2.8 GB. But
# Newton's steps can be found by iteration, from products $Kx$ alone, and (3) gives those in three
# moves: add up the cases at each meeting place, hand each place's risk back to its visitors, and
# mix the ages. Only 60,000 pairs of counties share commuters, so each move is cheap and $K$ is
# never formed. The proof of optimality needs only $Kx$ too.
#
# We leave out immunity and differences in time at home, so only ages and commuting tell counties
# apart. Embedded inputs have no commuters outside New York, so a run on them shows no map.

# %%
if chapter.inputs == "source":
    usa = replace(all_counties(), **virus)
    K_usa = usa.next_generation(usa.start)  # its factors, since the trips are a sparse array
    scenario.nation(usa, least_radius(K_usa, usa.people, supply * usa.people.sum(), efficacy))

# %% [markdown]
# ### Limits of the model
#
# - Nobody is infected at home, and behaviour never changes. A small error in time at home can
#   change which place is worst.
# - In New York, doses go only to the susceptible, act at once and never wane. They block
#   transmission as well as they prevent death, which helps a policy of indirect protection.
# - The spectral radius describes the worst place in the long run. It ignores where today's cases
#   are, how many people live in that place, and whether it is fair to give half a state nothing.
#
# This is a lesson in modelling, not advice on vaccination. The [comparison](compare.ipynb) chapter
# runs the spectral policy against the other papers' rules on one population.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# ### Exercise 1: a weaker vaccine
#
# Suppose that only 60% of the two towns' 200,000 doses protect. Does town 1 get a larger share of
# them than before, or a smaller? Find its share, between 0 and 1, with `best_doses`.
#
# **Your prediction:** ...

# %% tags=["starter"]
town_1_share = ...
exercises.check_weaker_vaccine(town_1_share)

# %% tags=["solution"]
town_1_share = best_doses(K, S, budget, 0.6)[0] / budget
exercises.check_weaker_vaccine(town_1_share)

# %% [markdown] tags=["exercise"]
# ### Exercise 2: how much vaccine is enough?
#
# The paper poses its problem the other way round: what are the fewest doses that bring $R_t$ down
# to a target? Which variable of (8) becomes a constant, and which constraint becomes the objective?
# Copy `best_doses` and change it. The check tries your function on three towns.
#
# **Your prediction:** ...


# %% tags=["starter"]
def fewest_doses(K: Array, S: Array, psi: float, target: float) -> Array:
    raise NotImplementedError


exercises.check_fewest_doses(fewest_doses)


# %% tags=["solution"]
def fewest_doses(K: Array, S: Array, psi: float, target: float) -> Array:
    unit = S.mean()
    K, S, v = K * unit, S / unit, cp.Variable(len(S))
    on_target = target * np.linalg.inv(K) - cp.diag(S - psi * v) >> 0
    solve_convex(cp.Problem(cp.Minimize(cp.sum(v)), [on_target, v >= 0, v <= S]), "CLARABEL")
    return v.value * unit


exercises.check_fewest_doses(fewest_doses)

# %% [markdown] tags=["exercise"]
# ### Exercise 3: beat both rules
#
# Write a policy that leaves fewer deaths in the default New York than 65+ first, and comes within
# 2% of an optimiser that aims at deaths. Which ages will you serve, and where? `model.ages` holds
# each group's youngest age and `downstate` its region. `today.doses` is the delivery, and
# `today.room` the most that each group can take. The check runs on the embedded inputs.
#
# **Your prediction:** ...


# %% tags=["starter"]
def my_policy(model: network.Network, today: campaign.Day) -> Array:
    weights = model.people  # change this line, and remove the next
    raise NotImplementedError
    return fill_by_share(today.doses, today.room, weights)


exercises.check_fewer_deaths(my_policy)


# %% tags=["solution"]
def my_policy(model: network.Network, today: campaign.Day) -> Array:
    weights = model.people * (model.ages >= 65) * ~downstate
    return fill_by_share(today.doses, today.room, weights)


exercises.check_fewer_deaths(my_policy)

# %% [markdown] tags=["exercise"]
# ### Exercise 4: when the valley is a hill
#
# Take two equal groups that mostly infect *each other*, as mosquitoes and people do, with
# $S = (1, 1)$, $\psi = 0.95$ and a budget of 0.5. Is the even split best? Find the best doses with
# `radius(crossed, w)`, and say which step of the derivation fails.
#
# **Your prediction:** ...

# %% tags=["starter"]
crossed = np.array([[0.1, 1], [1, 0.1]])  # this is K
best_split = ...
exercises.check_crossed_groups(best_split)

# %% tags=["solution"]
splits = [np.array([x, 0.5 - x]) for x in np.linspace(0, 0.5, 51)]
best_split = min(splits, key=lambda v: radius(crossed, 1 - 0.95 * v))
exercises.check_crossed_groups(best_split)

# %% [markdown]
# ## The full replication
#
# "Best" means best among the policies that the paper compares. SI is its supplement.
#
# ### The model and its rates

# %% tags=["remove-input"]
method.conclude(chapter, new_york(chapter.inputs), policies["spectral"])
method.example_si3(chapter)
method.figure_s19(chapter, efficacy)
method.rates(chapter, with_ages)

# %% [markdown]
# ### New York with ages
#
# The sweeps of $R_t$ and of the starting wave pool a long campaign into at most 20 deliveries. We
# draw 65+ first beside the paper's policies.

# %% tags=["remove-input"]
aged = supplement(with_ages, supply, daily_rate, interval)
waves = [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4]
by_wave = pd.concat({x: compare(replace(with_ages, active_share=x), batches) for x in waves})
aimed = simulate(with_ages, campaign.by_share(least_deaths(with_ages, schedule)), schedule)
scenario.young_first(chapter, runs, aimed, by_wave, aged.by_supply)
campaigns.figure_3(chapter, aged.ample["spectral"], with_ages)
campaigns.curves(chapter, "fig_s9", aged.ample, with_ages)
campaigns.maps(chapter, "fig_s11", aged.ample, scarce=False)
campaigns.sweep(chapter, "fig_s12", aged.by_supply)
campaigns.sweep(chapter, "fig_s13", aged.by_interval)
campaigns.sweep(chapter, "fig_s14", aged.by_rt)

# %% [markdown]
# ### New York without ages
#
# Fatality is here a plain mean over ages 0 to 89, a main reason why this model has more deaths.

# %% tags=["remove-input"]
no_ages = with_ages.without_ages()
ageless = supplement(no_ages, supply, daily_rate, interval)
campaigns.curves(chapter, "fig_s1", ageless.scarce, no_ages)
campaigns.curves(chapter, "fig_s2", ageless.ample, no_ages)
campaigns.maps(chapter, "fig_s3", ageless.scarce)
campaigns.maps(chapter, "fig_s4", ageless.ample, scarce=False)
campaigns.figure_s5(chapter, no_ages)
campaigns.sweep(chapter, "fig_s6", ageless.by_supply)
campaigns.sweep(chapter, "fig_s7", ageless.by_interval)
campaigns.sweep(chapter, "fig_s8", ageless.by_rt)
campaigns.the_end(chapter, aged.ample["spectral"], ageless.ample["spectral"])
at_home_longer = compare(replace(at_home(min(downstate_dwell + 100, 1400)), rt=2.0), batches)
scenario.conclude(chapter, by_dwell, by_wave, at_home_longer.deaths)

# %% [markdown]
# ### The model of Bubar et al.
#
# Infection brings three latent days and five infectious ones, and doses are 90% effective. We take
# `seed`, `refusal`, susceptibility and fatality by age from Bubar et al.'s public repository. Each
# day's spectral doses are a local optimum, reached by descent from the day before's. After the
# figures we change one setting at a time. Less refusal or faster doses let 60+ first protect more
# of the old in time, and more starting cases leave less time for slower spread to pay off.

# %% tags=["remove-input"]
for number in ["4", "5", "s15", "s16", "s17", "s18"]:
    second_model.curves(chapter, f"fig_{number}", contests)

# %% tags=["remove-input"]
changes = {
    "no change": contests[1.15],
    "no refusal": contest(replace(country, refusal=0), [0.5]),
    "doses twice as fast": contest(country, [0.5], daily_rate=0.004),
    "twice the starting cases": contest(replace(country, seed=2 * seed), [0.5]),
}
second_model.conclude(chapter, changes)
second_model.oldest_then(chapter, contests, country)

# %% [markdown]
# ### Values that the paper does not print
#
# The defaults of `rt`, `supply`, `daily_rate`, `efficacy` and `reporting` are printed, as are the
# rates and the contacts between ages. `active_share` follows from the national counts in SI 4.1.
#
# - **Mobility.** County aggregates of SafeGraph's records have been published, and would be the
#   way to test our assumed times at home: Delphi COVIDcast's `median_home_dwell_time`, and the
#   daily flows of GeoDS/COVID19USFlows-DailyFlows. We have a copy of neither.
# - **Cases and deaths** are Johns Hopkins University's, where the paper uses the state's and the
#   New York Times's. We assume how they divide among ages (`network.CASE_SHARES`, `DEATH_SHARES`).
# - **$\hat\alpha$** is from the public repository of a later paper on the same model (Talaei et al.
#   2025). It drops out of any single solve.
# - **One solve or many.** Section 2.3 calls the policy fixed, but section 3.2 records one for each
#   day. We solve for every delivery, except in our map of who wins. Nobody gets a second dose.
# - **Embedded inputs** are formulas that `vaxbook calibrate ma` fitted to the source files. They
#   keep the broad rankings, but not every close contest: `data/estimates/ma.json` has the gaps.
#
# ### Errata
#
# - The factor $b_1$ in the paper's (3.5) has $r^s$ where $r^s + \kappa = 1/d_S$ belongs, as in our
#   (5). Without ages this does not change the best doses for a budget.
# - The share who fall ill is 19% in the text, but 19/81 in (4.2). The printed rates follow 19/81,
#   and so do we.
# - The infection terms in the second row of (2.5) should be positive, and the condition in section
#   2.3 should read $\lambda_{\max} \le -\alpha$.
#
# ## Scorecard

# %% tags=["remove-input"]
chapter.finish()

# %% [markdown]
# ## References
#
# - Q. Ma, Y.-Y. Liu and A. Olshevsky (2021). Optimal vaccine allocation for pandemic stabilization.
#   arXiv:2109.04612.
# - K. M. Bubar, K. Reinholt, S. M. Kissler, M. Lipsitch, S. Cobey, Y. H. Grad and D. B. Larremore
#   (2021). Model-informed COVID-19 vaccine prioritization strategies by age and serostatus.
#   *Science* 371, 916-921. Their inputs derive from Prem et al. (2020) and the UN's World
#   Population Prospects 2019.
# - S. Enayati and O. Y. Özaltın (2020). Optimal influenza vaccine distribution with equity.
#   *European Journal of Operational Research* 283(2), 714-725.
# - M. Talaei, A. I. Rikos, A. Olshevsky, L. F. White and I. Ch. Paschalidis (2025). Network-based
#   epidemic control through optimal travel and quarantine management. arXiv:2407.19133; public
#   repository Mah-Tala/Travel_Management.
# - Cases and deaths: COVID-19 Data Repository, CSSE, Johns Hopkins University (Dong, Du and Gardner
#   2020, *Lancet Infectious Diseases* 20(5)). Daily confirmed cases: The New York Times.
# - Commuting, ages and outlines: US Census Bureau; commuting through Pei, Yamana, Kandula, Galanti
#   and Shaman (2021), *Nature* 598, 338-341, and ages through Altieri et al. (2020).
