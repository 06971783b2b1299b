"""What would explain a number that differs: another reading of the formula, or a slip in a single parameter."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from decimal import ROUND_DOWN, ROUND_HALF_UP, Context, Decimal
from functools import cache

from epirepro.analysis.derived import Derived, value_of
from epirepro.claims.numbers.rounding import MOST_INPUTS, inputs_of
from epirepro.claims.outcome import Outcome
from epirepro.errors import UndefinedError
from epirepro.numerics.roots import nearest_root
from epirepro.numerics.tolerances import NEGLIGIBLE
from epirepro.paper.printed import Printed
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.claims.numbers import NumberClaim

READING, ROUNDED, NEARLY = "another reading", "rounding", "rounding, nearly"
HIDDEN, UNEXPLAINED = "digits that the paper does not print", "no plain slip"
TENFOLD, SWAPPED, CHANGED = "a factor of ten", "two digits swapped", "one changed digit"
#: The plainest first. Among so many possible typing slips, one often gives a nearby number by accident.
_ORDER = (READING, ROUNDED, NEARLY, HIDDEN, TENFOLD, SWAPPED, CHANGED, UNEXPLAINED)
#: But one that closes a gap of this many last digits exactly is no accident, whereas hidden digits fit anything close.
_NO_ACCIDENT = 1000
_ORDER_WHEN_FAR = (READING, ROUNDED, TENFOLD, SWAPPED, CHANGED, NEARLY, HIDDEN, UNEXPLAINED)
#: "Nearly" means that the rounded value closes this share of the gap between computed and printed.
_NEARLY = 0.95
_FACTORS = (1.01, 1.1, 1.5, 3, 11, 110, 1100)


@dataclass(frozen=True)
class Explanation:
    slip: str
    text: str
    parameter: str | None = None
    value: float | None = None
    #: The relative change of the parameter.
    change: float = 0.0
    #: The ids of reproduced numbers that this change would spoil.
    spoils: tuple[str, ...] = ()
    #: Significant digits of the stated value: 0.2 is more likely chosen than rounded, and 9.13e-11 the reverse.
    digits: int = 0

    def rank(self, order: Sequence[str]) -> tuple[bool, bool, int, int, float]:
        """A key that puts first a named slip that spoils no other number, comes early in `order`, and is small."""
        hidden = -self.digits if self.slip == HIDDEN else 0
        return self.slip == UNEXPLAINED, bool(self.spoils), order.index(self.slip), hidden, self.change


class Changes:
    """One paper's scenarios with an input changed. Its numbers try many of the same, and so share the equilibria."""

    def __init__(self) -> None:
        self._stated: dict[str, Derived] = {}
        self._changed: dict[tuple[object, ...], tuple[Scenario, Derived]] = {}

    def stated(self, scenario: Scenario) -> Derived:
        return self._stated.setdefault(scenario.name, Derived(scenario))

    def value(self, scenario: Scenario, quantity: str, names: list[str], value: float, near: Derived | None) -> float:
        """The quantity with `names` at `value`, or NaN where it is not defined."""
        key = (scenario.name, *names, value, near)
        if key not in self._changed:
            changed = scenario.with_values(dict.fromkeys(names, value))
            self._changed[key] = changed, Derived(changed, near)
        changed, derived = self._changed[key]
        try:
            return float(changed.evaluate(quantity, derived.scope()))
        except UndefinedError:
            return math.nan


def diagnosed(
    outcome: Outcome,
    claim: NumberClaim,
    scenario: Scenario,
    reproduced: Sequence[tuple[NumberClaim, Scenario]],
    changes: Changes,
) -> Outcome:
    """The outcome with its ranked explanations. `reproduced` holds the paper's numbers that do agree."""
    printed, base = Printed.parse(claim.printed), changes.stated(scenario)
    far = abs((outcome.computed or 0) - printed.value) > _NO_ACCIDENT * float(printed.unit)
    order = _ORDER_WHEN_FAR if far else _ORDER
    found, rejected = [], []
    for name, expression in claim.readings.items():
        value = float(value_of(scenario, expression, base))
        if math.isfinite(value) and printed.matches(value):
            found.append(Explanation(READING, f"{name} gives {value:.{printed.significant + 1}g}"))
        else:
            rejected.append(f"{name} gives {value:.{printed.significant + 1}g}")
    for item in [item for item in inputs_of(scenario, "parameter") if item.value][:MOST_INPUTS]:
        names = list(item.names)

        @cache
        def result(value: float, names: list[str] = names) -> float:
            return changes.value(scenario, claim.quantity, names, value, base)

        candidates = _explain(item.label, item.value, result, printed, bool(item.rounding))
        if explanation := min(candidates, key=lambda candidate: candidate.rank(order), default=None):
            assert explanation.value is not None
            spoils = _spoiled(scenario, names, explanation.value, reproduced, changes)
            found.append(replace(explanation, spoils=spoils))
    found.sort(key=lambda explanation: explanation.rank(order))
    # Where rounding covers the number, only what gives it exactly is worth a mention.
    is_idle = outcome.severity == "rounding" and (not found or found[0].slip == UNEXPLAINED)
    return replace(
        outcome,
        note=outcome.note if is_idle else f"{outcome.note} {_summary(found, rejected)}",
        details={"diagnosis": [asdict(explanation) for explanation in found], "rejected_readings": rejected},
    )


def _summary(found: list[Explanation], rejected: list[str]) -> str:
    """The note on a number that differs: the readings that were ruled out, and the plainest slip that explains it."""
    text = "".join(f"Not the cause: {reading}. " for reading in rejected)
    if not found:
        return text + "No single parameter gives the printed number."
    best = found[0]
    if best.slip == UNEXPLAINED:
        text += f"No plain slip explains it; the smallest single change is that {best.text}."
    else:
        text += f"Plainest explanation ({best.slip}): {best.text}."
    if best.spoils:
        text += f" That would spoil {', '.join(best.spoils)}."
    return text + " This is an inference, not something the paper states."


def _explain(
    label: str, stated: float, result: Callable[[float], float], printed: Printed, is_rounded: bool
) -> Iterator[Explanation]:
    """The slips in one input that would give the printed number, where `result` is the number for an input's value.

    They are a shortened value, digits that the paper's rounding hides, and slips of typing. The last explanation is the
    value that gives the number, whatever its cause.
    """
    solved = _solve(result, stated, printed.value)
    if solved is None:
        return
    digits = Decimal(f"{stated:.12g}").normalize()
    count = len(digits.as_tuple().digits)

    def explanation(slip: str, value: float, shown: int = 12) -> Explanation:
        text = f"{label} = {value:.{shown}g} in place of {stated:.8g} gives {result(value):.{printed.significant + 1}g}"
        return Explanation(slip, text, label, value, abs(value / stated - 1), digits=count)

    # The stated value cut or rounded to fewer digits: to three or more, or to one less than it has.
    shortened = {
        float(Context(n, rule).create_decimal(digits))
        for n in range(max(1, min(count - 1, 3)), count)
        for rule in (ROUND_DOWN, ROUND_HALF_UP)
    }
    closest = min(shortened, key=lambda value: abs(value - solved), default=None)
    if closest is not None and _gives(result, closest, printed):
        yield explanation(ROUNDED, closest)
    gap = abs(result(stated) - printed.value)
    if closest is not None and abs(result(closest) - printed.value) <= (1 - _NEARLY) * gap:
        yield explanation(NEARLY, closest)
    if is_rounded and Printed(digits).rounds_from(solved):
        yield explanation(HIDDEN, solved, max(printed.significant + 1, count + 1))
    for slip, value in _typing_slips(digits, solved):
        if _gives(result, value, printed):
            yield explanation(slip, value)
    yield explanation(UNEXPLAINED, solved, printed.significant + 1)


def _gives(result: Callable[[float], float], value: float, printed: Printed) -> bool:
    computed = result(value)
    return math.isfinite(computed) and printed.matches(computed)


def _typing_slips(stated: Decimal, solved: float) -> Iterator[tuple[str, float]]:
    """Yield the factor of ten, the swap of two digits and the change of one that come closest to the `solved` value."""
    sign, digits, exponent = stated.as_tuple()

    def closest(spellings: list[tuple[int, ...]]) -> list[float]:
        values = [float(Decimal((sign, spelling, int(exponent)))) for spelling in spellings if spelling != digits]
        return sorted(values, key=lambda value: abs(value - solved))[:1]

    if power := round(math.log10(solved / float(stated))):
        yield TENFOLD, float(stated.scaleb(power))
    swapped = [(*digits[:k], digits[k + 1], digits[k], *digits[k + 2 :]) for k in range(len(digits) - 1)]
    yield from ((SWAPPED, value) for value in closest(swapped))
    changed = [(*digits[:k], digit, *digits[k + 1 :]) for k in range(len(digits)) for digit in range(10)]
    yield from ((CHANGED, value) for value in closest(changed))


def _solve(result: Callable[[float], float], stated: float, target: float) -> float | None:
    """The value nearest to the stated one, within a factor of about 1000, at which the result is the target."""
    rays = [[stated * factor**direction for factor in _FACTORS] for direction in (1, -1)]
    root = nearest_root(lambda value: result(value) - target, stated, rays)
    is_pole_or_jump = root is not None and abs(result(root) - target) > NEGLIGIBLE * abs(result(stated) - target)
    return None if is_pole_or_jump else root


def _spoiled(
    scenario: Scenario,
    names: list[str],
    value: float,
    reproduced: Sequence[tuple[NumberClaim, Scenario]],
    changes: Changes,
) -> tuple[str, ...]:
    """The reproduced numbers that use the same stated value and would no longer agree."""
    element, spoiled = scenario.element(names[0]), []
    for claim, other in reproduced:
        if element in other.parameters and other.values([element]) == scenario.values([element]):
            computed = changes.value(other, claim.quantity, names, value, None)
            if not (math.isfinite(computed) and Printed.parse(claim.printed).matches(computed)):
                spoiled.append(claim.id)
    return tuple(spoiled)
