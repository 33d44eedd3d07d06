"""Rao's model, with what a real vaccine and a real epidemic add. The defaults add nothing.

A state has the axes: stage (S, then E if there is a latent period, then I); kind (the unprotected,
then the protected if they can be infected); any batch; group.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from math import ceil
from typing import Any

import numpy as np

from vaxbook_chapters.rao.model import STEP, Model
from vaxbook_lib.errors import UserError
from vaxbook_lib.numerics import Array, rk4

_SHORTEST_LATENCY = 0.25  # days; the simulator's steps shrink in proportion


@dataclass(frozen=True, eq=False)
class Epidemic(Model):
    """A dose takes in the share `efficacy` of the susceptible, who then cannot die."""

    immune: Any = 0.0  # share immune on day 0, of all groups or of each
    infection_blocking: float = 1.0  # share of their risk of infection that the protected lose
    latent_days: float = 0.0  # mean time from infection to being infectious
    protection_delay_days: float = 0.0  # a dose protects those still uninfected this long after
    reopen_day: int = 0  # 0 is never
    reopen_reproduction_number: float = 0.0  # what day 0 would have had at the later contacts
    imported_risk: float = 0.0  # added to every group's daily force of infection
    already_vaccinated: Any = 0.0  # share of each group, spread over immune and susceptible alike
    initial_exposed: float = 0.0  # share of each group in the latent period on day 0

    def __post_init__(self) -> None:
        if np.max(self.immune) + self.initial_infected + self.initial_exposed >= 1:
            name = "immune_by_age" if np.ndim(self.immune) else "immune"
            raise UserError(f"{name} and initial_infected leave nobody susceptible: lower either.")
        if bool(self.reopen_day) != bool(self.reopen_reproduction_number):
            raise UserError("Set both reopen_day and reopen_reproduction_number, or neither.")
        if 0 < self.latent_days < _SHORTEST_LATENCY:
            raise UserError(f"latent_days must be 0, or at least {_SHORTEST_LATENCY}.")
        if self.initial_exposed and not self.latent_days:
            raise UserError("initial_exposed needs latent_days above 0.")

    @classmethod
    def like(cls, model: Model, **changes: Any) -> "Epidemic":
        """Return a model as an `Epidemic`, with any changes."""
        if isinstance(model, cls) and not changes:
            return model
        return cls(**{field.name: getattr(model, field.name) for field in fields(model)} | changes)

    def start(self) -> Array:
        """Return those never infected, whether vaccinated or not, and the infectious, on day 0."""
        return np.array([self._uninfected * self.shares, self.initial_infected * self.shares])

    def reproduction_number(self, S: Array | None = None) -> float:
        """Return the effective reproduction number on day 0, or with the susceptible shares S."""
        return super().reproduction_number(self._open(self._first_state()) if S is None else S)

    def at(self, numbers: Array | float) -> "Epidemic":
        """Return the model at another reproduction number, or a batch at an array of them."""
        return replace(self, beta=np.multiply.outer(numbers, self.with_reproduction_number(1).beta))

    @property
    def _uninfected(self) -> Any:
        return 1 - self.immune - self.initial_infected - self.initial_exposed

    @property
    def _exposure(self) -> Array:
        """The share of the risk of infection that is left to each kind."""
        return np.array([1, 1 - self.infection_blocking] if self.infection_blocking < 1 else [1])

    def _first_state(self) -> Array:
        S, I = self.start()
        stages = [S, self.initial_exposed * self.shares, I] if self.latent_days else [S, I]
        state = np.zeros((len(stages), len(self._exposure), len(S)))
        state[:, 0] = stages
        return self._protect(state, self.efficacy * self.already_vaccinated * S)

    def _protect(self, state: Array, people: Array) -> Array:
        after, moved = state.copy(), np.minimum(people, state[0, 0])
        after[0, 0] -= moved
        after[0, 1:] += moved
        return after

    def _open(self, state: Array) -> Array:
        """The susceptible, with the protected counted by the risk that is left to them."""
        return np.einsum("k,k...", self._exposure, state[0])

    def _on(self, day: float) -> "Epidemic":
        return self._reopened if 0 < self.reopen_day <= day else self

    @cached_property
    def _reopened(self) -> "Epidemic":
        matrices = self.next_generation(self._open(self._first_state()))
        before = np.abs(np.linalg.eigvals(matrices)).max(axis=-1)[..., None, None]
        if not before.all():
            raise UserError("reopen_day scales transmission, so reproduction_number cannot be 0.")
        return replace(self, beta=self.beta * (self.reopen_reproduction_number / before))


class _Equations:
    """People leave each stage for the next at some rate. Only the risk of infection varies.

    To save NumPy calls, states have the batch and the groups on one axis, in Fortran order. Within
    a step the kinds join that axis too, so that each stage is one row.
    """

    def __init__(self, model: Epidemic, shape: tuple[int, ...]) -> None:
        def row(values: Array | float) -> Array:
            return np.tile(np.full(shape, values).ravel("F"), len(exposure))

        exposure, latent = model._exposure, [model.latent_days] if model.latent_days else []
        ends = [*(row(1 / days) for days in latent), row(1 / model.durations)]
        self.rates = np.array([row(0.0), *ends])
        self.chain = np.eye(len(self.rates), k=-1) - np.eye(len(self.rates))
        self.model, self.imported = model, model.imported_risk * exposure.repeat(np.prod(shape))
        most_risk = (model.beta @ model.shares).max() + model.imported_risk
        self.fastest = max(most_risk, self.rates.max())
        # A batch of reproduction numbers has multiples of one matrix, and needs only one product.
        sizes, n = model.beta.sum(axis=(-2, -1))[..., None], shape[-1]
        unit = model.beta.reshape(-1, n, n).sum(axis=0) / (sizes.sum() or 1)
        if (np.abs(sizes[..., None] * unit - model.beta) > 1e-12 * model.beta).any():
            sizes, unit = 1.0, np.full((*shape, n), model.beta).reshape(-1, n, n, order="F")
        mixing = np.kron(np.outer(exposure, np.ones_like(exposure)), unit)
        self.mixing = mixing if mixing.ndim == 2 else mixing.transpose(1, 2, 0).copy()
        self.sizes = row(sizes)

    def times(self, matrix: Array, row: Array) -> Array:
        """Multiply a row by each setting's matrix of transmission, or by its transpose."""
        columns = row.reshape(len(matrix), -1)
        if matrix.ndim > 2:
            return np.einsum("ijb,jb->ib", matrix, columns).ravel()
        return matrix.dot(columns).ravel() * self.sizes

    def flows(self, state: Array) -> Array:
        """Return the state's rate of change, and leave its risk of infection in `rates`."""
        self.rates[0] = self.times(self.mixing, state[-1])
        if self.model.imported_risk:
            self.rates[0] += self.imported
        return self.chain.dot(self.rates * state)

    def advance(self, state: Array, days: float) -> tuple[Array, Array, Array]:
        """Return a later state, and for the unprotected the cases ended and the share spared."""
        before, size = state.reshape(len(state), -1), state.shape[-1]
        after = rk4(self.flows, before, days, max(1, ceil(days * self.fastest / STEP)))
        ended = (before - after).sum(axis=0)
        # Infections that ended, times their duration, are the integral of I over the step.
        hazard = self.times(self.mixing, ended / self.rates[-1]) + self.imported * days
        return after.reshape(state.shape), ended[:size], np.exp(-hazard[:size])

    def retreat(self, state: Array, harms: Array, days: float, costs: Array, extra: Array) -> Array:
        """Take the harm of one more person in each part of the state back in time.

        Leaving a stage `costs` something at once, and a unit of risk does `extra` harm.
        """
        stages, onward = len(state), self.mixing.swapaxes(0, 1)
        costs, extra = costs.reshape(stages, -1), extra.ravel()

        def backward(both: Array) -> Array:
            state, leaving = both[:stages], self.chain.T.dot(both[stages:]) + costs
            change = np.concatenate([-self.flows(state), self.rates * leaving])
            change[-1] += self.times(onward, state[0] * leaving[0] + extra)
            return change

        steps = ceil(days * self.fastest * (2 if stages > 2 else 1))
        end = np.concatenate([state, harms]).reshape(2 * stages, -1)
        return rk4(backward, end, days, steps)[stages:].reshape(state.shape)
