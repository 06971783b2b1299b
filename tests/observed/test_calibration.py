"""Calibration, and the claims about observed data."""

from datetime import date, timedelta

import numpy as np
import pytest
import xarray as xr
from scipy.integrate import solve_ivp

from epirepro.claims.evidence import Evidence
from epirepro.claims.judge import judge_claims
from epirepro.errors import InputError
from epirepro.observed.calibrate import fit_of
from epirepro.observed.series import Series

PAPER = """
    model:
      infected: [I]
      equations:
        - dS = -beta*c*S*I/1e5 dt
        - dI = (beta*c*S*I/1e5 - gamma*I) dt + 0.02*I dB
    parameters: {{beta: 0.9, gamma: 0.1, c: 1}}
    initial: {{S: 1e5, I: 1}}
    series: {{cases: {{file: cases.csv}}}}
    scenarios:
      wave:
        dt: 0.1
        calibrate: {{series: cases, from: 2021-01-01, to: 2021-03-01, observe: I, free: {{{free}}}}}
    claims:
      - {{id: fits, check: fit}}
      - {{id: source, check: fit, parameters: source}}
      - {{id: stable, check: stable, series: cases, until: 2021-01-28}}
      - {{id: peak, check: stable, series: cases, until: 2021-02-15, days: 10}}
"""
FREE = "beta: [0.05, 2], gamma: [0.02, 1], I: [1, 1000]"
TRUTH = [0.3, 0.12, 50]


def series(noise=0.0, seed=0, skip=()):
    """An epidemic from another solver, with independent errors."""

    def rates(_, x):
        return [-0.3 * x[0] * x[1] / 1e5, 0.3 * x[0] * x[1] / 1e5 - 0.12 * x[1]]

    infected = solve_ivp(rates, (0, 59), [1e5, 50], "DOP853", np.arange(60), rtol=1e-11, atol=1e-9).y[1]
    values = infected * np.exp(noise * np.random.default_rng(seed).standard_normal(60))
    days = [day for day in range(60) if day not in skip]
    return Series(tuple(date(2021, 1, 1) + timedelta(day) for day in days), tuple(values[days].tolist()), ())


def fit(paper, data):
    return fit_of(paper, "wave", data, paper.source_values("wave"))


@pytest.fixture
def paper(paper_of):
    return paper_of(PAPER.format(free=FREE))


def test_exact_data_with_missing_days_gives_the_exact_parameters(paper):
    result = fit(paper, series(skip=(0, 1, 17, 18, 40))).sel(reading="calibrated")
    assert result.value.values == pytest.approx(TRUTH, rel=1e-4)
    assert float(result.held_out_error) < 1e-3


def test_noisy_data_gives_the_parameters_within_their_standard_errors_and_the_same_fit_twice(paper):
    result = fit(paper, series(0.03))
    own = result.sel(reading="calibrated")
    assert (np.abs(own.value - TRUTH) < 3.9 * own.standard_error).all()  # misses with chance 3e-4
    assert (own.standard_error < 0.03 * own.value).all()
    assert not result.attrs["warning"]
    xr.testing.assert_identical(result, fit(paper, series(0.03)))


def test_parameters_that_only_appear_as_a_product_are_not_identified(paper_of):
    result = fit(paper_of(PAPER.format(free=FREE + ", c: [0.2, 5]")), series(0.03))
    assert result.identified.sel(reading="calibrated").values.tolist() == [0, 1, 1, 0]
    assert "do not identify beta, c" in result.attrs["warning"]


def test_the_held_out_days_do_not_reach_the_forecast(paper):
    data = series(0.03)
    changed = Series(data.dates, (*data.values[:48], *(3 * value for value in data.values[48:])), ())
    xr.testing.assert_equal(fit(paper, data).forecast, fit(paper, changed).forecast)


def test_verdicts_on_fit_and_stability(paper):
    data = series(0.01)
    found = judge_claims(paper, Evidence(1), {"wave": fit(paper, data)}, {"cases": data})
    verdicts = {name: outcome.verdict for name, outcome in found.items()}
    assert verdicts == {"fits": "supported", "source": "contradicted", "stable": "contradicted", "peak": "supported"}


def test_without_data_the_claims_need_it(paper):
    found = judge_claims(paper, Evidence(1), {"wave": fit(paper, "supply it")}, {"cases": "supply it"})
    assert {(outcome.verdict, outcome.note) for outcome in found.values()} == {("needs_data", "supply it")}


def test_too_few_days_are_refused(paper):
    with pytest.raises(InputError, match="has 4 positive values from 2021-01-01 to 2021-03-01: too few"):
        fit(paper, series(skip=range(4, 60)))


@pytest.mark.slow
def test_indias_four_windows_fit_within_five_per_cent_from_a_fitted_start_only_and_the_recorded_values_are_that_fit(
    bundled, calibrated
):
    paper = bundled["ma"]
    fits, data = calibrated(paper)
    if isinstance(data["india"], str):
        pytest.skip(data["india"])
    assert len(fits) == 8
    for name, result in fits.items():
        own = result.sel(reading="calibrated")
        assert (float(own.error) <= 0.05) != name.endswith("_reported")
        assert paper.scenario(name).level("I_q") == pytest.approx(float(own.value.sel(free="I_q")), rel=0.02)
