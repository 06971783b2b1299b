"""Which infected states give rise to which, and so which sets of them can be present without the rest."""

import itertools
from collections.abc import Iterable, Sequence

import numpy as np

from epirepro.model.build import SymbolicModel
from epirepro.numerics.graph import components
from epirepro.numerics.probes import defined_part

Support = tuple[int, ...]
#: With more strains than this, only each alone, all but one and all together are examined.
MOST_STRAINS = 5


def _arising(
    model: SymbolicModel, p: np.ndarray, among: Sequence[int], present: np.ndarray, times: Sequence[float]
) -> np.ndarray:
    """The states whose rate is ever not zero when only those in a column of `present` (state among, case) are."""
    # The states are small and unlike, so that no term cancels another and a pool such as 1 - I stays positive.
    x = np.random.default_rng(0).uniform(0.01, 0.02, (len(model.system.x), 1)) * np.ones(present.shape[1])
    x[list(among)] *= present
    return np.asarray(np.any([defined_part(model.ode(t, x, p))[list(among)] != 0 for t in times], axis=0))


def feeding(model: SymbolicModel, p: np.ndarray, among: Sequence[int], times: Sequence[float]) -> dict[int, list[int]]:
    """The states that arise from each of these alone. Competing for susceptibles is not feeding."""
    arising = _arising(model, p, among, np.eye(len(among)), times)
    return {source: [k for k, fed in zip(among, arising[:, j], strict=True) if fed] for j, source in enumerate(among)}


class Strains:
    """How the infected states feed each other, at given parameters and times."""

    def __init__(self, model: SymbolicModel, p: np.ndarray, times: Sequence[float]) -> None:
        self._model, self._p, self._times = model, p, times
        self.feeds = feeding(model, p, model.infected, times)
        #: The groups of infected states that all feed each other.
        self.groups = components(self.feeds)

    def closure(self, states: Iterable[int]) -> Support:
        """These states and all that they lead to, such as coinfection, which needs two of them."""
        infected = np.array(self._model.infected, int)
        present = np.isin(infected, list(states))
        while True:
            more = present | _arising(self._model, self._p, infected.tolist(), present[:, None], self._times)[:, 0]
            if (more == present).all():
                return tuple(infected[present].tolist())
            present = more

    def supports(self) -> list[Support]:
        """The sets of infected states that can be positive while the rest stay zero, smallest first."""
        count = len(self.groups)
        sizes = range(1, count + 1) if count <= MOST_STRAINS else (1, count - 1, count)
        chosen = (groups for size in sizes for groups in itertools.combinations(self.groups, size))
        return sorted({self.closure(itertools.chain(*groups)) for groups in chosen}, key=lambda s: (len(s), s))
