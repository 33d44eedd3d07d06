"""The model, its rates, and the method on two towns."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from vaxbook_chapters.ma import network
from vaxbook_chapters.ma.campaign import Spectral
from vaxbook_chapters.ma.exhibits.drawing import line_panels
from vaxbook_chapters.ma.network import AGES, ASYMPTOMATIC_DAYS, ONSET, SYMPTOMATIC_DAYS, Network
from vaxbook_chapters.ma.spectral import least_radius, least_radius_sdp, radius
from vaxbook_lib.numerics import Array
from vaxbook_lib.report import Chapter, diagram, figure, say, style


def compartments() -> None:
    """Draw the flows of equation (1)."""
    boxes = {"S": (0, 1), "A": (1, 1), "Y": (2, 1), "D": (3, 1), "V": (0, 0.3), "R": (1.5, 0.3)}
    arrows = [("S", "A", r"$\lambda_i$"), ("A", "Y", r"$\epsilon$"), ("Y", "D", r"$\kappa_i$")]
    arrows += [("A", "R", ""), ("Y", "R", ""), ("S", "V", r"$\psi\,v_i$")]
    words = ["Susceptible $S_i$", "No symptoms\n$X^a_i$", "Symptoms\n$X^s_i$", "Dead"]
    labels = dict(zip(boxes, [*words, "Protected", "Recovered"], strict=True))
    caption = r"Group $i$. Both infected stages transmit. Of $v_i$ doses, a share $\psi$ protect."
    alt = """Flow diagram: susceptible people become protected or infected without symptoms; those
        recover or develop symptoms, and then recover or die."""
    figure(diagram(boxes, arrows, labels), caption, alt)


def valley(growth: pd.Series, cases: Mapping[float, Array]) -> None:
    """Draw the growth rate against town 1's share of the doses, and the `cases` at three shares."""
    fig, (left, right) = style.panels(1, 2, height=3)
    left.plot(100 * growth.index, 100 * growth, color=style.BLACK)
    left.axhline(0, color=style.GREY, linewidth=0.8)
    left.set(xlabel="Doses to town 1 (%)", ylabel="Growth rate $g$ (% a day)")
    for split, colour in zip(cases, [style.BLUE, style.PURPLE, style.VERMILION], strict=False):
        active, days = cases[split], np.arange(len(cases[split]))
        left.plot(100 * split, 100 * growth[split], "o", color=colour)
        right.semilogy(active, color=colour)
        right.semilogy(active[0] * np.exp(growth[split] * days), ":", color=colour)
        right.annotate(f" {split:.0%}", (days[-1], active[-1]), va="center")
    right.set(xlabel="Day", ylabel="Active cases (log scale)", xlim=(0, 1.2 * days[-1]))
    right.set_yticks([10, 20, 50, 100, 200], ["10", "20", "50", "100", "200"])
    right.minorticks_off()
    caption = f"""Left: growth is lowest, at {growth.min():.2%} a day, when town 1 gets
        {growth.idxmin():.0%} of the doses. Right: three splits simulated in full (solid, labelled
        by town 1's share) settle to the slope of $e^{{gt}}$ (dotted)."""
    figure(fig, caption, "A valley in the growth rate, and cases parallel to exponentials.")


def straight_lines(matrix: Array, susceptible: Array, doses: Array, efficacy: float) -> None:
    """Draw Rt as the highest of many lines, and the least t that the best `doses` reach."""
    splits, inverse = np.linspace(0, 1, 101), np.linalg.inv(matrix)
    remaining = susceptible - efficacy * doses.sum() * np.column_stack([splits, 1 - splits])
    rts = np.array([radius(matrix, w) for w in remaining])
    best = radius(matrix, susceptible - efficacy * doses)
    fig, ax = style.panels(height=3)
    for angle in np.radians(np.arange(5, 90, 10)):
        y = np.array([np.cos(angle), np.sin(angle)])
        ax.plot(100 * splits, remaining @ y**2 / (y @ inverse @ y), color=style.SKY, lw=1)
    ax.plot(100 * splits, rts, color=style.BLACK)
    ax.plot(100 * doses[0] / doses.sum(), best, "o", color=style.PURPLE)
    ax.set(xlabel="Doses to town 1 (%)", ylabel="$R_t$ after the doses")
    ax.set_ylim(best - 0.4 * np.ptp(rts), rts.max())
    caption = f"""Each $y$ in (7) gives a straight line, and $R_t$ is the highest of them all. The
        SDP (8) finds the lowest point that no line passes above: the dot, at $t$ = {best:.3f}."""
    figure(fig, caption, "A fan of straight lines whose upper edge is a valley.")


def example_si3(chapter: Chapter) -> None:
    """The supplement's worked matrix, which checks our order of groups."""
    residents = np.array([[80, 20], [100, 100]])
    mixing = network.mixing_matrix(np.array([[0.4, 0.1], [0.1, 0.4]]), residents.sum(axis=1))
    groups = pd.Index(["1a", "1b", "2a", "2b"], name="group")
    flow = pd.DataFrame(np.kron(mixing, [[20, 2], [2, 4]]) * residents.ravel(), groups, groups)
    with chapter.exhibit("example_si3", flow) as exhibit:
        exhibit.compare("matrix", 9 * flow)


def _coverage(
    efficacy: float, size: float = 2000, home: float = 800, well: float = 0.7, budget: float = 0
) -> pd.Series:
    """The best doses per resident in SI 5, given town 1. The budget defaults to 10% of people."""
    people, trips = np.array([size, 2000.0]), np.array([[8000, 200], [200, 8000]])
    past = people * [1 - well, 1 - 0.9]
    model = Network(people[:, None], trips, np.array([home, 800]), past, np.zeros(2), reporting=1)
    matrix, room = model.next_generation(model.start), model.room(model.start)
    best = least_radius(matrix, room, budget or people.sum() / 10, efficacy)
    return pd.Series(best.doses / people, ["town 1", "town 2"])


def table_s3(chapter: Chapter, efficacy: float) -> None:
    """What draws doses to a town."""
    cases = {
        "case 1": _coverage(efficacy, size=200_000, well=0.9),
        "case 2": _coverage(efficacy),
        "case 3": _coverage(efficacy, home=1000, well=0.9),
        "case 4": _coverage(efficacy, size=200_000, home=1000),
    }
    with chapter.exhibit("table_s3", pd.DataFrame(cases).T) as exhibit:
        exhibit.compare("coverage", pd.DataFrame(cases).T)


def conclude(chapter: Chapter, state: Network, spectral: Spectral) -> None:
    """Judge the method: on the counties of `state` against the SDP, and by `spectral`'s solves."""
    model = state.without_ages()
    matrix, room = model.next_generation(model.start), model.room(model.start)
    problem = (matrix, room, 0.05 * model.people.sum(), model.efficacy)
    newton, by_sdp = least_radius(*problem), least_radius_sdp(*problem, "SCS", eps=1e-6)
    sdp_radius = radius(matrix, room - model.efficacy * by_sdp)
    say(f"""On the 62 counties, without ages and at the defaults, Newton's method leaves $R_t$ =
        {newton.radius:.5f} and the SDP, solved by SCS, {sdp_radius:.5f}.""")
    checks = {
        "Table S3": chapter.holds("table_s3"),
        "The SDP and Newton's method agree on 62 counties": abs(newton.radius - sdp_radius) < 1e-4,
        "Each solve on 372 groups is proven": all(x.certified for x in spectral.solved.values()),
    }
    note = "We derive it, and reproduce the optimal doses that the paper prints."
    chapter.conclude("convex", checks, note=note)


def figure_s19(chapter: Chapter, efficacy: float) -> None:
    """Town 1's three features, varied one at a time."""
    sizes = range(2000, 10_001, 200)
    varied = {
        "minutes at home": {x: _coverage(efficacy, home=x) for x in range(0, 1441, 20)},
        "susceptible share": {x / 100: _coverage(efficacy, well=x / 100) for x in range(10, 101)},
        "residents": {x: _coverage(efficacy, size=x) for x in sizes},
        "residents (400 doses)": {x: _coverage(efficacy, size=x, budget=400) for x in sizes[::8]},
    }
    frames = {f"Town 1's {name}": pd.DataFrame(values).T for name, values in varied.items()}
    by_home, by_immunity, by_size, fixed = (x.rename_axis(name) for name, x in frames.items())
    panels = {"a": by_home, "b": by_immunity, "c": by_size, "c, another reading": fixed}
    with chapter.exhibit("fig_s19", pd.concat(frames, names=["varied", "value"])) as exhibit:
        exhibit.figure(
            line_panels({(title, "Doses per resident"): x for title, x in panels.items()}),
            "Best coverage of each town. Unless varied, each has 2,000 residents who are at home "
            "for 800 minutes, and their susceptible shares are 0.7 and 0.9.",
            "Four line charts of coverage in two towns, against the features of town 1.",
        )
        for cause, coverage in {
            "More time at home takes town 1's doses to zero (at minutes)": by_home["town 1"],
            "More immunity does too (at susceptible share)": by_immunity["town 1"].iloc[::-1],
        }.items():
            empty = coverage < 1e-4
            holds = empty.is_monotonic_increasing and empty.iloc[-1] and not empty.iloc[0]
            exhibit.claim(cause, holds, empty.idxmax())
        moved = (by_size.max() - by_size.min()).max()
        exhibit.claim("Coverage does not depend on population (within 0.01)", moved < 0.01, moved)


def rates(chapter: Chapter, model: Network) -> None:
    """The rates that follow from the paper's formulas, and its two tables of their sources."""
    kappa = pd.Series(model.death_rate[:6], pd.Index(AGES, name="Age"), name="kappa")
    by_age = pd.DataFrame({"kappa": kappa, "r_s": 1 / SYMPTOMATIC_DAYS - kappa})
    fatality, overall = network.fatality((0, 90))[0], model.without_ages().death_rate[0]
    early = {"fatality": fatality, "epsilon": ONSET, "r_a": 1 / ASYMPTOMATIC_DAYS - ONSET}
    late = {"kappa": overall, "r_s": 1 / SYMPTOMATIC_DAYS - overall}
    with chapter.exhibit("text_rates", by_age) as exhibit:
        exhibit.compare("overall", early | late)
        exhibit.compare("kappa", kappa)
        exhibit.compare("r_s", by_age.r_s)

    authors = ["Birge", "Giordano", "Bertozzi", "Bubar", "Gallo", "Bertsimas"]
    days = [[1 / 0.29, 1 / 0.29], [1 / 0.0034, 1 / 0.017], [5, 5], [3, 5], [5.1, 7.4], [10, 15]]
    periods = pd.DataFrame(days, pd.Index(authors, name="first author"), ["d_A", "d_S"])
    with chapter.exhibit("table_s1", periods) as exhibit:
        periods.loc["median"] = periods.median()
        exhibit.table(periods, ".2f", "Days without symptoms and with them.")

    with chapter.exhibit("table_s2", kappa) as exhibit:
        exhibit.compare("kappa", kappa)
