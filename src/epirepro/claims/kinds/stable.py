"""An observed series has levelled off."""

from datetime import timedelta

from epirepro.claims import conventions
from epirepro.claims.evidence import Evidence
from epirepro.claims.outcome import Outcome, decided
from epirepro.errors import UndefinedError
from epirepro.paper.schema.claims.observed import StableClaim


def judge(claim: StableClaim, evidence: Evidence) -> Outcome:
    """A series is stable if its highest value in the days up to `until` is within a set factor of its lowest."""
    series = evidence.series[claim.series]
    if isinstance(series, str):
        return Outcome("needs_data", series)
    if series.unit:
        raise UndefinedError("the series numbers its times, and `until` is a date; set `first_date` for the series")
    first = claim.until - timedelta(days=claim.days - 1)
    window = series.between(first, claim.until)
    if len(window.values) < claim.days / 2 or min(window.values) <= 0:
        raise UndefinedError(f"the series lacks positive values for half the days from {first} to {claim.until}")
    low, high = min(window.values), max(window.values)
    note = f"From {first} to {claim.until} the series lies between {low:,.0f} and {high:,.0f}, a factor of "
    note += f"{high / low:.2f}; stable means less than {conventions.STABLE_FACTOR:g}."
    return Outcome(
        decided(high / low < conventions.STABLE_FACTOR, True),
        note,
        high / low,
        measure="highest over lowest value",
        basis="exact",
    )
