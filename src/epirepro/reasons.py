"""Why a method declines or a verdict is inconclusive. Code acts on a `Reason`, and never on the words of a message."""

from enum import StrEnum


class Reason(StrEnum):
    """The values stand in the column `reason` of claims.csv."""

    UNDEFINED = "undefined"
    NO_METHOD = "no_method"
    BOUNDARY_RULE = "boundary_rule"
    NEAR_THRESHOLD = "near_threshold"
    NOT_SETTLED = "not_settled"
    BUDGET = "budget"
    HEAVY_TAIL = "heavy_tail"
    SOLVER = "solver"
    DEPENDS_ON_START = "depends_on_start"
    QUASI_STATIONARY = "quasi_stationary"
    PATHS_OBJECT = "paths_object"
    DIGITS = "digits"
    ASSUMED_VALUE = "assumed_value"
    READING = "reading"
    FEW_POINTS = "few_points"
    UNDECIDED_POINTS = "undecided_points"
    HYPOTHESIS = "hypothesis"
    WEAK_DATA = "weak_data"

    @property
    def remedy(self) -> str:
        """A sentence on what would settle a claim that is open for this reason."""
        return _REMEDIES[self]


_REMEDIES = {
    Reason.UNDEFINED: "Check that the claim and its scenario are about something that exists at these values.",
    Reason.NO_METHOD: "It would take a proof, or a claim about a stated time, as with `mean_at` or `during`.",
    Reason.BOUNDARY_RULE: "List the state under `model.signed` if it may be negative, or let its noise vanish at 0.",
    Reason.NEAR_THRESHOLD: "Values further from the threshold would settle it, and `--thorough` may.",
    Reason.NOT_SETTLED: "Try `--thorough`, or make the claim about a stated time, as with `mean_at` or `during`.",
    Reason.BUDGET: "Try `--thorough`. A value that the paper gives only roughly may take a wider `tolerance`.",
    Reason.HEAVY_TAIL: "A claim about a bounded expression, such as a probability, could be settled.",
    Reason.SOLVER: "Look for a state that explodes, or for rates that lie many decades apart.",
    Reason.DEPENDS_ON_START: "A claim about the scenario's own start, as with `mean_at` or `during`, could be settled.",
    Reason.QUASI_STATIONARY: "If that level is meant, give its time under `during`.",
    Reason.PATHS_OBJECT: "One of the two is mistaken, so please report this file as a fault in epirepro.",
    Reason.DIGITS: "Give the value as a formula or with more digits, or give a `tolerance`.",
    Reason.ASSUMED_VALUE: "The authors' own value would settle it.",
    Reason.READING: "It would be settled by knowing which of these the paper means.",
    Reason.FEW_POINTS: "Wider `ranges` or `domains` would give more points.",
    Reason.UNDECIDED_POINTS: "Use `ranges` or `domains` to leave out those points, if the paper does not mean them.",
    Reason.HYPOTHESIS: "Add it to the conditions if the paper assumes it.",
    Reason.WEAK_DATA: "More data, or a stated law of the errors, would settle it.",
}
