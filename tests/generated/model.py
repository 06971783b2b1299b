"""A generated model: its equations as text, and the facts about its structure that the oracle relies on."""

import re
from dataclasses import dataclass, field


@dataclass
class Jump:
    """A Poisson process that multiplies some states by 1 + u, with u uniform between `low` and `high`."""

    rate: float
    low: float
    high: float
    states: list[str]
    compensated: bool
    receiver: str | None = None  # The state that gains what the others lose.


@dataclass
class Model:
    """An Ito equation for each state. The paper file and the oracle's simulation are both made from this text."""

    time_unit: str
    size: float
    parts: list[str] = field(default_factory=list)
    parameters: dict[str, float | list[float]] = field(default_factory=dict)
    initial: dict[str, float] = field(default_factory=dict)
    levels: dict[str, float] = field(default_factory=dict)  # A large but plausible value of each positive state.
    drift: dict[str, list[str]] = field(default_factory=dict)
    diffusion: dict[str, dict[str, str]] = field(default_factory=dict)  # By noise, then by state.
    hosts: list[str] = field(default_factory=list)
    strains: list[list[str]] = field(default_factory=list)
    signed: list[str] = field(default_factory=list)
    jump: Jump | None = None
    switching: tuple[float, float] | None = None  # The rates of leaving the first and the second regime.
    period: float | None = None
    delay: float | None = None  # Only I is ever delayed.

    structure: str = ""
    demography: str = ""
    incidence: str = ""
    contacts: str = ""  # The incidence of the first strain, over beta.
    contacts_per_case: float = 1.0  # That over I, in a susceptible population.
    power_of_infected: float = 1.0
    has_imports: bool = False
    has_square_root_noise: bool = False
    has_transmission_noise: bool = False
    may_be_bistable: bool = False
    rates: list[float] = field(default_factory=list)  # One for each process, to set the step and the horizon.
    variances: dict[str, float] = field(default_factory=dict)  # Of proportional noise and jumps, in a unit of time.
    removals: dict[str, float] = field(default_factory=dict)  # The rate that pulls a very large state back.

    @property
    def states(self) -> list[str]:
        return list(self.initial)

    @property
    def infected(self) -> list[str]:
        return [state for strain in self.strains for state in strain]

    @property
    def positive(self) -> list[str]:
        return [state for state in self.states if state not in self.signed]

    @property
    def cases(self) -> list[str]:
        """The states that claims name, one for each strain."""
        return ["I", "J"][: len(self.strains)]

    @property
    def is_random(self) -> bool:
        return bool(self.diffusion or self.jump or self.switching)

    @property
    def has_threshold(self) -> bool:
        """Whether the infection can be rare, which imports and a sublinear incidence prevent."""
        return not self.has_imports and self.power_of_infected >= 1

    @property
    def is_absorbed(self) -> bool:
        """Whether square-root noise takes the infected to zero for good."""
        return self.has_square_root_noise and not self.has_imports

    @property
    def is_single_outbreak(self) -> bool:
        """Whether nothing replaces the susceptibles."""
        return self.demography == "closed" and self.structure in ("SIR", "SEIR")

    def tail_index(self, states: list[str]) -> float:
        """Return the order from which moments may be infinite: 1 + 2 d/v for dX = (c - d X) dt + sqrt(v) X dB."""
        noisy = [state for state in states if state in self.variances]
        return min((1 + 2 * self.removals[state] / self.variances[state] for state in noisy), default=float("inf"))

    def set(self, name: str, value: float) -> float:
        """Give a parameter three digits, as a paper would, and return the rounded value."""
        self.parameters[name] = rounded(value)
        return rounded(value)

    def set_rate(self, name: str, value: float) -> float:
        """Set a parameter that is also one of the model's time scales."""
        self.rates.append(value)
        return self.set(name, value)

    def add_state(self, name: str, initial: float, level: float) -> None:
        self.initial[name] = rounded(initial)
        self.levels[name] = level
        self.drift[name] = []

    def move(self, source: str | None, target: str | None, rate: str) -> None:
        """Add a flow. None stands for the world outside."""
        if source:
            self.drift[source].append(f"- {rate}")
        if target:
            self.drift[target].append(f"+ {rate}")

    def add_noise(self, coefficients: dict[str, str]) -> None:
        self.diffusion[f"dB{len(self.diffusion) + 1}"] = coefficients

    def substitute(self, pattern: str, text: str) -> None:
        """Replace a parameter, or any other pattern of whole words, throughout the drift."""
        for state, terms in self.drift.items():
            self.drift[state] = [re.sub(rf"\b{pattern}\b", text, term) for term in terms]

    def drift_text(self, state: str) -> str:
        return " ".join(self.drift[state]).removeprefix("+ ")


def rounded(value: float, digits: int = 3) -> float:
    """Round to a number of significant digits."""
    return float(f"{value:.{digits}g}")
