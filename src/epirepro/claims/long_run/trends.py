"""The long run as plain paths show it, from the scenario's start and from far ones, where no method gives it.

A quantity is judged only once every state that acts on it has itself settled, or falls or grows steadily. That tells
extinction from a trough, through which the susceptible are still building up.
"""

from dataclasses import dataclass

import numpy as np

from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.claims import conventions
from epirepro.claims.case import Case
from epirepro.claims.long_run.places import Behaviour, LongRun
from epirepro.claims.sampling.mixing import has_mixed, has_stopped
from epirepro.claims.sampling.windows import Starts, windows_of
from epirepro.errors import UndefinedError
from epirepro.model.observable import Observable
from epirepro.numerics.estimates import Estimate
from epirepro.numerics.probes import defined_part
from epirepro.numerics.tolerances import FLOOR
from epirepro.reasons import Reason


@dataclass(frozen=True)
class Trend:
    behaviour: Behaviour
    #: What the paths did, as a sentence, and which paths they were.
    note: str
    how: str


def require_that_paths_can_tell(found: LongRun) -> None:
    """Raise if a method found the outcome to rest on clipping or on events too rare for paths to show."""
    if not found.covers_the_boundary and found.doubt.reason in (Reason.BOUNDARY_RULE, Reason.HEAVY_TAIL):
        raise found.doubt.as_error()


def trend_in_place_of(found: LongRun, case: Case, subject: Observable) -> Trend:
    """The trend, where what was `found` of the long run leaves the subject's behaviour unknown."""
    require_that_paths_can_tell(found)
    try:
        return trend_of(case, subject)
    except UndefinedError as error:
        if found.covers_the_boundary or not case.model.infected:
            raise
        causes = dict.fromkeys([found.doubt.cause, str(error)])
        raise UndefinedError("; and ".join(causes), reason=error.reason) from None


def trend_of(case: Case, subject: Observable) -> Trend:
    """The subject's behaviour on every path.

    It is read in the first late window in which each state that acts on it shows its own. An UndefinedError says that
    the paths did not show one.
    """
    subsystem = Subsystem(case.equilibria, case.scenario.initial, (), subject.states)
    run = windows_of(case, subsystem, Starts.SPREAD)
    subjects = [subject, *(case.state(k) for k in subsystem.states)]
    peaks = np.zeros((len(subjects), 1))
    starts = np.array([np.abs(defined_part(own(run.starts))).max() for own in subjects])
    for window in run:
        values = np.array([window.values(own) for own in subjects])
        peaks = np.maximum(peaks, np.abs(values).max(axis=1))
        if not window.is_late or window.times[0] < 3 * subsystem.relaxation:
            continue
        found = [_behaviour(*own) for own in zip(values, peaks, starts, strict=True)]
        if Behaviour.UNKNOWN in found:
            continue
        if found[0] is Behaviour.VANISHES:
            note = f"On every path {subject.text} fell steadily, by more than 12 decades ({window})."
        elif found[0] is Behaviour.UNBOUNDED:
            note = f"On every path {subject.text} grew steadily, by more than 12 decades ({window})."
        elif found[0] is Behaviour.STOPS:
            note = f"On each path {subject.text} came to rest at a level of its own ({window})."
        else:
            subsystem.require_no_absorption()
            note = f"The paths settled, with a median of {np.median(values[0]):.4g} for {subject.text} ({window})."
        is_forced = found[0] is Behaviour.STATIONARY and subsystem.period
        return Trend(Behaviour.PERIODIC if is_forced else found[0], note, str(window))
    raise run.doubt.as_error()


def _behaviour(values: np.ndarray, peaks: np.ndarray, start: float) -> Behaviour:
    """Read a trend from one window's values (time, path), each path's highest so far, and the highest start."""
    sizes = np.abs(values)
    if (sizes[-1] <= peaks / conventions.VANISHING_FACTOR).all():
        alive = sizes[-1] > FLOOR
        are_most_gone = 2 * alive.sum() < len(alive)
        return Behaviour.VANISHES if are_most_gone or _is_steady(sizes[:, alive], -1) else Behaviour.UNKNOWN
    if (sizes[-1] >= (start or 1.0) * conventions.VANISHING_FACTOR).all():
        return Behaviour.UNBOUNDED if _is_steady(sizes, 1) else Behaviour.UNKNOWN
    # A level that has mixed far below the peak may be a floor or a trough, and no law.
    if has_mixed(values) and np.quantile(sizes, 0.9) > peaks.max() / conventions.VANISHING_FACTOR:
        return Behaviour.STATIONARY
    if has_stopped(values) and (sizes[-1] > peaks / conventions.VANISHING_FACTOR).all():
        return Behaviour.STOPS
    return Behaviour.UNKNOWN


def _is_steady(sizes: np.ndarray, direction: int) -> bool:
    """Whether the logarithm moves this way in both halves of the window, in the second at least half as fast."""
    logs = np.log(np.maximum(sizes[[0, len(sizes) // 2, -1]], FLOOR))
    early, late = (Estimate.mean_of(direction * change) for change in np.diff(logs, axis=0))
    return early.low > 0 and late.low > 0 and late.value > early.value / 2
