"""What the kinds share that hold several printed numbers: each is judged by its digits, and all must agree."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from epirepro.claims.outcome import Outcome
from epirepro.paper.printed import Printed
from epirepro.paper.schema.claims import FORMULA, Claim, Verdict

if TYPE_CHECKING:
    from epirepro.claims.case import Case
    from epirepro.paper.references import Checker
    from epirepro.paper.scenario import Scenario

#: A note names this many of the entries that differ. The outcome's details hold them all.
_NAMED = 6


class Entry(NamedTuple):
    quantity: str
    printed: str


def held_to(text: str, others: Sequence[str]) -> Printed:
    """A bare 0 would pass anything below 1, so it takes the coarsest last place of the decimals beside it."""
    printed = Printed.parse(text)
    if printed.digits or printed.unit != 1:
        return printed
    units = [unit for unit in (Printed.parse(other).unit for other in others) if unit < 1]
    return Printed(printed.digits * max(units, default=printed.unit))


class EntriesClaim(Claim):
    varies_assumptions: ClassVar[bool] = False

    def entries(self, scenario: Scenario) -> list[Entry]:
        raise NotImplementedError

    @property
    def heading(self) -> Entry:
        """What its row shows if nothing could be computed."""
        raise NotImplementedError

    def check_references(self, checker: Checker, scenario: Scenario) -> None:
        checker.key(scenario, "quantity", FORMULA, [entry.quantity for entry in self.entries(scenario)])

    def judge(self, case: Case) -> Outcome:
        return self.compared(case, self.entries(case.scenario))

    def compared(self, case: Case, entries: Sequence[Entry], remark: str = "") -> Outcome:
        """The row shows the entry that is furthest from its digits, or the first if all agree."""
        scope, texts = case.derived.scope(), [entry.printed for entry in entries]
        values = [case.scenario.number(entry.quantity, scope) for entry in entries]
        digits = [held_to(text, texts) for text in texts]
        wrong = [k for k, value in enumerate(values) if not digits[k].matches(value)]
        wrong.sort(key=lambda k: -abs(values[k] - digits[k].value) / max(abs(values[k]), abs(digits[k].value)))
        listed = [
            {**entry._asdict(), "computed": values[k], "agrees": k not in wrong} for k, entry in enumerate(entries)
        ]

        def outcome(shown: int, note: str, severity: str = "") -> Outcome:
            verdict: Verdict = "differs" if wrong else "reproduced"
            details, basis = {"entries": listed, "shown": shown}, case.basis_of(scope)
            return Outcome(verdict, note + remark, values[shown], details=details, basis=basis, severity=severity)

        if not wrong:
            return outcome(0, f"Every entry rounds or truncates to its printed digits ({len(entries)} in all).")
        named = "; ".join(
            f"{entries[k].quantity} is {values[k]:.{max(6, digits[k].significant + 1)}g}, printed {texts[k]}"
            for k in wrong[:_NAMED]
        )
        note = f"Of {len(entries)} entries, {len(wrong)} {'differ' if wrong[1:] else 'differs'}: {named}"
        note += f"; and {len(wrong) - _NAMED} more." if wrong[_NAMED:] else "."
        causes: dict[str, None] = {}
        for k in wrong:
            if not (covering := self._covering(case, entries[k].quantity, digits[k])):
                return outcome(k, note)
            causes |= dict.fromkeys(covering)
        note += f" This is no error: the rounding or range of {', '.join(causes)} covers each."
        return outcome(wrong[0], note, "rounding")

    @staticmethod
    def _covering(case: Case, quantity: str, printed: Printed) -> tuple[str, ...]:
        from epirepro.claims.numbers.rounding import spread_of

        spread = spread_of(case.scenario, quantity, case.evidence.ranges)
        return spread.causes if spread and spread.covers(printed) else ()
