"""What a chapter's benchmark module declares: lists named RACES, GROWTH and LIMITS."""

from collections.abc import Callable
from dataclasses import dataclass

# Called once, untimed, to import and load inputs; returns the work to time, which gives the answer.
Prepare = Callable[[], Callable[[], float]]


@dataclass(frozen=True)
class Race:
    """A tuned path against a plain one, at equal answers."""

    work: str
    baseline: str
    aim: float  # the speed ratio hoped for
    plain: Prepare
    tuned: Prepare
    tolerance: float  # relative difference allowed between the two answers
    method: str
    plain_share: float = 1.0  # the part of the work that the baseline is timed on


@dataclass(frozen=True)
class Growth:
    """One job at its usual size and at ten times that."""

    work: str
    usual_size: str
    usual: Prepare
    large_size: str
    large: Prepare
    method: str  # includes the growth that the job itself needs


@dataclass(frozen=True)
class Limit:
    """One job that has no baseline, only aims of its own."""

    work: str
    prepare: Prepare
    seconds: float
    megabytes: float
    method: str
