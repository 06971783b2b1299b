"""The default scheme's weak order, without sampling error.

The compiled loop takes one step with the nodes of a Gauss-Hermite rule as its normals. That gives the scheme's exact
one-step expectation, whose powers are set against Kolmogorov's equation.
"""

import ctypes
import itertools

import numpy as np
import pytest
from numpy.polynomial import chebyshev, hermite_e
from scipy.linalg import expm

from epirepro.model.build import model_of, parameter_vector
from epirepro.simulation import engine
from epirepro.simulation.ensemble import run_ensemble
from epirepro.simulation.grid import Grid
from epirepro.simulation.kernel import layout
from epirepro.simulation.streams import stream_key


@pytest.fixture
def one_step(monkeypatch):
    loop = engine.stepping_loop()

    def step(scenario, starts, dt, points):
        """The ends (start, node, state) and the nodes' weights."""
        system = model_of(scenario).system
        count = engine.kernels(system, "splitting")[0].normals
        nodes, weights = (np.array(list(itertools.product(x, repeat=count))) for x in hermite_e.hermegauss(points))
        normals = np.tile(nodes, (len(starts), 1)) * np.sqrt(dt)
        blocks = iter(np.resize(normals, (-(-len(normals) // 64), 64, count)))

        def with_nodes(control, w, p, increments, *rest):
            (ctypes.c_int64 * layout.CONTROLS).from_address(control)[layout.SPARE_NORMALS] = 1
            (ctypes.c_double * layout.CLOCKS).from_address(p)[layout.DRAWN_SIZE] = dt
            (ctypes.c_double * (128 * count)).from_address(increments)[64 * count :] = next(blocks).T.ravel()
            loop(control, w, p, increments, *rest)

        monkeypatch.setattr(engine, "stepping_loop", lambda: with_nodes)
        initial, grid = np.repeat(starts, len(nodes), axis=0), Grid(dt, np.array([0, 1]), 0)
        ends = run_ensemble(
            engine.Run(system, parameter_vector(scenario), initial, grid, stream_key(0)), range(len(initial))
        )
        weights = weights.prod(axis=1)
        return ends.final.reshape(len(starts), len(nodes), -1), weights / weights.sum()

    return step


def order(counts, errors):
    return -np.polyfit(np.log(counts), np.log(np.abs(errors)), 1)[0]


def test_grays_sis(build, one_step):
    scenario = build("dI = I*(3*(1 - I) - 2) dt + 1.5*I*(1 - I) dB", "I", "", "I: 0.9").scenario()
    x = (1 - np.cos(np.pi * (np.arange(24) + 0.5) / 24)) / 2
    basis = chebyshev.chebvander(2 * x - 1, 23)
    slope = 2 * basis[:, :-1] @ chebyshev.chebder(np.linalg.inv(basis))
    generator = (x * (3 * (1 - x) - 2))[:, None] * slope + (1.5 * x * (1 - x))[:, None] ** 2 / 2 * slope @ slope
    counts, errors = [16, 32, 64, 128], []
    for count in counts:
        ends, weights = one_step(scenario, x[:, None], 1 / count, 16)
        step = weights @ chebyshev.chebvander(2 * ends[..., 0] - 1, 23) @ np.linalg.inv(basis)
        errors.append(np.abs((np.linalg.matrix_power(step, count) - expm(generator)) @ x).max())
    assert order(counts, errors) == pytest.approx(2, abs=0.1)


def test_two_noises_that_do_not_commute(build, one_step):
    """The system is linear, so one step maps the second moments (X², XY, Y²) by a matrix, as their ODE does."""
    equations = "dX = (0.3*Y - 0.5*X) dt + Y dB1; dY = -0.5*Y dt + X dB2"
    scenario = build(equations, "", "", "X: 1, Y: 0", "signed: [X, Y]").scenario()
    exact = expm(np.array([[-1, 0.6, 1], [0, -1, 0.3], [1, 0, -1]]))

    def moments(x):
        return np.stack([x[..., 0] ** 2, x[..., 0] * x[..., 1], x[..., 1] ** 2], axis=-1)

    starts, counts, errors = np.array([[1.0, 0], [0, 1], [1, 1]]), [64, 128, 256, 512], []
    for count in counts:
        ends, weights = one_step(scenario, starts, 1 / count, 5)
        step = np.linalg.solve(moments(starts), weights @ moments(ends)).T
        errors.append(np.abs(np.linalg.matrix_power(step, count) - exact).max())
    assert order(counts, errors) == pytest.approx(2, abs=0.1)
