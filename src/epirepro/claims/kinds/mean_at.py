"""The mean of an expression at a given time, from the scenario's start."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

import numpy as np

from epirepro.claims.outcome import STAGES, Estimate, Outcome
from epirepro.claims.target import ValueClaim
from epirepro.errors import UndefinedError
from epirepro.paper.schema.types import Positive

if TYPE_CHECKING:
    from epirepro.claims.case import Case
    from epirepro.claims.observable import Observable


_FIRST_PATHS, _GROWTH = 2048, 4
#: The longer step, as a share of the fastest time scale, and the fewest steps.
_STEP_SHARE, _FEWEST_STEPS = 0.2, 16


class MeanAtClaim(ValueClaim):
    check: Literal["mean_at"]
    at: Positive

    def judge(self, case: Case) -> Outcome:
        observable, target = case.observable(self.of), self.target(case)
        note = f"The values of {self.of} are too heavy-tailed for any average, or all alike, as for a very rare event."
        outcome = Outcome("inconclusive", note, basis="simulated")
        for estimate, basis, how, scale in self._by_ode(case, observable) or self._by_paths(case, observable):
            verdict = target.verdict(estimate, basis, scale)
            note = f"The mean of {self.of} at t = {self.at:g} is {estimate} ({how}); {target}."
            outcome = Outcome.of(verdict, note, estimate, f"mean of {self.of} at t = {self.at:g}", basis)
            if verdict != "inconclusive":
                break
        return outcome

    def _by_ode(self, case: Case, observable: Observable) -> list[tuple[Estimate, str, str, float]]:
        """Without noise; or where the drift and the expression are linear, so that the mean follows the ODE."""
        from epirepro.analysis.stationary.moments import can_go_negative
        from epirepro.analysis.stationary.subsystem import Subsystem
        from epirepro.model.algebra import is_affine
        from epirepro.ode.solver import negative_part, solve_ode

        system, part = case.system, Subsystem(case.derived.equilibria, case.scenario.initial, (), observable.states)
        parts = [observable.expression, *(system.drift[k] for k in part.states)]
        is_linear = (
            not system.extras and case.model.ode is system.field and all(is_affine(one, system.x) for one in parts)
        )
        # Noise that grows faster than its state may make a strict local martingale, whose mean does not follow the ODE.
        near, far = (np.abs(np.nan_to_num(part.noise(part.points(4) * size))).max(initial=0) for size in (1e4, 1e8))
        if case.is_noisy and not (is_linear and far <= 2e4 * near and not can_go_negative(part)):
            return []
        times = np.linspace(0, self.at, 201)
        path = solve_ode(case.model, case.p, case.scenario.initial, times, 1e-10)
        if negative := negative_part(case.model, times, path):
            raise UndefinedError(negative)
        value, how = (
            float(observable.finite(path[-1], self.at)),
            "the mean follows the ODE" if case.is_noisy else "from the ODE",
        )
        return [(Estimate(value, 0), "numerical", how, float(np.nan_to_num(np.abs(observable(path.T, times))).mean()))]

    def _by_paths(self, case: Case, observable: Observable) -> Iterator[tuple[Estimate, str, str, float]]:
        """Half of the paths take a step, and the others half of it."""
        from epirepro.analysis.stationary.moments import can_go_negative
        from epirepro.analysis.stationary.subsystem import Subsystem
        from epirepro.claims.behaviour.means import hill
        from epirepro.claims.sampling.mixing import BUDGET, extrapolated, order_of
        from epirepro.simulation.engine import Run
        from epirepro.simulation.ensemble import run_ensemble
        from epirepro.simulation.grid import Grid
        from epirepro.simulation.streams import stream_key
        from epirepro.simulation.time_scales import pace_of

        system, start, evidence = case.system, case.scenario.initial, case.evidence
        part = Subsystem(case.derived.equilibria, start, (), observable.states)
        step = min(_STEP_SHARE / (pace_of(case.model, case.p, start, self.at) or 1e-300), self.at / _FEWEST_STEPS)
        grid = Grid.over(self.at, step / (1 if order_of(case) == 2 else 8), 0, 1).with_breaks(system, case.p)
        most = BUDGET * (8 if evidence.thorough else 1) / (3 * len(start) * (grid.steps + 150))
        values = np.empty((2, 0))
        for stage in range(STAGES):
            count, ends = (
                max(min(_FIRST_PATHS // 2 * _GROWTH**stage, int(most) - values.shape[1]), 64 * (not stage)),
                [],
            )
            if count < values.shape[1] / 2:
                return
            for half, own in enumerate((grid, grid.halved())):
                key = stream_key(evidence.seed, case.scenario.name, "mean at", self.at, stage, half)
                ensemble = run_ensemble(Run(system, case.p, start, own, key), range(count), 0, evidence.threads)
                if ensemble.clipped[part.states].any() and can_go_negative(part):
                    raise UndefinedError("the equations take paths below zero, so the mean rests on the boundary rule")
                ends.append(np.broadcast_to(observable.finite(ensemble.final.T, self.at), count))
            values = np.hstack([values, ends])
            # A rare event may not have been seen yet, and a heavy tail needs many paths to show its index.
            if np.ptp(values) and (hill(values.ravel()).value > 2 or len(np.unique(values)) < 10):
                yield (
                    extrapolated(values.ravel(), order_of(case)),
                    "simulated",
                    f"{values.size:,} paths",
                    float(np.abs(values).mean()),
                )
