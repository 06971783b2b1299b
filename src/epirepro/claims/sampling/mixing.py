"""Whether a quantity, given as values (time, path) in one window, has forgotten its start or come to rest."""

import math

import numpy as np

#: A quantity has mixed when its paths' shares of time below the median spread by less than this; 0.5 is no mixing.
_MIXED = 0.17
#: A quantity that moves by less than this share of its size may have come to rest.
_AT_REST = 1e-5
#: A change below this share of a quantity's size is rounding.
_ROUNDING = 1e-11
#: Two shares of time differ if their gap exceeds this many standard errors, and this much more.
_ERRORS, _SLIGHT = 4, 0.003


def thinned(values: np.ndarray) -> np.ndarray:
    """About a hundred records of each path, which are enough for the quantiles of all paths together."""
    return values[:: max(1, len(values) // 100)]


def has_stopped(values: np.ndarray) -> bool:
    """Whether every path hardly moves, and ever less. One that still drifts, however slowly, has not stopped."""
    size, half = np.abs(values).max(axis=0), len(values) // 2
    early, late = np.ptp(values[:half], axis=0), np.ptp(values[half:], axis=0)
    return bool(((early <= _AT_REST * size) & (late <= early / 2 + _ROUNDING * size)).all())


def has_mixed(values: np.ndarray) -> bool:
    """Whether the start is forgotten: in time, between paths, and between even paths and odd ones.

    It is judged by the time spent below the median and within the quartiles, which no heavy tail can disturb.
    """
    low, first, median, third, high = np.quantile(thinned(values), [0.1, 0.25, 0.5, 0.75, 0.9])
    if high - low <= _AT_REST * abs(median) and has_stopped(values):
        return True
    for inside in (values <= median, (values > first) & (values <= third)):
        shares, half = inside.mean(axis=0), len(values) // 2
        if shares.std() > _MIXED:
            return False
        trend, apart = inside[-half:].mean(axis=0) - inside[:half].mean(axis=0), shares[::2] - shares[1::2]
        if any(abs(gaps.mean()) > _ERRORS * gaps.std() / math.sqrt(len(gaps)) + _SLIGHT for gaps in (trend, apart)):
            return False
    return True
