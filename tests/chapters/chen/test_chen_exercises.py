"""Each self-check passes a right answer, and hints at a plausible wrong one."""

import numpy as np

from vaxbook_chapters.chen import exercises, optimise, policies
from vaxbook_chapters.chen.model import Goal, Model, simulate
from vaxbook_lib.numerics import fill_by_priority

SUPPLY = np.full(84, 10_000.0)


def not_yet(feedback):
    return not feedback and "Not yet" in feedback.text


def test_offers():
    assert exercises.check_offers(4002, 3488)
    assert not_yet(exercises.check_offers(3488, 4002))
    assert not_yet(exercises.check_offers(4002, (80_000, 3488)))


def test_worth():
    plan = simulate(Model(), SUPPLY, policies.myopic).doses
    trials = np.tile(plan[:, None], (1, 3, 1))
    trials[40, [1, 2], [0, 1]] += 1  # one more dose for a child, and for a young adult
    trials[41:] = np.maximum(trials[41:] - 1, 0)  # so that no group runs out
    cases = simulate(Model(), SUPPLY + 1, policies.follow(trials)).cases.sum((0, 2))
    child, adult = cases[0] - cases[1:]
    assert exercises.check_worth(adult / child)
    assert all(not_yet(exercises.check_worth(ratio)) for ratio in (child / adult, 1, "2"))


def test_policy(monkeypatch):
    best = optimise.best_plan(Model(), SUPPLY, Goal(cases=1))
    monkeypatch.setattr(optimise, "best_plan", lambda *problem: best)  # solve it only once

    def by_cases(day):
        return fill_by_priority(day.supply, day.state.S, day.force * day.model.ascertainment)

    def careless(day):
        day.model.ascertainment[:] = 0
        return policies.myopic(day)

    assert exercises.check_policy(by_cases)
    assert not_yet(exercises.check_policy(careless))
    assert not_yet(exercises.check_policy(policies.death_weighted))
    assert not_yet(exercises.check_policy(lambda day: day.state.S))


def test_untested():
    def deaths(among_those_waiting):
        waiting = Model().sizes

        def working(day):
            doses = fill_by_priority(day.supply, waiting, range(5))
            chance = day.state.S / np.maximum(waiting if among_those_waiting else Model().sizes, 1)
            waiting[:] -= doses
            return doses * chance

        return simulate(Model(), SUPPLY, working).deaths.sum()

    assert exercises.check_untested(deaths(True))
    assert not_yet(exercises.check_untested(deaths(False)))
