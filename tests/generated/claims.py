"""Labelled claims, and the true and false ways to state a number."""

from dataclasses import dataclass

from .draws import Draws
from .estimates import Estimate
from .model import rounded

# A true claim leaves twice the oracle's error, and at least this share of the value, with noise and without.
MARGIN = 0.08
ODE_MARGIN = 0.02
# A false claim is off by this many margins. One that would be off by its whole value is not made.
MARGINS_OFF = 2.5


@dataclass
class Claim:
    """A claim's truth, its kind, and its other keys in the paper file."""

    is_true: bool
    check: str
    keys: dict


def bounds(estimate: Estimate, is_true: bool, is_random: bool, draws: Draws) -> tuple[float, float]:
    """Return an interval that clearly holds the value, or one that clearly lies beside it."""
    margin = max(2 * estimate.error, (MARGIN if is_random else ODE_MARGIN) * abs(estimate.value))
    centre = estimate.value
    if not is_true:
        offset = (MARGINS_OFF + 1) * margin
        towards_zero = offset + margin < abs(centre) and draws.chance(0.5)
        is_up = towards_zero == (centre < 0)
        centre += offset if is_up else -offset
    return rounded(centre - margin, 4), rounded(centre + margin, 4)


def stated_value(check: str, keys: dict, estimate: Estimate, is_random: bool, draws: Draws) -> Claim:
    """Return a true or a false claim about a number, in one of the four forms that state a value."""
    is_true = draws.chance(0.55)
    low, high = bounds(estimate, is_true, is_random, draws)
    form = draws.weighted({"between": 2, "equals": 1, "bound": 2})
    if form == "between":
        value = {"between": [low, high]}
    elif form == "equals":
        value = {"equals": rounded((low + high) / 2, 4), "tolerance": rounded((high - low) / abs(high + low), 2)}
    else:
        is_lower_bound = draws.chance(0.5) if is_true else low > estimate.value
        value = {"at_least": low} if is_lower_bound else {"at_most": high}
    return Claim(is_true, check, keys | value | {"note": f"The oracle has {estimate}."})


def stated_range(quantity: str, estimate: Estimate, is_random: bool, draws: Draws) -> Claim:
    """Return a true or a false inequality about a derived quantity."""
    is_true = draws.chance(0.55)
    low, high = bounds(estimate, is_true, is_random, draws)
    keys = {"holds": f"{low:g} < {quantity} < {high:g}", "note": f"The oracle has {estimate}."}
    return Claim(is_true, "inequality", keys)


def varied_sample(claims: list[Claim], count: int, draws: Draws) -> list[Claim]:
    """Choose claims at random, taking one of every kind before a second of any."""
    claims = draws.sample(claims, len(claims))
    turns = []
    for position, claim in enumerate(claims):
        turns.append(sum(earlier.check == claim.check for earlier in claims[:position]))
    order = sorted(range(len(claims)), key=turns.__getitem__)
    return sorted((claims[position] for position in order[:count]), key=lambda claim: claim.check)
