"""A system with jumps, regimes or delays as the schemes see it: a diffusion, between one event and the next."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
import sympy

from epirepro.compiled.program import Slot
from epirepro.errors import InputError, UndefinedError
from epirepro.model.algebra import TIME, ZERO, Expr
from epirepro.model.coefficients import rate_of
from epirepro.model.field import Field
from epirepro.model.system import Jump, System
from epirepro.numerics.laws import quantile
from epirepro.simulation.kernel import event_layout as ev
from epirepro.simulation.kernel.layout import CLOCKS, RESULT
from epirepro.simulation.kernel.program import END_TIME, OWN_STEP, START_TIME, STEP_SIZE, StepProgram
from epirepro.simulation.schemes.base import Step, now


@dataclass(frozen=True, eq=False)
class InterEventSystem:
    """The diffusion between events. Its parameters are the rows of `event_layout`, the model's, then compensators."""

    whole: System
    system: System
    #: Each compensator is the rate of a jump, by its number, times the mean of a function of its mark, in one regime.
    compensators: tuple[tuple[int, int, Field], ...]

    def rows(self, p: np.ndarray, regime: int) -> np.ndarray:
        """The system's parameters (parameter, …) at the start, from the model's."""
        whole, events = self.whole, self.whole.events(p)
        rows = np.zeros((len(self.system.p), *p.shape[1:]))
        rows[ev.REGIME] = regime
        if whole.indicators:
            rows[ev.CLOCKS + regime] = 1
        # A jump that has not fired is multiplied by zero, so its mark must give a number.
        for k, jump in enumerate(whole.jumps):
            if jump.law:
                median = quantile(jump.law, list(events[regime, k, 1:]), np.float64(0))
                rows[ev.CLOCKS + len(whole.indicators) + 2 * k + 1] = median  # after the row that says it has fired
        rows[self.constant : self.constant + len(p)] = p
        for row, (k, own, function) in enumerate(self.compensators, self.constant + len(p)):
            rows[row] = rate_of(whole.jumps[k].law, events[own, k], lambda mark: _at(function, mark, p))  # noqa: B023
            if not np.isfinite(rows[row]).all():
                raise UndefinedError(f"the jumps '{whole.jumps[k].name}' have no finite mean, to be compensated by")
        return rows

    @property
    def constant(self) -> int:
        """The first of the parameters that stay as they are along a path."""
        return len(self.system.p) - len(self.whole.p) - len(self.compensators)

    def on_own_clocks(self, step: Step, own_parameters: bool) -> Step:
        """The step, with each path's own times and lengths in place of the block's, and with a program for the jumps.

        Unless the paths have `own_parameters`, the constant ones are read from the shared array.
        """
        clocks = self.system.p
        for program in filter(None, (step.noise, step.flow)):
            self._read_clocks(program, {START_TIME: ev.NOISE_TIME, STEP_SIZE: ev.NOISE_SPAN})
        if step.drift:
            self._read_clocks(step.drift, {START_TIME: ev.DRIFT_START, END_TIME: ev.DRIFT_END})
            length = {OWN_STEP: OWN_STEP * clocks[ev.DRIFT_SPAN]}  # the loop then asks for shares of the span
            step.drift.assignments = [(target, value.xreplace(length)) for target, value in step.drift.assignments]
        step = replace(step, jump=self._jump_program() if self.whole.jumps else None)
        shared = () if own_parameters else self.system.p[self.constant :]
        for program in filter(None, (step.drift, step.noise, step.flow, step.jump)):
            program.slots |= {symbol: Slot("p", CLOCKS + k) for k, symbol in enumerate(shared)}
        return step

    def _read_clocks(self, program: StepProgram, rows: dict[Expr, int]) -> None:
        """Make the program read each of these symbols from the row of a path's own clock."""
        program.slots |= {symbol: program.slots[self.system.p[row]] for symbol, row in rows.items()}

    def _jump_program(self) -> StepProgram:
        """The program that adds to each state the sizes of the jumps that have fired."""
        program, states = StepProgram(self.system), list(self.system.x)
        for k, jump in enumerate(self.whole.jumps):
            for state, size in jump.sizes.items():
                states[state] += _fired(k) * now(size)
        program.store(RESULT, states)
        self._read_clocks(program, {START_TIME: ev.NOISE_TIME})
        return program


def _at(function: Field, mark: Any, p: np.ndarray) -> np.ndarray:
    """A function of a mark and the parameters, at marks that broadcast against the parameters' points."""
    marks = np.broadcast_to(mark, np.broadcast_shapes(np.shape(mark), p.shape[1:]))
    return np.asarray(function(0, marks[None], p)[0])


def _fired(jump: int) -> Expr:
    return sympy.Symbol(f"fired{jump}")


@cache
def inter_event_system(system: System) -> InterEventSystem:
    """The diffusion that the states follow between events, in which all else has become a parameter.

    Those are the clocks, the regime, the jumps that fire and their marks, the lagged states, and the means that
    compensated jumps take off the drift.
    """
    drift, means = list(system.drift), dict[tuple[int, Expr], Expr]()
    compensators: list[tuple[int, int, Field]] = []
    moving = {*system.x, TIME, *(lag.symbol for lag in system.lags)}
    # A size is a sum of random parts times factors. Each part's mean becomes one parameter for each regime.
    for k, jump in enumerate(system.jumps):
        if not jump.compensated:
            continue
        for state, size in jump.sizes.items():
            for random, factor in _separated(size, jump, moving).items():
                if (k, random) not in means:
                    means[k, random] = ZERO
                    for regime, indicator in enumerate(system.indicators or [1]):
                        means[k, random] += indicator * sympy.Symbol(f"compensator{len(compensators)}")
                        compensators.append(
                            (k, regime, Field([system.in_regime(random, regime)], [jump.mark], system.p))
                        )
                drift[state] -= means[k, random] * factor
    at_end = tuple((lag.symbol, sympy.Symbol(f"{lag.symbol}_at_end")) for lag in system.lags)
    p = (
        *sympy.symbols(f"clock0:{ev.CLOCKS}"),
        *system.indicators,
        *(symbol for k, jump in enumerate(system.jumps) for symbol in (_fired(k), jump.mark)),
        *(symbol for pair in at_end for symbol in pair),
        *system.p,
        *(sympy.Symbol(f"compensator{k}") for k in range(len(compensators))),
    )
    plain = System(system.states, system.x, p, tuple(drift), system.diffusion, system.noises, system.signed)
    return InterEventSystem(system, replace(plain, own_parameters=True, at_end=at_end), tuple(compensators))


def _separated(size: Expr, jump: Jump, moving: set[Expr]) -> dict[Expr, Expr]:
    """The size as a sum of products, each of a function of the mark (the key) and a factor without it."""
    if not size.has(jump.mark):
        return {sympy.S.One: size}
    if not size.free_symbols & moving:
        return {size: sympy.S.One}
    total: dict[Expr, Expr] = defaultdict(lambda: ZERO)
    if size.is_Add:
        for part in size.args:
            for random, factor in _separated(part, jump, moving).items():
                total[random] += factor
        return total
    if size.is_Mul or (size.is_Pow and size.exp.is_Integer and size.exp > 1):
        first, rest = size.as_two_terms() if size.is_Mul else (size.base, size.base ** (size.exp - 1))
        for random, factor in _separated(first, jump, moving).items():
            for other_random, other_factor in _separated(rest, jump, moving).items():
                total[random * other_random] += factor * other_factor
        return total
    raise InputError(
        f"the jumps '{jump.name}' cannot be compensated, because their size does not split into products of a function "
        "of the mark and one of the states, as u*I does; set 'compensated: false' and subtract their mean in the drift"
    )
