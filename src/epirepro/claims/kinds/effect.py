"""A quantity rises or falls with parameters."""

from dataclasses import replace

from epirepro.analysis.derived import Derived
from epirepro.claims import conventions
from epirepro.claims.case import Case
from epirepro.claims.numbers.elasticities import elasticity, listed
from epirepro.claims.outcome import Outcome, decided, together
from epirepro.errors import UndefinedError
from epirepro.numerics.estimates import Estimate, weakest
from epirepro.paper.schema.claims.formulas import EffectClaim
from epirepro.reasons import Reason

#: The factor by which a parameter is moved each way: a little for an exact exponent, and enough to show in a simulated
#: one.
_SMALL_MOVE, _LARGE_MOVE = 1.01, 1.25


def judge(claim: EffectClaim, case: Case) -> Outcome:
    """Compare the sign of the quantity's elasticity to each parameter with the direction that is claimed."""
    claimed = [(names, 1) for names in claim.rises_with] + [(names, -1) for names in claim.falls_with]
    probe = case.scenario.probe()
    case.scenario.evaluate(claim.quantity, probe)
    if ("model.exponent", ()) in probe.visited:
        outcomes = [_with_the_exponent(claim.quantity, case, names, sign) for names, sign in claimed]
        return replace(together(outcomes), note=" ".join(outcome.note for outcome in outcomes))
    found, wrong = [], []
    for names, sign in claimed:
        label, value = " with ".join(names), elasticity(case.scenario, claim.quantity, names)
        found.append((label, value))
        direction = -1 if case.scenario.level(names[0]) < 0 else 1  # a negative parameter rises as it is scaled down
        if direction * sign * value <= conventions.SAME_ELASTICITY:
            wrong.append((label, value))
    note = f"Elasticities of {claim.quantity}: {listed(found)}."
    for label, value in wrong:
        note += (
            f" {label} has {'no effect here' if abs(value) <= conventions.SAME_ELASTICITY else 'the opposite effect'}."
        )
    label, value = (wrong or found)[0]
    return Outcome(decided(not wrong, True), note, value, measure=f"elasticity to {label}", basis="numerical")


def _with_the_exponent(quantity: str, case: Case, names: list[str], sign: int) -> Outcome:
    """Compare the quantity with the parameters scaled down and up. The two must differ beyond their errors."""
    level, label = case.scenario.level(names[0]), " with ".join(names)
    if not level:
        raise UndefinedError(f"'{names[0]}' is 0, so it cannot be scaled")
    is_simulated = case.invasions(as_stated=True).top().basis == "simulated"
    move = _LARGE_MOVE if is_simulated else _SMALL_MOVE
    factors = sorted((1 / move, move), key=lambda factor: factor * level)
    cases = [Case(case.scenario.scaled(names, factor), case.evidence) for factor in factors]
    for harder in (False, True):
        before, after = (_estimate(quantity, own, harder) for own in cases)
        basis = weakest([before.basis, after.basis])
        least = conventions.ACCURACY[basis] * max(abs(before.value), before.scale)
        found = int(after.low > before.high + least) - int(after.high < before.low - least)
        if found or not is_simulated:
            break
    note = f"As {label} goes from {factors[0] * level:.4g} to {factors[1] * level:.4g}, "
    note += f"{quantity} goes from {before} to {after}."
    # Only an exact exponent can show that there is no effect. In any other, a slight one may be lost.
    verdict = decided(found == sign, found == -sign or basis == "exact")
    reason = Reason.BUDGET if is_simulated else Reason.DIGITS
    change, basis = after.value - before.value, weakest([basis, "numerical"])
    return Outcome(verdict, note, change, measure=f"change with {label}", basis=basis, reason=reason)


def _estimate(quantity: str, case: Case, harder: bool) -> Estimate:
    """The quantity at the case's exponent, with the error that the ends of the exponent's interval give it."""
    exponent = case.invasions(harder, as_stated=True).top()

    def value_with(own: float) -> float:
        return case.scenario.number(quantity, Derived(case.scenario, exponent=lambda _: own).scope())

    value = value_with(exponent.value)
    if not exponent.standard_error:
        return replace(exponent, value=value)
    slope = max(abs(value_with(end) - value) for end in (exponent.low, exponent.high)) / (
        exponent.high - exponent.value
    )
    return replace(exponent, value=value, standard_error=slope * exponent.standard_error)
