"""Extinction and persistence, from the Lyapunov exponent and the full model together.

The exponent describes a small infection only, and the full model one starting point over a finite time. A verdict
needs both to agree.
"""

import math

import numpy as np

from epirepro.claims.evidence import Evidence, Paths, at_both_steps
from epirepro.claims.outcome import Estimate, Outcome, combined, decided
from epirepro.errors import UndefinedError
from epirepro.model.derived import Derived
from epirepro.model.reproduction import reproduction_number
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.claims import ExtinctionClaim, NoiseExtinctionClaim, PersistenceClaim, Verdict

#: Rates are taken before any path is this small, well above the level at which the engine holds a state.
FLOOR = 1e-200
_RATE = "growth rate of the infected"


def growth_rate(paths: Paths) -> Estimate | None:
    """The slope of the logarithm of the infected, from independent paths; None if paths reach zero at once."""
    infected = paths.infected
    if not infected[:2].any():
        raise UndefinedError("the scenario starts with no infection")
    usable = np.append((infected[1:] > FLOOR).all(axis=1), False)
    last = int(np.argmin(usable))
    first = max(1, paths.burn_in if last == len(infected) - 1 else last // 2)
    if last <= first:
        return None
    return Estimate.mean_of(np.log(infected[last] / infected[first]) / (paths.times[last] - paths.times[first]))


def judge_extinction(claim: ExtinctionClaim, scenario: Scenario, evidence: Evidence) -> Outcome:
    bound = scenario.number(claim.rate_at_most, Derived(scenario).scope()) if claim.rate_at_most else None

    def judge(fine: bool) -> Outcome:
        paths, exponent = evidence.paths(scenario, claim.t_end, fine), evidence.exponent_if_defined(scenario, fine)
        rate = growth_rate(paths)
        if rate is None or (exponent is None and not paths.infected[-1].all()):
            return _by_absorption(paths, bound)
        note = f"The infected change at the rate {rate} in the full model ({paths.window})"
        note += f", and the Lyapunov exponent is {exponent}." if exponent else "; the exponent is not defined."
        if exponent is None:
            # With no exponent, only a fall by many orders of magnitude tells extinction from a passing decline.
            fallen = (paths.infected[-1] < 1e-6 * paths.infected.max(axis=0)).all()
            verdict = decided(fallen and rate.high < 0, _holds_level(paths, paths.infected)[0] == "supported")
        else:
            grows = exponent.low > 0 and (rate.high >= 0 or _holds_level(paths, paths.infected)[0] == "supported")
            verdict = decided(exponent.high < 0 and rate.high < 0, grows)
        if bound is not None:
            rates = [rate, exponent] if exponent else [rate]
            within = decided(all(r.high <= bound for r in rates), all(r.low > bound for r in rates))
            verdict, note = combined([verdict, within]), f"{note} The claimed bound is {bound:.5g}."
        return Outcome.of(verdict, note, rate, _RATE)

    return at_both_steps(judge)


def _by_absorption(paths: Paths, bound: float | None) -> Outcome:
    share = float((paths.infected[-1] <= FLOOR).mean())
    note = f"The infection has reached zero in {share:.1%} of the paths by t = {paths.times[-1]:g}."
    if bound is not None:
        note += " Paths that reach zero have no rate to set against the bound."
    return Outcome(decided(share == 1 and bound is None, False), note, share, measure="share of paths extinct")


def _holds_level(paths: Paths, values: np.ndarray) -> tuple[Verdict, Estimate]:
    """Whether the time mean keeps more than half its level from one window to the next, and the mean itself."""
    early, late = (half.mean(axis=0) for half in paths.halves(values))
    mean = Estimate.mean_of((early + late) / 2)
    if min(early.min(), late.min()) <= FLOOR:
        return decided(False, (late <= FLOOR).mean() > 0.5), mean
    change = Estimate.mean_of(np.log(late / early))  # logarithms tame the heavy tails
    return decided(change.low > -math.log(2), change.high < -math.log(100)), mean


def judge_persistence(claim: PersistenceClaim, scenario: Scenario, evidence: Evidence) -> Outcome:
    def judge(fine: bool) -> Outcome:
        paths, exponent = evidence.paths(scenario, claim.t_end, fine), evidence.exponent_if_defined(scenario, fine)
        subjects = {text: paths.of(text) for text in claim.of} or {"the infected": paths.infected}
        levels = {name: _holds_level(paths, values) for name, values in subjects.items()}
        words = {"supported": "keeps its level", "contradicted": "dies away", "inconclusive": "may be falling"}
        note = "; ".join(
            f"{name} {words[verdict]}, with a time mean of {mean}" for name, (verdict, mean) in levels.items()
        )
        note = f"In the full model ({paths.window}), {note}."
        verdict = combined(verdict for verdict, _ in levels.values())
        name, (_, mean) = next(iter(levels.items()))
        if exponent is None:
            return Outcome.of(verdict, f"{note} The exponent is not defined.", mean, f"time mean of {name}")
        if all(_is_infected(scenario, text) for text in claim.of):
            rate = growth_rate(paths)
            dies = exponent.high < 0 and (rate is None or rate.high < 0)
            # A long trough looks like extinction, so a positive exponent overrules a fall of all the infected.
            loses_a_part = verdict == "contradicted" and _holds_level(paths, paths.infected)[0] == "supported"
            verdict = decided(verdict == "supported" and exponent.low > 0, dies or loses_a_part)
        return Outcome.of(verdict, f"The Lyapunov exponent is {exponent}. {note}", exponent, "Lyapunov exponent")

    return at_both_steps(judge)


def _is_infected(scenario: Scenario, expression: str) -> bool:
    """Whether the expression is zero when there is no infection."""
    point = np.ones((1, len(scenario.initial), 1))
    point[:, scenario.structure.select(scenario.model.infected)] = 0
    return bool(scenario.evaluate(expression, scenario.path_scope(point, np.zeros(1), Derived(scenario))) == 0)


def judge_noise_extinction(claim: NoiseExtinctionClaim, scenario: Scenario, evidence: Evidence) -> Outcome:
    """Noise causes extinction only if the disease dies out with it and would spread without it."""
    number = reproduction_number(Derived(scenario).equilibria)
    if number <= 1:
        note = f"R0 = {number:.4g} without noise, so the disease dies out anyway; this example cannot show the effect."
        return Outcome("contradicted", note, number, measure="R0")
    dies = judge_extinction(ExtinctionClaim(id=claim.id, check="extinction", t_end=claim.t_end), scenario, evidence)
    words = {"supported": "dies out", "contradicted": "still persists"}.get(dies.verdict, "may or may not die out")
    note = f"R0 = {number:.4g} without noise, and with this noise the disease {words}. {dies.note}"
    return Outcome(dies.verdict, note, number, measure="R0")
