"""The ten rewrites, each with the claims whose truth it could change."""

from collections.abc import Callable
from dataclasses import dataclass

from rewrites import brackets, idle, ordering, renaming, units
from rewrites.documents import Document


def _never(_document: Document, _claim: dict) -> None:
    return None


@dataclass(frozen=True)
class Rewrite:
    """A function from a document to a new one, in which every remaining claim is as true as it was."""

    transform: Callable[[Document], Document]
    #: This gives the reason why the transform could change the truth of a claim, or None if it cannot.
    changes_truth: Callable[[Document, dict], str | None] = _never

    def __call__(self, document: Document) -> Document:
        left_out = self.left_out(document)
        kept = [claim for claim in document["claims"] if claim["id"] not in left_out]
        return self.transform(document | {"claims": kept})

    def left_out(self, document: Document) -> dict[str, str]:
        """Return the id of each claim that is left out, with the reason."""
        reasons = {claim["id"]: self.changes_truth(document, claim) for claim in document["claims"]}
        for link in ("same_as", "reading_of"):
            for claim in document["claims"]:
                if reasons.get(claim.get(link)):
                    reasons[claim["id"]] = "it refers to a claim that is left out"
        return {name: reason for name, reason in reasons.items() if reason}


REWRITES = {
    "expand": Rewrite(brackets.expand, brackets.changed_by_expanding),
    "factor": Rewrite(brackets.factor, brackets.changed_by_factoring),
    "rename": Rewrite(renaming.rename),
    "reorder": Rewrite(ordering.reorder),
    "time_unit": Rewrite(units.change_time_unit, units.changed_by_units),
    "population_unit": Rewrite(units.change_population_unit, units.changed_by_units),
    "idle_state": Rewrite(idle.add_state, idle.changed_by_a_state),
    "idle_noise": Rewrite(idle.add_noisy_state, idle.changed_by_a_state),
    "idle_jump": Rewrite(idle.add_jumping_state, idle.changed_by_a_state),
    "idle_regime": Rewrite(idle.add_regime, idle.changed_by_a_state),
}
