"""The methods that give an exponent without random numbers, in the order in which they are tried."""

import math

import numpy as np

from epirepro.analysis.stationary.diffusion import Diffusion
from epirepro.analysis.stationary.moments import exact_mean
from epirepro.analysis.stationary.scalar_diffusions import mean_by_quadrature
from epirepro.analysis.stationary.tails import FarField, is_tight
from epirepro.exponents.linearisation import Linearisation
from epirepro.methods import NOT_APPLICABLE, Decline, Feature, Method
from epirepro.model.algebra import is_affine
from epirepro.numerics.estimates import Estimate
from epirepro.numerics.tolerances import LAST_DIGITS, NEUTRAL, ROUNDING
from epirepro.reasons import Reason

#: The error given to a quadrature, as a share of the rates that make up the exponent. Tests find a tenth of it.
QUADRATURE_ERROR = 1e-8


def _by_algebra(linear: Linearisation, rate: float, how: str) -> Estimate:
    """The rate as an exact value, unless a mean over random marks went into it."""
    if not math.isfinite(rate):
        raise Decline(
            Reason.NO_METHOD,
            "a jump can take all of the infected or has no finite mean, so there is no exponential rate",
        ).as_error()
    if any(jump.law for jump in linear.block.linear.jumps):
        return _by_quadrature(linear, rate, f"{how}, by quadrature over the marks")
    # At the threshold itself, rounding must not pick a side.
    return Estimate.exact(0.0 if abs(rate) <= ROUNDING * linear.rate_scale else rate, how, linear.rate_scale)


def _by_quadrature(linear: Linearisation, rate: float, how: str, error: float = 0.0) -> Estimate:
    """The rate as a numerical value, whose error is `error` and that allowed for a quadrature."""
    error += QUADRATURE_ERROR * max(linear.rate_scale, abs(rate))
    return Estimate.numerical(rate, how, linear.rate_scale, error)


def are_multiples_of_identity(matrices: np.ndarray) -> bool:
    return bool(np.array_equal(matrices, matrices[..., :1, :1] * np.eye(matrices.shape[-1])))


def _common_factor(linear: Linearisation) -> float | None:
    """What the shocks add to the exponent if the background rests and each scales all of u alike; None otherwise.

    They then only multiply u by a number, whose logarithm has a mean drift.
    """
    if not linear.background.is_at_equilibrium or not all(
        are_multiples_of_identity(linear.shocks(k)) for k in linear.regimes
    ):
        return None
    added = [linear.log_rate(k, linear.y[:, None])[0] - linear.drifts(k)[0, 0, 0] for k in linear.regimes]
    return float(linear.coefficients.shares[linear.regimes] @ added)


def top_eigenvalue(linear: Linearisation) -> Estimate | Decline:
    """The exponent is the top eigenvalue of the mean A, plus what the shocks add.

    That needs a common factor, and matrices A that differ between regimes by multiples of the identity.
    """
    added = _common_factor(linear)
    matrices = np.array([linear.drifts(regime)[0] for regime in linear.regimes])
    shapes = matrices - matrices[:, :1, :1] * np.eye(linear.block.size)
    if added is None or not np.allclose(shapes, shapes[0], 0, LAST_DIGITS * np.abs(matrices).max()):
        return NOT_APPLICABLE
    mean = np.tensordot(linear.coefficients.shares[linear.regimes], matrices, 1)
    plain = {Feature.NONE: "an eigenvalue", Feature.NOISE: "an eigenvalue, less half the noise's variance"}
    how = plain.get(linear.features, "the mean drift of the logarithm")
    return _by_algebra(linear, np.linalg.eigvals(mean).real.max() + added, how)


def characteristic_root(linear: Linearisation) -> Estimate | Decline:
    """The exponent is the rightmost root of det(A + sum B_l exp(-z tau_l) - z), if the background is at rest."""
    if not linear.background.is_at_equilibrium:
        return NOT_APPLICABLE
    own = linear.linear(linear.regimes[0]).among(list(range(linear.split, linear.split + linear.block.size)))
    rate = own.growth_rate()
    if not math.isfinite(rate):
        return Decline(Reason.SOLVER, "the roots of the characteristic equation could not be found")
    how = "the rightmost root of the characteristic equation"
    return Estimate.numerical(rate, how, linear.rate_scale, ROUNDING * linear.rate_scale)


def ratio_diffusion(linear: Linearisation) -> Estimate | Decline:
    """The ratio r = u0/u1 of two states is a diffusion in one dimension, and ln u1 grows at a mean over it."""
    block, regime = linear.block, linear.regimes[0]
    if not linear.background.is_at_equilibrium or block.size != 2 or not block.keeps_signs:
        return NOT_APPLICABLE
    (a, b), (c, d) = linear.drifts(regime)[0]
    if not (b > 0 and c > 0):
        return NOT_APPLICABLE
    first, second = np.diagonal(linear.shocks(regime)[0], axis1=1, axis2=2).T
    # With those noises on u0 and u1, Ito's formula gives dr = (b + growth r - c r²) dt + r (first - second)·dB.
    growth, variance = a - d - second @ (first - second), ((first - second) ** 2).sum()
    ratio = Diffusion(lambda r: (b + growth * r - c * r**2, variance * r**2), 0, np.inf, np.sqrt(b / c), 1.0)
    if not ratio.is_ergodic:
        return NOT_APPLICABLE
    rate = c * ratio.mean(lambda r: r) + d - second @ second / 2
    return _by_quadrature(linear, rate, "quadrature over the ratio of the states")


def ratio_in_two_regimes(linear: Linearisation) -> Estimate | Decline:
    """The exponent of two states that feed each other, given two regimes and a common factor.

    Their ratio then has a known density in each regime.
    """
    added, regimes = _common_factor(linear), linear.regimes
    matrices = np.array([linear.drifts(regime)[0] for regime in regimes])
    if added is None or matrices.shape != (2, 2, 2) or not (matrices[:, [0, 1], [1, 0]] > 0).all():
        return NOT_APPLICABLE
    shares, leaving = linear.coefficients.shares[regimes], linear.coefficients.switching[regimes].sum(axis=1)
    # Half the points give the quadrature's error.
    rate, coarse = (shares @ _growth_in_each_regime(matrices, leaving, points) for points in (4001, 2001))
    if not (abs(rate - coarse) <= QUADRATURE_ERROR * linear.rate_scale and math.isfinite(added)):
        return NOT_APPLICABLE
    return _by_quadrature(linear, rate + added, "quadrature over the ratio of the states")


def _growth_in_each_regime(matrices: np.ndarray, leaving: np.ndarray, points: int) -> np.ndarray:
    """The mean growth of u1 in each of two regimes.

    In regime i the ratio z = u0/u1 moves at F_i = -c_i (z - top_i)(z - low_i), and stays between the two tops. There
    its density is proportional to exp(-∫ sum_j q_j/F_j) / |F_i|, which is a product of powers.
    """
    (a, b), (c, d) = np.moveaxis(matrices, 0, -1)
    gap = np.sqrt((a - d) ** 2 + 4 * b * c)
    # The two roots of F_i, each in the form that loses no digits.
    top = np.where(a > d, (a - d + gap) / (2 * c), 2 * b / (gap + np.abs(a - d)))
    low, powers = -b / (c * top), leaving / gap
    # The trapezoid rule after a double exponential change of variable, since the density may be infinite at the ends.
    even = np.linspace(-16, 16, points)
    near = -np.logaddexp(0, np.outer([-1, 1], np.sinh(even)))  # the logarithms of the shares of the way from each top
    z = top @ np.exp(near[::-1])
    far = np.log(z - low[:, None])
    # The logarithms of each node's weight, up to constants: the shared exponential, dz/d(even), and 1/|F_i|.
    logs = powers @ (near - far) + near.sum(axis=0) + np.log(np.cosh(even)) - near - far
    weights = np.exp(logs - logs.max(axis=1, keepdims=True))
    # u1 grows at the rate c z + d.
    return np.asarray(d + c * (weights @ z) / weights.sum(axis=1))


def mean_from_generator(linear: Linearisation) -> Estimate | Decline:
    """One state grows at the stationary mean of its rate, which the equations of the background may fix."""
    if linear.block.size > 1 or not is_tight(linear.background):
        return NOT_APPLICABLE
    by_regime = Feature.REGIMES in linear.features
    rate = exact_mean(linear.background, linear.rate_at, linear.resident.support, by_regime)
    return NOT_APPLICABLE if rate is None else _by_algebra(linear, rate, "from stationary means, by Ito's formula")


def infinite_mean(linear: Linearisation) -> Estimate | Decline:
    """The exponent of one state is infinite if its rate rises in proportion to a stationary state with no mean.

    That is so if the background's expected change is affine, and its slope is not negative on the whole.
    """
    subsystem, system = linear.background, linear.block.linear
    if linear.block.size > 1 or len(subsystem.states) != 1 or not subsystem.unsigned or not is_tight(subsystem):
        return NOT_APPLICABLE
    if not all(is_affine(term, system.x[:1]) for k in (0, 1) for term in system.terms(k)):
        return NOT_APPLICABLE
    near, far = subsystem.base.copy(), subsystem.base.copy()
    near[subsystem.states], far[subsystem.states] = 0, 1e6 * (subsystem.base[subsystem.states] + subsystem.region.scale)
    rises = all(np.diff(linear.rate_at(np.column_stack([near, far]), regime))[0] > 0 for regime in linear.regimes)
    # The inflow keeps the law off zero. `growth_of_total` rounds upwards, so a slope of exactly zero passes.
    if not (rises and subsystem.is_refilled(subsystem.states[0]) and FarField(subsystem).growth_of_total(1.0) > 0):
        return NOT_APPLICABLE
    return Estimate.exact(math.inf, f"{system.states[0]} has no finite mean without infection", linear.rate_scale)


def mean_over_speed_density(linear: Linearisation) -> Estimate | Decline:
    """One state grows at the mean of its rate over one or two independent diffusions in one dimension."""
    rate = mean_by_quadrature(linear.background, linear.rate_at) if linear.block.size == 1 else None
    if rate is None:
        return NOT_APPLICABLE
    if not math.isfinite(rate):
        return Estimate.numerical(rate, "the rate has no finite mean under the stationary law of the other states")
    return _by_quadrature(linear, rate, "quadrature over the stationary law of the other states")


def rate_at_attracting_end(linear: Linearisation) -> Estimate | Decline:
    """One state grows at its rate at the end to which the noise drives the background, such as an empty population."""
    rate = math.nan if linear.end is None else linear.rate_at(linear.end[:, None], linear.regimes[0])[0]
    if not math.isfinite(rate):
        return NOT_APPLICABLE
    return _by_algebra(linear, rate, "the rate in an empty population, since the noise ends it")


def floquet_exponent(linear: Linearisation) -> Estimate | Decline:
    """The exponent under periodic rates, as the growth of u along the disease-free cycle (Floquet).

    Each shock must scale all of u alike. A random background is allowed where only its mean counts, and that mean is
    drawn to the cycle: otherwise single paths need not keep to it.
    """
    from epirepro.analysis.periodic import disease_free_cycle  # it needs SciPy, which is slow to import

    background, regime = linear.background, linear.regimes[0]
    is_shaken = background.is_random and not background.is_at_equilibrium
    if linear.resident.support or (is_shaken and not follows_the_mean(linear)):
        return NOT_APPLICABLE
    assert linear.period
    rates = []
    for stretches in (200, 400):  # the difference between the two is the error
        cycle = disease_free_cycle(linear.equilibria, linear.period, stretches)
        if is_shaken:
            pulls = np.array([background.jacobian(x, t) for x, t in zip(cycle.states.T, cycle.times, strict=True)])
            if cycle.growth_rate(pulls) > -NEUTRAL * linear.rate_scale:
                return NOT_APPLICABLE
        y = cycle.states[list(linear.block.background)]
        if not are_multiples_of_identity(linear.shocks(regime, y, cycle.times)):
            return NOT_APPLICABLE
        matrices = linear.drifts(regime, y, cycle.times)
        added = linear.log_rate(regime, y, cycle.times) - matrices[:, 0, 0]
        if not np.isfinite(added).all():
            return NOT_APPLICABLE
        rates.append(cycle.growth_rate(matrices + added[:, None, None] * np.eye(linear.block.size)))
    return _by_quadrature(linear, rates[1], "the Floquet exponent along the disease-free cycle", abs(np.ptp(rates)))


def follows_the_mean(linear: Linearisation) -> bool:
    """Whether u is one state whose growth is affine in y, and y's mean follows the ODE: only that mean then counts."""
    system, start = linear.block.linear, linear.split
    y, shocks = system.x[:start], [*system.diffusion[start].values()]
    shocks += [jump.sizes[start] for jump in system.jumps if start in jump.sizes]
    return (
        linear.block.size == 1
        and all(is_affine(rate, y) for rate in system.drift)
        and not any(shock.free_symbols & set(y) for shock in shocks)
        and all(is_affine(term, y) for k in range(start) for term in system.terms(k))
        and all(jump.compensated for jump in system.jumps if min(jump.sizes) < start)
    )


METHODS: list[Method[[Linearisation], Estimate]] = [
    Method(top_eigenvalue, Feature.RANDOM),
    Method(characteristic_root, Feature.DELAYS, needs=Feature.DELAYS),
    Method(ratio_diffusion, Feature.NOISE, needs=Feature.NOISE),
    Method(ratio_in_two_regimes, Feature.RANDOM, needs=Feature.REGIMES),
    Method(mean_from_generator, Feature.RANDOM),
    Method(infinite_mean, Feature.RANDOM),
    Method(mean_over_speed_density, Feature.NOISE, needs=Feature.NOISE),
    Method(rate_at_attracting_end, Feature.NOISE, needs=Feature.NOISE),
    Method(floquet_exponent, Feature.NOISE | Feature.JUMPS | Feature.FORCING, needs=Feature.FORCING),
]
