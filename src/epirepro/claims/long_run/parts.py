"""The part of the model that decides an observable's long run, in each place where paths can end up."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from epirepro.analysis.stationary.moments import can_go_negative
from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.claims.case import Case
from epirepro.claims.sampling.mixing import LongRun, Window
from epirepro.errors import UndefinedError
from epirepro.model.noises import kinds_of
from epirepro.model.strains import Support


@dataclass(frozen=True)
class Part:
    subsystem: Subsystem
    #: The infected states that persist.
    support: Support
    #: Whether the long run depends on the start, so that only the scenario's own counts.
    own_start: bool = False
    far: np.ndarray | None = None
    collapses: bool = False

    def long_run(self, case: Case) -> LongRun:
        return LongRun.of(case, self.subsystem, self.own_start, self.far)

    def is_rough(self, case: Case) -> bool:
        return bool(kinds_of(case.system).rough)

    def attracting_end(self) -> np.ndarray | None:
        """The state that a diffusion in one dimension tends to, if it tends to an end of its interval."""
        lines = self.subsystem.lines or []
        for own, other in [lines[0].diffusion.ends, lines[0].diffusion.ends[::-1]] if len(lines) == 1 else []:
            is_alone = other.attracts is False or other.speed_is_integrable
            if own.attracts and not own.speed_is_integrable and is_alone and np.isfinite(own.at):
                return lines[0].at(np.array([own.at]))[:, 0]
        return None

    def require_no_clipping(self, case: Case, window: Window) -> None:
        if window.clipped and can_go_negative(self.subsystem):
            raise UndefinedError(
                "paths reach zero and the equations take them further, so the outcome rests on the boundary rule"
            )

    def not_mixed(self, case: Case) -> str:
        *_, last = self.long_run(case)
        more = "" if case.evidence.thorough else "; `thorough` allows eight times the work"
        return f"the paths had not mixed when the budget was spent, at t = {last.times[-1]:.3g}{more}"


def parts_of(case: Case, states: Iterable[int]) -> list[Part]:
    """One part for each destiny; or, where those are not known, one that starts as the scenario does."""
    equilibria, fate, states = case.equilibria, case.fate, list(states)
    start = equilibria.scenario.initial
    seeded = set(equilibria.strains.closure(k for k in equilibria.infected if start[k] > 0))
    if equilibria.infected and not seeded and fate.exponent:  # there is no infection to begin with
        from epirepro.claims.long_run.methods import destiny_at

        destinies = [destiny_at(case, equilibria.disease_free)]
    elif fate.exponent and len(seeded) < len(equilibria.infected):
        destinies = []
    else:
        destinies = fate.destinies
    is_apart = not case.system.ancestors(states) & set(equilibria.infected)  # the infection has no say in it
    if is_apart and not all(destiny.is_certain for destiny in destinies) and all(d.base.any() for d in destinies):
        destinies = []
    if not all(destiny.is_certain for destiny in destinies):
        raise UndefinedError(f"it is not certain where the paths end up. {fate.note.rstrip('.')}")
    if fate.collapses:  # ratios may go on, among the few who are left
        return [Part(Subsystem(equilibria, start, (), states), (), own_start=True, collapses=True)]
    if destinies and case.is_isolated:
        parts = []
        for destiny in destinies:
            base = np.where(np.isin(np.arange(len(start)), list(destiny.zero)), 0, destiny.base)
            parts.append(Part(Subsystem(equilibria, base, destiny.zero, states), destiny.support))
        return [_without_counters(case, part) for part in parts]
    if len(destinies) == 1 and set(states) <= destinies[0].zero:
        return [Part(Subsystem(equilibria, destinies[0].base, destinies[0].zero, states), ())]
    alone = Subsystem(equilibria, start, (), states)
    if is_apart:
        points = [point for point in equilibria.with_support(()) if point.stability == "stable"]
        free = Subsystem(equilibria, points[0].state if points else start, (), states)
        is_held = len(points) > 0 or free.lines is not None or (free.rates.real < 0).all()
        return [_without_counters(case, Part(free, (), own_start=not is_held))]
    if not destinies and not fate.can_simulate and not fate.exponent:
        raise UndefinedError(fate.note[0].lower() + fate.note[1:].rstrip("."))
    return [Part(alone, (), own_start=True)]


def _without_counters(case: Case, part: Part) -> Part:
    """What a counter has added up depends on the start, if it stops at all."""
    system, states = case.system, part.subsystem.states
    counters = [
        k
        for k in states
        if k in case.equilibria.counters and not any(g.has(system.x[k]) for g in system.diffusion[k].values())
    ]
    return Part(part.subsystem, part.support, own_start=True) if counters else part
