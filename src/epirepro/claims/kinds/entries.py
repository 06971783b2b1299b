"""Several printed numbers as one claim: each is judged by its digits, and all must agree."""

from collections.abc import Sequence
from dataclasses import replace

from epirepro.claims.case import Case
from epirepro.claims.numbers.rounding import spread_of
from epirepro.claims.outcome import Outcome
from epirepro.paper.entries import Entry, entries_of
from epirepro.paper.printed import Printed
from epirepro.paper.schema.claims.base import Verdict
from epirepro.paper.schema.claims.numbers import EntriesClaim

#: A note names this many of the entries that differ. The outcome's details hold them all.
_NAMED = 6


def judge(claim: EntriesClaim, case: Case) -> Outcome:
    return compared(case, entries_of(claim, case.scenario))


def held_to(text: str, others: Sequence[str]) -> Printed:
    """The digits that a printed entry is held to.

    A bare 0 would pass anything below 1, so it takes the coarsest last place of the decimals beside it.
    """
    printed = Printed.parse(text)
    if printed.digits or printed.unit != 1:
        return printed
    units = [unit for unit in (Printed.parse(other).unit for other in others) if unit < 1]
    return Printed(printed.digits.quantize(max(units, default=printed.unit)))  # such as 0.000


def compared(case: Case, entries: Sequence[Entry], remark: str = "") -> Outcome:
    """The outcome, whose row shows the entry that is furthest from its digits, or the first if all agree."""
    scope, texts = case.derived.scope(), [entry.printed for entry in entries]
    values = [case.scenario.number(entry.quantity, scope) for entry in entries]
    digits = [held_to(text, texts) for text in texts]
    wrong = [k for k, value in enumerate(values) if not digits[k].matches(value)]
    wrong.sort(key=lambda k: -abs(values[k] - digits[k].value) / max(abs(values[k]), abs(digits[k].value)))
    listed = [{**entry._asdict(), "computed": values[k], "agrees": k not in wrong} for k, entry in enumerate(entries)]

    def outcome(verdict: Verdict, shown: int, note: str) -> Outcome:
        details = {"entries": listed, "shown": shown}
        return Outcome(verdict, note + remark, values[shown], details=details, basis=case.basis_of(scope))

    if not wrong:
        return outcome(
            "reproduced", 0, f"Every entry rounds or truncates to its printed digits ({len(entries)} in all)."
        )
    named = "; ".join(
        f"{entries[k].quantity} is {values[k]:.{max(6, digits[k].significant + 1)}g}, printed {texts[k]}"
        for k in wrong[:_NAMED]
    )
    note = f"Of {len(entries)} entries, {len(wrong)} {'differ' if wrong[1:] else 'differs'}: {named}"
    note += f"; and {len(wrong) - _NAMED} more." if wrong[_NAMED:] else "."
    causes: dict[str, None] = {}
    for k in wrong:
        spread = spread_of(case.scenario, entries[k].quantity, case.evidence.ranges)
        if spread is None or not spread.covers(digits[k]):
            return outcome("differs", k, note)
        causes |= dict.fromkeys(spread.causes)
    note += f" This is no error: the rounding or range of {', '.join(causes)} covers each."
    return replace(outcome("differs", wrong[0], note), severity="rounding")
