"""The intervals of simulated exponents cover as often as they claim, on models whose exponents are known."""

import itertools

import numpy as np
import pytest
from estimation import simulated_exponent
from scipy import sparse, stats
from scipy.sparse.linalg import spsolve

from epirepro.exponents.invasions import lyapunov_exponent
from epirepro.numerics.estimates import critical_value

HOST = "dS = (10 - 0.1*S) dt + {}*S dB1; "


def law(noise):
    """Of S. Its tail index is 1 + 0.2/noise²."""
    return stats.invgamma(1 + 0.2 / noise**2, scale=20 / noise**2)


def mean(function, noise):
    logs = np.linspace(-12, 200, 400_001)
    return float(np.trapezoid(function(np.exp(logs)) * np.exp(logs + law(noise).logpdf(np.exp(logs))), logs))


def two_stage(noise, direct, latent, k, m, s2, s3):
    """For dL = (latent S I - k L) dt + s2 L dB2 and dI = (direct S I + k L - m I) dt + s3 I dB3.

    The exponent is direct E[S] + k E[L/I] - m - s3²/2. The law of (ln S, ln L/I) comes from a Markov chain on a grid,
    with Scharfetter and Gummel's rates, extrapolated from two grids.
    """

    def mean_ratio(cells):
        x, z = np.meshgrid(np.linspace(-4, 22, cells), np.linspace(-9, 14, cells), indexing="ij")
        index, generator = np.arange(cells**2).reshape(cells, cells), sparse.csr_array((cells**2, cells**2))

        def ratio_drift(x, z):
            return np.exp(x) * (latent * np.exp(-z) - direct) - k * np.exp(z) + m - k + (s3**2 - s2**2) / 2

        moves = (
            (lambda x, _: 10 * np.exp(-x) - 0.1 - noise**2 / 2, noise**2 / 2, x[1, 0] - x[0, 0], np.s_[:-1], np.s_[1:]),
            (ratio_drift, (s2**2 + s3**2) / 2, z[0, 1] - z[0, 0], np.s_[:, :-1], np.s_[:, 1:]),
        )
        for drift, spread, width, low, high in moves:
            peclet = (drift((x[low] + x[high]) / 2, (z[low] + z[high]) / 2) * width / spread).ravel()
            for source, target, sign in ((low, high, -1), (high, low, 1)):
                rates = spread / width**2 * sign * peclet / np.expm1(np.minimum(sign * peclet, 600))
                generator += sparse.csr_array((rates, (index[target].ravel(), index[source].ravel())), generator.shape)
        generator -= sparse.diags_array(generator.sum(axis=0))
        pinned = index[cells // 4, cells // 3]
        pin = sparse.csr_array(([1.0], ([pinned], [pinned])), generator.shape)
        density = spsolve((generator - pin).tocsc(), -1.0 * (index.ravel() == pinned))
        return density @ np.exp(z).ravel() / density.sum()

    return direct * 100 + k * (4 * mean_ratio(301) - mean_ratio(151)) / 3 - m - s3**2 / 2


def models():
    """Equations, infected states, and the exponent."""
    rates = {
        "0.02*S": lambda s: 0.02 * s,
        "0.3*sqrt(S)": lambda s: 0.3 * np.sqrt(s),
        "3*S/(50 + S)": lambda s: 3 * s / (50 + s),
        "0.5*log(1 + S)": lambda s: 0.5 * np.log1p(s),
        "0.5*S^0.3": lambda s: 0.5 * s**0.3,
    }
    for (text, rate), noise in itertools.product(rates.items(), (0.15, 0.4, 1, 3)):
        exponent = (2 if text == "0.02*S" else mean(rate, noise)) - 1.125
        yield HOST.format(noise) + f"dI = ({text} - 1)*I dt + 0.5*I dB2", "I", exponent
    for noise in (0.2, 0.5, 2):  # I + J follows an equation of its own
        gain = "0.02*S*(I + J)"
        yield (
            HOST.format(noise) + f"dI = (0.3*{gain} - 2*I) dt + I dB2; dJ = (0.7*{gain} + I - J) dt + J dB2",
            "I, J",
            0.5,
        )
    for pull, noise in ((1, 0.3), (1, 1.5), (0.2, 0.5), (5, 3)):
        walk = f"dx = -{pull}*x dt + {noise} dB1; "
        yield walk + "dI = (exp(x) - 1)*I dt", "I", np.exp(noise**2 / 4 / pull) - 1
        yield walk + "dI = (0.3 - x^2)*I dt + x*I dB2", "I", 0.3 - 1.5 * noise**2 / 2 / pull
    for noise in (0.5, 1, 2):
        yield f"dI = (J - 2*I) dt + {noise}*I dB; dJ = (I - 2*J) dt + {noise}*J dB", "I, J", -1 - noise**2 / 2


def scenario_of(build, equations, infected):
    states = [equation.split()[0][1:] for equation in equations.split("; ")]
    return build(
        equations, infected, "", ", ".join(f"{s}: 1" for s in states), "signed: x" * ("x" in states)
    ).scenario()


@pytest.mark.known
def test_intervals_cover_as_often_as_they_claim(build):
    errors, count = [], 0
    for equations, infected, exact in models():
        scenario, count = scenario_of(build, equations, infected), count + 1
        best = lyapunov_exponent(scenario, 1)
        assert abs(best.value - exact) <= 3.9 * best.standard_error + 1e-9, equations
        for found in (simulated_exponent(scenario, seed) for seed in range(4)):
            assert found.standard_error < 0.05
            errors.append(abs(found.value - exact) / found.standard_error)
    print(f"{count} models, {len(errors)} intervals: {np.mean(np.less(errors, 1.96)):.1%} of those at 95 % cover,")
    print(f"and {np.mean(np.less(errors, critical_value())):.1%} of those at 99.9 %")
    assert count >= 30
    for reach, rate in ((1.96, 0.05), (critical_value(), 0.001)):  # honest intervals fail each test once in 1000
        assert stats.binomtest(int(np.greater(errors, reach).sum()), len(errors), rate, "greater").pvalue > 1e-3


@pytest.mark.parametrize(
    "values", [(3.9, 0.25, 0.25, 5, 10, 3.9, 3.7), (1.0, 0, 0.05, 1, 1, 1.0, 1.0)], ids=["direct", "latent"]
)
def test_two_stages_under_a_tail_index_near_one_against_a_grid(build, values):
    noise, direct, latent, k, m, s2, s3 = values
    equations = f"dL = ({latent}*S*I - {k}*L) dt + {s2}*L dB2; dI = ({direct}*S*I + {k}*L - {m}*I) dt + {s3}*I dB3"
    found = lyapunov_exponent(scenario_of(build, HOST.format(noise) + equations, "L, I"), 1)
    assert found.standard_error < 0.05
    assert abs(found.value - two_stage(*values)) < 3.9 * found.standard_error
