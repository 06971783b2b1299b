"""The workload in other solvers, each written as a careful user of it would. Each gives the final states only."""

import importlib.util
from collections.abc import Callable

import numba
import numpy as np
from common import DT, PATHS, STEPS, plain_values

RATES, NOISE, INITIAL = plain_values()
Solver = Callable[[], np.ndarray]


def drift(x, rates):
    inflow, beta, mu, epsilon, p, q, alpha, r_1, r_2 = rates
    s, e, i_1, i_2, r = x[0], x[1], x[2], x[3], x[4]
    infections = beta * s * (i_1 + i_2)
    return (
        inflow - infections - mu * s,
        infections - (epsilon + mu) * e,
        p * epsilon * e - (mu + alpha + r_1) * i_1,
        q * epsilon * e - (mu + alpha + r_2) * i_2,
        r_1 * i_1 + r_2 * i_2 - mu * r,
    )


def with_numpy(milstein: bool, dt: float = DT, paths: int = PATHS) -> Solver:
    def solve() -> np.ndarray:
        random, x = np.random.default_rng(1), np.tile(INITIAL[:, None], paths)
        scale, shock = NOISE[:, None] * np.sqrt(dt), np.empty_like(x)
        for _ in range(round(STEPS * DT / dt)):
            random.standard_normal(out=shock)
            shock *= scale
            if milstein:
                shock += (shock * shock - scale * scale) / 2
            x += np.array(drift(x, RATES)) * dt + x * shock
        return x.T

    return solve


def with_numba(milstein: bool) -> Solver:
    compiled_drift = numba.njit(drift)

    @numba.njit
    def solve(random, rates, noise, initial):
        final = np.empty((PATHS, 5))
        for path in range(PATHS):
            x = initial.copy()
            for _ in range(STEPS):
                change = compiled_drift(x, rates)
                for k in range(5):
                    shock = noise[k] * np.sqrt(DT) * random.standard_normal()
                    if milstein:
                        shock += (shock * shock - noise[k] ** 2 * DT) / 2
                    x[k] += change[k] * DT + x[k] * shock
            final[path] = x
        return final

    return lambda: solve(np.random.default_rng(1), RATES, NOISE, INITIAL)


def with_diffrax() -> Solver:
    """Euler-Maruyama on one state that holds all paths, with the cheapest Brownian path that diffrax has."""
    import diffrax
    import jax
    import jax.numpy as jnp
    import lineax

    jax.config.update("jax_enable_x64", True)
    noise = jnp.repeat(jnp.array(NOISE), PATHS)

    @jax.jit
    def solve(key):
        terms = diffrax.MultiTerm(
            diffrax.ODETerm(lambda t, x, _: jnp.concatenate(drift(x.reshape(5, PATHS), RATES))),
            diffrax.ControlTerm(
                lambda t, x, _: lineax.DiagonalLinearOperator(noise * x), diffrax.UnsafeBrownianPath((5 * PATHS,), key)
            ),
        )
        start = jnp.repeat(jnp.array(INITIAL), PATHS)
        solution = diffrax.diffeqsolve(
            terms, diffrax.Euler(), 0, STEPS * DT, DT, start, max_steps=STEPS + 1, adjoint=diffrax.ForwardMode()
        )
        return solution.ys[0].reshape(5, PATHS).T

    return lambda: np.asarray(solve(jax.random.key(1)))


def with_sdeint(paths: int) -> Solver:
    import sdeint

    times = np.linspace(0, STEPS * DT, STEPS + 1)

    def one() -> np.ndarray:
        return sdeint.itoEuler(lambda x, t: np.array(drift(x, RATES)), lambda x, t: np.diag(NOISE * x), INITIAL, times)[
            -1
        ]

    return lambda: np.array([one() for _ in range(paths)])


def installed(name: str) -> bool:
    return importlib.util.find_spec(name) is not None
