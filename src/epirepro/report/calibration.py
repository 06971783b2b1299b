"""The section on observed series and the fits to them."""

import json
from collections.abc import Iterator
from math import isfinite

import netCDF4

from epirepro.expressions.parser import parse
from epirepro.report.content import Block, Code, Heading, Link, Paragraph, Section, Strong, Table, Text
from epirepro.report.digits import digits_for, number
from epirepro.report.study import Stored, Study
from epirepro.results import layout

_MEASURES = {"level": "The value of", "sum": "The total of", "total": "The total of", "increase": "The increase of"}
_ERRORS = {"poisson": "Poisson", "negative_binomial": "negative binomial", "lognormal": "lognormal"}
_YES = ("no", "yes")


def calibration_section(study: Study) -> Section:
    blocks: list[Block] = []
    for name, series in study.document.series.items():
        text: list[Text] = [Strong(f"{series.label}."), " From ", Code(series.file), "."]
        text += [f" Credit: {series.credit.rstrip('.')}."] if series.credit else []
        if series.url and series.url.startswith(("https://", "http://")):
            text += [" ", Link("Source", url=series.url), "."]
        if name in study.missing_series:
            text += [" ", Strong("This series was missing."), " Nothing was fitted to it, and the scenarios use the "]
            text += ["values in the paper file. To supply it, put the file in the folder that "]
            text += [Code("EPIREPRO_DATA"), " names, and run again."]
        blocks.append(Paragraph(text))
    for name, fit in study.fits.items():
        blocks += [] if fit["missing"] else _fit(study, name, fit)
    return Section("data", "Data and calibration", blocks)


def _fit(study: Study, name: str, fit: Stored) -> Iterator[Block]:
    scenario, math, own = study.document.scenarios[name], study.typesetter, fit["reading"].index("calibrated")
    section = scenario.calibrate
    assert section
    fit = fit | _variables(study.path(layout.FIT, name))
    yield Heading(scenario.description or name)
    text: list[Text] = ["Scenario ", Code(name), f", from {section.first} to {section.last}. "]
    for index, (observation, found) in enumerate(zip(section.observe, json.loads(fit["observations"]), strict=True)):
        scatter = f" (a fitted scatter of {number(100 * fit['dispersion'][own][index] ** 0.5, 2)} %)"
        text += [f"{_MEASURES[found['measure']]} ", math.expression(parse(observation.expression))]
        text += [f" is fitted to {found['reports']} of ", Code(observation.series), " with "]
        text += ["" if observation.errors else "assumed ", _ERRORS[found["errors"]], " errors"]
        text += [scatter if fit["dispersion"][own][index] > 1e-4 else "", ". "]
        text += [f"They are {found['coverage']}. " if "coverage" in found else ""]  # an earlier release stored none
    if isfinite(fit["held_out_error"][own] + fit["trend_held_out_error"]):
        text += [
            f"Without the last fifth, it has {fit['held_out_coverage'][own]:.0%} of those values in its 95 % band",
            f", and its mean relative error there is {fit['held_out_error'][own]:.1%}, against ",
            f"{fit['trend_held_out_error']:.1%} for an exponential trend. ",
        ]
    text += ["The intervals are by profile likelihood (", Link(f"fits/{name}.nc", file=study.path(layout.FIT, name))]
    yield Paragraph([*text, ")."])
    columns = (fit["value"][own], fit["interval"], fit["standard_error"][own], fit["bounds"], fit["identified"][own])
    rows: list[list[Text]] = [
        [math.name(free), *_estimate(value, ends), number(error, 2), " to ".join(map(number, bounds)), _YES[known]]
        for free, value, ends, error, bounds, known in zip(fit["free"], *columns, strict=True)
    ]
    for derived, value, ends in zip(fit["derived"], fit["derived_value"], fit["derived_interval"], strict=True):
        rows.append([math.expression(parse(derived)), *_estimate(value, ends), "", "derived", ""])
    yield Table(
        ["Fitted", "Value", "95 % interval", "Standard error", "Bounds", "Identified"], rows, prose=(1, 2, 3, 4)
    )
    if fit["warning"]:
        yield Paragraph([Strong("Warning:"), " ", study.prose(f"{fit['warning']}.")], small=True)
    if fit["left_out"]:
        yield Paragraph([Strong("Left out."), f" {'; '.join(fit['left_out'].splitlines())}."], small=True)


def _variables(path: str) -> Stored:
    names = ("interval", "derived", "derived_value", "derived_interval", "dispersion", "held_out_coverage")
    with netCDF4.Dataset(path) as dataset:
        dataset.set_auto_mask(False)
        return {name: dataset[name][...].tolist() for name in names}


def _estimate(value: float, ends: list[float]) -> list[str]:
    """A value and its interval, with enough digits to tell the ends apart."""
    digits = max(digits_for(value, ends[1] - ends[0]), 3)
    return [number(value, digits), " to ".join(number(end, digits) for end in ends)]
