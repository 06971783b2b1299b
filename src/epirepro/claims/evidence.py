"""What a judge is given besides the scenario: the seed and the effort, the file's ranges, and any data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Evidence:
    """How evidence is gathered. The threads do not change it."""

    seed: int
    thorough: bool = False
    threads: int = 1
    #: Whether this is a first look, as at one point of a search: with little effort, and no say for plain paths.
    is_cursory: bool = False
    #: The file's `domains`, and the ranges of its assumed values.
    domains: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    #: The parameters to which the file's scenarios give both signs.
    either_sign: Sequence[str] = ()
    #: Calibrations by scenario, and observed series by name; a missing series is the reason why.
    fits: Mapping[str, Any] = field(default_factory=dict)
    series: Mapping[str, Any] = field(default_factory=dict)
