"""From any positive start, no path explodes or leaves the positive states in finite time."""

from dataclasses import replace

import sympy

from epirepro.analysis.explosion import Growth
from epirepro.claims.case import Case
from epirepro.claims.kinds import invariant
from epirepro.claims.outcome import Outcome, together
from epirepro.model.system import System
from epirepro.paper.schema.claims.behaviour import GlobalSolutionClaim, InvariantClaim
from epirepro.reasons import Reason
from epirepro.text.lists import abridged


def judge(claim: GlobalSolutionClaim, case: Case) -> Outcome:
    """No state may reach zero, by the test of a region's boundary, and no group of states may reach infinity."""
    outcomes = [_stays_positive(claim, case)]
    if outcomes[0].verdict != "contradicted":
        growth = Growth(case.derived.equilibria)
        outcomes += [_stays_finite(case, growth, group) for group in growth.groups]
    outcome = together(outcomes)
    if outcome.verdict != "supported":
        return outcome
    notes = [own.note for own in outcomes] if len(outcomes) > 1 else [outcome.note, "Its totals bound every state."]
    return replace(outcome, note=" ".join(dict.fromkeys(notes)))


def _stays_positive(claim: GlobalSolutionClaim, case: Case) -> Outcome:
    region = [f"{name} > 0" for k, name in enumerate(case.system.states) if k not in case.system.signed]
    if not region:
        return Outcome("supported", "Every state is signed.", basis="exact")
    # With a remainder, a paper means the starts within its total, and a leak counts only if its own start leads there.
    starts = None if _has_a_remainder(case.system) else "any"
    outcome = invariant.judge(InvariantClaim(id=claim.id, check="invariant", region=region, starts=starts), case)
    if outcome.reason is Reason.DEPENDS_ON_START:
        return replace(outcome, note="A state can reach zero, but no way there from the scenario's start was found.")
    if outcome.verdict != "supported":
        return outcome
    meant = "" if starts else ", from the starts that the model's totals allow"
    return replace(outcome, note=f"No state reaches zero{meant}. {outcome.note}")


def _has_a_remainder(system: System) -> bool:
    """Whether the drift holds a total less some states, as 1 - S - I, which may stand for a state that was left out."""
    for total in set().union(*(rate.atoms(sympy.Add) for rate in system.drift)):
        states = total.free_symbols & set(system.x)
        if states and all(total.diff(state) == -1 for state in states) and total + sum(states) != 0:
            return True
    return False


def _stays_finite(case: Case, growth: Growth, group: list[int]) -> Outcome:
    """Rule an explosion out by a Lyapunov function, decide by Feller's test, or else find a start that explodes."""
    names = abridged([case.system.states[k] for k in group], 6, " + ")
    if growth.is_bounded(group):
        note = "None explodes: far out, the logarithm of a total of the states has a drift with an upper bound."
        return Outcome("supported", note, basis="numerical")
    explodes = growth.explodes_by_feller(group)
    if explodes is not None:
        note = f"By Feller's test {names} {'can reach' if explodes else 'does not reach'} infinity in finite time."
        return Outcome("contradicted" if explodes else "supported", note, basis="numerical")
    start = growth.exploding_start(group)
    if start is None:
        note = f"No total of {names} was found that grows at a bounded rate, and no start from which it explodes."
        return Outcome("inconclusive", note, basis="numerical", reason=Reason.NO_METHOD)
    listed = abridged([f"{name} = {value:.4g}" for name, value in zip(case.system.states, start, strict=True)], 8)
    note = f"From {listed} the drift takes {names} to infinity in finite time"
    note += ", and so much faster than the noise that paths can follow it." if case.is_random else "."
    return Outcome("contradicted", note, basis="numerical")
