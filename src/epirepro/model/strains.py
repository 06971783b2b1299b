"""Which infected states give rise to which, and so which sets of them can be present without the rest."""

import itertools
from collections.abc import Iterable, Sequence

import numpy as np

from epirepro.model.system import SymbolicModel
from epirepro.numerics.graph import components

Support = tuple[int, ...]
#: With more strains than this, only each alone, all but one and all together are examined.
MOST_STRAINS = 5


def _arising(model: SymbolicModel, p: np.ndarray, among: Sequence[int], present: np.ndarray, time: float) -> np.ndarray:
    """For each column of `present` (state among, case), the states whose rate is not zero when only those are."""
    x = np.random.default_rng(0).uniform(0.01, 0.02, (len(model.system.x), 1)) * np.ones(present.shape[1])
    x[list(among)] *= present
    return np.asarray(np.nan_to_num(model.ode(time, x, p))[list(among)] != 0)


def feeding(model: SymbolicModel, p: np.ndarray, among: Sequence[int], time: float) -> dict[int, list[int]]:
    """For each of these states, those that arise from it alone. Competing for susceptibles is not feeding."""
    arising = _arising(model, p, among, np.eye(len(among)), time)
    return {source: [k for k, fed in zip(among, arising[:, j], strict=True) if fed] for j, source in enumerate(among)}


class Strains:
    def __init__(self, model: SymbolicModel, p: np.ndarray, time: float) -> None:
        self._model, self._p, self._time = model, p, time
        self.feeds = feeding(model, p, model.infected, time)
        #: The groups of infected states that all feed each other.
        self.groups = components(self.feeds)

    def closure(self, states: Iterable[int]) -> Support:
        """These states and all that they lead to, such as coinfection, which needs two of them."""
        infected = np.array(self._model.infected, int)
        present = np.isin(infected, list(states))
        while True:
            more = present | _arising(self._model, self._p, infected.tolist(), present[:, None], self._time)[:, 0]
            if (more == present).all():
                return tuple(infected[present].tolist())
            present = more

    def supports(self) -> list[Support]:
        """The sets of infected states that can be positive while the rest stay zero, smallest first."""
        count = len(self.groups)
        sizes = range(1, count + 1) if count <= MOST_STRAINS else (1, count - 1, count)
        chosen = (groups for size in sizes for groups in itertools.combinations(self.groups, size))
        return sorted({self.closure(itertools.chain(*groups)) for groups in chosen}, key=lambda s: (len(s), s))
