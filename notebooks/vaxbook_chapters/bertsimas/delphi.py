"""DELPHI: the forecast of each state's epidemic, with no ages and no vaccine."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from vaxbook_lib.numerics import Array

PROGRESSION = np.log(2) / 5  # r^I, a day
DETECTION = np.log(2) / 2  # r^d, a day
DETECTED = 0.2  # share of infections that become cases


def response(t: Any, t_int: Any, steepness: Any, c: Any, t_jump: Any, sigma: Any) -> Array:
    """Return gamma(t) of equation (1), the factor on transmission; `steepness` is 1/omega."""
    restraint = 1 + 2 / np.pi * np.arctan(-(t - t_int) * steepness)
    return restraint + c * np.exp(-((t - t_jump) ** 2) / (2 * sigma**2))


def case_fatality(t: Any, initial: Any, decay: Any) -> Array:
    """Return m(t) of equation (2), deaths per case, with a floor of zero."""
    return initial * (1 + 2 / np.pi * np.arctan(-decay * t))


@dataclass(frozen=True, eq=False)
class Forecast:
    """Each state's people on the first day, and its rates on every day."""

    susceptible: Array
    exposed: Array
    infectious: Array
    dying: Array  # detected cases who will die: H + Q
    transmission: Array  # alpha gamma(t) over the population
    mortality: Array
    death_rate: Array  # r^D, a day

    def run(self) -> tuple[Array, Array]:
        """Return the cases and the deaths of each day."""
        _, _, I, dying = self._path()[:, :-1]
        return DETECTED * DETECTION * I, self.death_rate * dying

    def after(self, days: int) -> "Forecast":
        """Return the same forecast, started that many days later."""
        S, E, I, dying = self._path()[:, days]
        transmission, mortality = self.transmission[days:], self.mortality[days:]
        return Forecast(S, E, I, dying, transmission, mortality, self.death_rate)

    def _path(self) -> Array:
        path = [(self.susceptible, self.exposed, self.infectious, self.dying)]
        fatal, staying = DETECTED * DETECTION * self.mortality, 1 - self.death_rate
        for transmission, share in zip(self.transmission, fatal, strict=True):
            S, E, I, dying = path[-1]
            new, onset = np.minimum(transmission * I, 1) * S, PROGRESSION * E
            doomed = staying * dying + share * I
            path.append((S - new, E + new - onset, (1 - DETECTION) * I + onset, doomed))
        return np.array(path).swapaxes(0, 1)
