"""The ODE tends to an equilibrium from every positive start."""

import math

from epirepro.analysis.equilibria import Equilibrium
from epirepro.claims.case import Case
from epirepro.claims.kinds.behaviour import part_about, unless_paths_object
from epirepro.claims.long_run.attractors import Attractors, attractors_of, described
from epirepro.claims.outcome import Outcome
from epirepro.numerics.spectrum import Spectrum
from epirepro.paper.schema.claims.behaviour import ConvergenceClaim


def judge(claim: ConvergenceClaim, whole: Case) -> Outcome:
    """Judge the claim on the model without noise, by its equilibria and by the ODE from many starts."""
    case = part_about(whole).without_noise
    if case.scenario.model.freeze_at is not None:  # paths do not follow frozen rates, so they have no say
        return _by_attractors(claim, Attractors(case.derived.equilibria))
    return unless_paths_object(case, _by_attractors(claim, attractors_of(case)))


def _by_attractors(claim: ConvergenceClaim, attractors: Attractors) -> Outcome:
    """Refute convergence by local stability or by a start that ends elsewhere; support it if every start agrees."""
    equilibria, name = attractors.equilibria, claim.to.replace("_", "-")
    points = [] if attractors.period else [e for e in equilibria.every if equilibria.kind_of(e.support) == claim.to]
    best = min(points, key=lambda point: point.growth_rate, default=None)
    top = best.growth_rate if best and best.growth_rate and math.isfinite(best.growth_rate) else None
    measure = "largest real part of an eigenvalue"
    if refutation := _by_stability(claim, attractors, best) or _by_survey(claim, attractors):
        return Outcome("contradicted", refutation, top, measure=measure, basis="numerical")
    is_stable, survey = best is not None and best.stability == "stable", attractors.survey
    lead = f"The {name} equilibrium is locally stable, and no other is." if is_stable else ""
    if survey.unsettled:
        return Outcome.declined(survey.doubt, lead=lead)
    note = f"{lead} From all of {survey.starts} starts the ODE tends to {'it' if is_stable else f'a {name} state'}."
    margin = Spectrum(best.eigenvalues).instability if best and top else None
    return Outcome("supported", note.lstrip(), top, measure=measure, basis="numerical", margin=margin)


def _by_stability(claim: ConvergenceClaim, attractors: Attractors, claimed: Equilibrium | None) -> str | None:
    """A sentence that refutes the claim, if its equilibrium is unstable or one of another kind is stable."""
    equilibria, name = attractors.equilibria, claim.to.replace("_", "-")
    if claimed and claimed.stability == "unstable" and (claimed.support or equilibria.disease_free_is_unique):
        return (
            f"The {name} equilibrium is unstable: the largest real part of an eigenvalue is {claimed.growth_rate:.4g}."
        )
    rivals = [point for point in attractors.stable if equilibria.kind_of(point.support) != claim.to]
    if not rivals:
        return None
    rival = described(attractors.at(rivals[0]), equilibria)
    if claimed:
        return f"The {name} equilibrium is locally {claimed.stability}, but {rival} is stable."
    return f"No {name} equilibrium was found, and {rival} is stable."


def _by_survey(claim: ConvergenceClaim, attractors: Attractors) -> str | None:
    """A sentence that refutes the claim, if some start leads elsewhere. Only a disease-free limit may be a cycle."""
    equilibria, limits = attractors.equilibria, attractors.survey.limits
    others = [own for own in limits if equilibria.kind_of(own.support) != claim.to or (own.is_cycle and own.support)]
    if not others and claim.to != "disease_free" and len(attractors.stable) > 1:
        others = [attractors.at(attractors.stable[1])]  # of the same kind, and perhaps too near to be another limit
    return f"From some starts the ODE tends to {described(others[0], equilibria)}." if others else None
