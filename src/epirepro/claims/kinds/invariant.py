"""Paths never leave a region."""

from functools import partial

import numpy as np

from epirepro.claims.case import Case
from epirepro.claims.kinds.behaviour import unless_paths_object
from epirepro.claims.outcome import Outcome
from epirepro.claims.regions.boundary import Boundary, Leak
from epirepro.claims.regions.steering import can_be_steered_out
from epirepro.claims.sampling.horizon import plain_paths
from epirepro.errors import UndefinedError
from epirepro.expressions.parser import parse_comparison
from epirepro.numerics.tolerances import NEGLIGIBLE
from epirepro.paper.schema.claims.behaviour import InvariantClaim
from epirepro.reasons import Reason

_MEASURE = "share of paths that leave"
#: A simulated path counts as outside only beyond this share of the sides, which the step could not explain.
_CLEARLY = 0.02
_PATHS = 64
#: Paths that leave are run again with a step this many times shorter.
_FINER = 16
#: A far excursion under strong noise can overshoot at any step, so fewer paths than this show nothing.
_FEWEST_LEAVING = 3


def judge(claim: InvariantClaim, whole: Case) -> Outcome:
    """Examine the region's boundary, in the part of the model that its conditions name. Plain paths may then object."""
    sides = [side for text in claim.region for side in parse_comparison(text).sides]
    case = whole.about(k for side in sides for k in whole.observable(side).states)
    if claim.system == "ode":
        case = case.without_noise
    return unless_paths_object(case, _by_the_boundary(claim, case), partial(_objection, claim))


def _by_the_boundary(claim: InvariantClaim, case: Case) -> Outcome:
    """Support the region if its boundary has no leak. A leak refutes it only if the starts meant can get there."""
    boundary = Boundary(case, claim.region, claim.starts == "any")
    if not boundary.holds_the_start and claim.starts != "any":
        raise UndefinedError("the scenario starts outside the region")
    leak, examined = boundary.leak()
    if leak is None:
        note = "The region holds every state that the model's totals and signs allow."
        if examined:
            note = f"At {examined} points of its boundary the drift does not point out"
            note += ", and nothing random crosses it." if case.is_random else "."
        return Outcome("supported", note, basis="numerical")
    found = _described(case, boundary, leak)
    # With delays the leak may need a past that the model's own histories never have.
    if claim.starts == "any" and not case.system.lags:
        return Outcome("contradicted", f"{found}.", basis="numerical")
    from_the_start = _with_noise if case.is_random else _without_noise
    if outcome := from_the_start(claim, case, boundary, leak):
        return outcome
    note = f"{found}, but no way there from the scenario's start was found."
    if not claim.starts:
        note += " `starts: any` or `starts: own` says which starts are meant."
    reason = Reason.NO_METHOD if claim.starts else Reason.DEPENDS_ON_START
    return Outcome("inconclusive", note, basis="numerical", reason=reason)


def _described(case: Case, boundary: Boundary, leak: Leak) -> str:
    """A clause on where the leak is and what causes it, with the first eight states."""
    pairs = zip(case.system.states[:8], np.round(leak.point, 12), strict=False)
    point, condition = ", ".join(f"{name} = {value:.4g}" for name, value in pairs), boundary.texts[leak.condition]
    if leak.cause == "jump":
        return f"From {point} a jump breaks {condition}"
    return f"The {leak.cause} {'crosses' if leak.crosses else 'reaches'} the boundary of {condition} at {point}"


def _without_noise(claim: InvariantClaim, case: Case, boundary: Boundary, leak: Leak) -> Outcome | None:
    """The outcome from the one solution that starts as the scenario does, if that decides the claim."""
    departure = boundary.exit_of_the_ode(_horizon(claim, case)) if boundary.holds_the_start else None
    if departure:
        condition, time = departure
        note = f"The ODE's solution breaks {boundary.texts[condition]}, first at t = {time:.4g}."
        return Outcome("contradicted", note, basis="numerical")
    if claim.starts == "own" and leak.crosses:
        return Outcome("supported", "The ODE's solution from the scenario's start stays inside.", basis="numerical")
    return None


def _with_noise(claim: InvariantClaim, case: Case, boundary: Boundary, leak: Leak) -> Outcome | None:
    """The outcome if a steered course or a plain path leads out from the scenario's start."""
    found = _described(case, boundary, leak)
    if not case.system.lags and can_be_steered_out(case, boundary, leak):
        note = f"{found}, and paths can get out from the scenario's start."
        return Outcome("contradicted", note, basis="numerical")
    if share := _share_that_leaves(claim, case):
        note = f"{found}, and {share:.0%} of {_PATHS} paths leave the region."
        return Outcome("contradicted", note, share, measure=_MEASURE, basis="simulated")
    return None


def _horizon(claim: InvariantClaim, case: Case) -> float:
    return claim.t_end or case.scenario.settings.t_end or 1.0


def _share_that_leaves(claim: InvariantClaim, case: Case) -> float:
    """The share of plain paths that leave. A long step under strong noise can overshoot, so a short one must agree."""
    boundary, floor = Boundary(case, claim.region), NEGLIGIBLE * case.derived.equilibria.region.scale

    def share(finer: int) -> float:
        paths = plain_paths(case, _horizon(claim, case), _PATHS, finer)
        if paths is None:
            return 0.0
        leaves = boundary.broken(paths.times[:, None], paths.states, _CLEARLY, floor).any(axis=(0, 1))
        return float(leaves.mean()) if leaves.sum() >= _FEWEST_LEAVING else 0.0

    return share(_FINER) if boundary.holds_the_start and share(1) else 0.0


def _objection(claim: InvariantClaim, case: Case, outcome: Outcome) -> str | None:
    share = _share_that_leaves(claim, case) if outcome.verdict == "supported" else 0
    return f"{share:.0%} of {_PATHS} paths leave the region" if share else None
