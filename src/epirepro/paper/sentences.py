"""What a claim says, in a sentence made from its keys, for one that the file does not put into words."""

from epirepro.expressions.parser import parse
from epirepro.expressions.syntax import to_text
from epirepro.paper.schema.claims import behaviour, formulas, numbers, observed
from epirepro.paper.schema.claims.base import Claim
from epirepro.paper.schema.claims.theorem import TheoremClaim
from epirepro.text.lists import with_and


def sentence_for(claim: Claim) -> str:
    """The claim's own words, or else a sentence for it."""
    if claim.says:
        return claim.says
    clause = clause_for(claim)
    starts_with_a_word = clause.split()[0] in ("the", "if", "for", "there", "no", "one", "some")
    return f"{clause[0].upper() if starts_with_a_word else clause[0]}{clause[1:]}."


def clause_for(claim: Claim) -> str:
    """A clause such as "the infection dies out"."""
    if isinstance(claim, TheoremClaim):
        lead = f"if {with_and(claim.conditions)}, then" if claim.conditions else "for all parameters,"
        return f"{lead} {with_and([clause_for(part) for part in claim.parts])}"
    if isinstance(claim, behaviour.ValueClaim):
        return f"{_quantity(claim)} {_target(claim)}"
    return _on_paths(claim) or _on_formulas(claim) or f"the check '{claim.check}' passes"


def _on_paths(claim: Claim) -> str | None:
    match claim:
        case behaviour.ExtinctionClaim(of=subjects, rate_at_most=bound):
            verb = "die out" if len(subjects) > 1 else "dies out"
            speed = f", with a growth rate of at most {bound}" if bound else ""
            return f"{with_and(subjects) or 'the infection'} {verb}{speed}"
        case behaviour.PersistenceClaim(of=subjects):
            return f"{with_and(subjects) or 'the infection'} {'persist' if len(subjects) > 1 else 'persists'}"
        case behaviour.NoiseExtinctionClaim():
            return "the noise ends an infection that would persist without it"
        case behaviour.StationaryClaim(of=subjects) | behaviour.PeriodicClaim(of=subjects):
            whose = f" of {with_and(subjects)}" if subjects else ""
            return f"one {claim.check} law{whose} attracts every start"
        case behaviour.LawClaim():
            return f"the stationary law of {claim.of} is {claim.law.replace('_', ' ')}({', '.join(claim.arguments)})"
        case behaviour.InvariantClaim():
            return f"no path leaves the region {with_and(claim.region)}"
        case behaviour.GlobalSolutionClaim():
            return "there is a global positive solution"
        case behaviour.ConvergenceClaim():
            return f"the ODE tends to the {claim.to.replace('_', '-')} equilibrium from every positive start"
    return None


def _on_formulas(claim: Claim) -> str | None:
    match claim:
        case formulas.FormulaClaim():
            return f"for all parameters, {with_and(claim.holds)}"
        case formulas.InequalityClaim():
            return with_and(claim.holds)
        case formulas.EffectClaim():
            pairs = (("rises", claim.rises_with), ("falls", claim.falls_with))
            moves = [
                f"{verb} with {with_and([' with '.join(own) for own in groups])}" for verb, groups in pairs if groups
            ]
            return f"{claim.quantity} {', and '.join(moves)}"
        case formulas.RankingClaim():
            return f"{claim.leading} matters more to {claim.quantity} than {with_and(claim.over)}"
        case formulas.BracketClaim():
            return "some Lie brackets of the drift and the noise span the state space everywhere"
        case numbers.NumberClaim():
            return f"{claim.quantity} is {claim.printed}"
        case numbers.EntriesClaim():
            return f"the entries of the {claim.check} are as printed"
        case observed.FitClaim():
            return "the model fits the observed series"
        case observed.StableClaim():
            return f"the series has levelled off by {claim.until}"
    return None


def _quantity(claim: behaviour.ValueClaim) -> str:
    match claim:
        case behaviour.TimeMeanClaim(during=(first, last)):
            return f"the mean of {claim.of} from time {first:g} to {last:g}"
        case behaviour.MeanAtClaim():
            return f"the mean of {claim.of} at time {claim.at:g}"
    return f"the {claim.check.replace('_', ' ')} of {claim.of}"


def _target(claim: behaviour.ValueClaim) -> str:
    """The claimed value or bound, with its formula spaced so that the report can set it."""
    if claim.between:
        return f"lies between {' and '.join(to_text(parse(end)) for end in claim.between)}"
    verbs = {"is": claim.equals, "is at most": claim.at_most, "is at least": claim.at_least}
    return next(f"{verb} {to_text(parse(value))}" for verb, value in verbs.items() if value)
