"""The disease dies out with the noise, and would not without it."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, ClassVar, Literal

from epirepro.claims.outcome import Outcome, decided, weakest
from epirepro.errors import UndefinedError
from epirepro.paper.schema.claims import Claim, Horizon

if TYPE_CHECKING:
    from epirepro.claims.case import Case


class NoiseExtinctionClaim(Claim):
    check: Literal["noise_extinction"]
    t_end: Horizon = None
    needs_infected: ClassVar[bool] = True

    def judge(self, case: Case) -> Outcome:
        from epirepro.analysis.reproduction import reproduction_number
        from epirepro.claims.behaviour.survival import extinction

        number, lead = None, "Without noise"
        with suppress(UndefinedError):
            number = reproduction_number(case.without_noise.equilibria)
            lead += f", R0 = {number:.4g} and"
        quiet = extinction(case.without_noise)
        if quiet.verdict != "contradicted":
            words = (
                "dies out anyway, so this example cannot show the effect"
                if quiet.verdict == "supported"
                else "may die out anyway"
            )
            return Outcome(
                decided(False, quiet.verdict == "supported"),
                f"{lead} the disease {words}.",
                number,
                measure="R0",
                basis=quiet.basis,
            )
        dies = extinction(case)
        words = {"supported": "dies out", "contradicted": "still persists"}.get(dies.verdict, "may or may not die out")
        note = f"{lead} the disease can persist. With this noise it {words}. {dies.note}"
        return Outcome(dies.verdict, note, number, measure="R0", basis=weakest([dies.basis or "exact", quiet.basis]))
