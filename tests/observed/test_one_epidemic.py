"""One known epidemic, dated, laid out and saved in every supported way, must be fitted to the same totals.

A fit is a function of its reports alone, so those are compared for every table, and the fit itself for each dating.
"""

import csv
import io
import random
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
import openpyxl
import pytest
from outbreak import BETA, EVER, FIRST, START, paper_text

from epirepro.errors import InputError
from epirepro.observed.calibrate import fit_of
from epirepro.observed.observation import observed_of
from epirepro.observed.series import read_series

#: The days after START that part the totals. START is a Sunday, and the first of a month.
EDGES = {
    "days": range(101),
    "iso weeks": range(0, 141, 7),
    "mmwr weeks": range(6, 141, 7),
    "fortnights": range(0, 141, 14),
    "months": [(date(2020, month, 1) - START).days - 1 for month in range(4, 8)],
}


@dataclass(frozen=True)
class Dating:
    """`cells` gives the time's cells from an interval's first and last day."""

    edges: str
    headings: tuple
    cells: object
    keys: dict = field(default_factory=dict)
    #: The keys that the table cannot do without. If they are left out, a warning or a refusal must name one.
    needs: dict = field(default_factory=dict)
    window: str = "from: 2020-03-01, to: 2020-07-19"


def first_day(first, _):
    return [first]


def last_day(_, last):
    return [last]


def since_start(per):
    return lambda _, last: [(last - START).days / per if (last - START).days % per else (last - START).days // per]


def mmwr_week(_, last):
    return [2020, (last - date(2019, 12, 28)).days // 7]


def decimal_year(first, _):
    return [2020 + (first - date(2020, 1, 1)).days / 366]


DATINGS = {
    "dates": Dating("days", ("date",), last_day),
    "three columns": Dating("days", ("year", "month", "day"), lambda _, d: [d.year, d.month, d.day]),
    "named months": Dating("days", ("Day", "Month", "Year"), lambda _, d: [d.day, f"{d:%B}", d.year]),
    "listed columns": Dating(
        "days", ("y", "m", "dd"), lambda _, d: [d.year, d.month, d.day], needs={"date_column": ["y", "m", "dd"]}
    ),
    "no year": Dating("days", ("month", "day"), lambda _, d: [d.month, d.day], needs={"first_date": date(2020, 3, 2)}),
    "day of the year": Dating(
        "days", ("year", "doy"), lambda _, d: [d.year, d.timetuple().tm_yday], {"date_column": ["year", "doy"]}
    ),
    "numbered days": Dating("days", ("day",), since_start(1), window="from: 0, to: 140"),
    "week of": Dating("iso weeks", ("week_of",), first_day),
    "week commencing": Dating("iso weeks", ("w/c",), first_day),
    "Wochenbeginn": Dating("iso weeks", ("Wochenbeginn",), first_day),
    "Mondays as weeks": Dating("iso weeks", ("week",), first_day),
    "Mondays as dates": Dating("iso weeks", ("date",), first_day, needs={"dated_by": "start"}),
    "week ending": Dating("iso weeks", ("Week ending",), last_day),
    "Sundays that end": Dating("iso weeks", ("date",), last_day, needs={"dated_by": "end"}),
    "Sundays that start": Dating("mmwr weeks", ("week",), first_day, needs={"dated_by": "start"}),
    "Sundays of MMWR weeks": Dating("mmwr weeks", ("MMWR week",), first_day),
    "Saturdays": Dating("mmwr weeks", ("date",), last_day),
    "ISO labels": Dating("iso weeks", ("year_week",), lambda _, d: [f"2020-W{d.isocalendar().week}"]),
    "German labels": Dating("iso weeks", ("Jahr", "KW"), lambda _, d: [2020, d.isocalendar().week]),
    "ISO numbers": Dating("iso weeks", ("year", "week"), lambda _, d: d.isocalendar()[:2], needs={"weeks": "iso"}),
    "MMWR numbers": Dating("mmwr weeks", ("YEAR", "WEEK"), mmwr_week, needs={"weeks": "mmwr"}),
    "MMWR headings": Dating("mmwr weeks", ("MMWR Year", "MMWR Week"), mmwr_week),
    "numbered weeks": Dating("iso weeks", ("week",), since_start(7), window="from: week 0, to: week 20"),
    "days as fractions of weeks": Dating("days", ("week",), since_start(7), window="from: week 0, to: week 20"),
    "decimal years": Dating("iso weeks", ("year",), decimal_year, needs={"dated_by": "start"}),
    "fortnights": Dating("fortnights", ("date",), first_day, needs={"dated_by": "start"}),
    "first days": Dating("months", ("date",), first_day),
    "last days": Dating("months", ("date",), last_day),
    "middle days": Dating("months", ("date",), lambda d, _: [d.replace(day=15)], needs={"period": "month"}),
    "month names": Dating("months", ("when",), lambda d, _: [f"{d:%B %Y}"]),
    "month numbers": Dating("months", ("year", "month"), lambda d, _: [d.year, d.month]),
}


def totals_of(dating):
    """(start, end, cases) of each interval, in days after START."""
    edges = list(EDGES[dating.edges])
    return [(a, b, round(EVER[b] - EVER[a])) for a, b in pairwise(edges)]


def plain(headings, rows):
    return [[*headings, "cases"], *([*time, cases] for time, cases in rows)], {}


def newest_first(headings, rows):
    return plain(headings, rows[::-1])


def by_region(headings, rows):
    body = [[area, *time, n] for time, cases in rows for area, n in (("South", cases + 5), ("North", cases))]
    return [["area", *headings, "cases"], *body], {"where": {"area": "north"}}


def with_an_undated_row(headings, rows):
    table = plain(headings, rows)[0]
    return [["Cases by time of onset"], [], *table, ["NA"] * len(headings) + [25], ["Source: a ministry"]], {}


def across(headings, rows):
    if len(headings) > 1:
        return plain(headings, rows)
    return [[*headings, *(time[0] for time, _ in rows)], ["cases", *(cases for _, cases in rows)]], {}


def text_file(delimiter, encoding, spelling, mark="."):
    def cell(value):
        return f"{value:{spelling}}" if isinstance(value, date) else str(value).replace(".", mark)

    def save(rows):
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter).writerows([map(cell, row) for row in rows])
        return text.getvalue().encode(encoding)

    return save


def workbook(rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.active["XFD2"].font = openpyxl.styles.Font(bold=True)
    book.save(content)
    return content.getvalue()


LAYOUTS = [plain, newest_first, by_region, with_an_undated_row, across]
SAVINGS = [
    text_file(",", "utf-8", "%Y-%m-%d"),
    text_file(";", "cp1252", "%d. %B %Y", ","),
    text_file("\t", "utf-16", "%b %d, %Y"),
    text_file("|", "utf-8-sig", "%Y/%m/%d 00:00"),
    workbook,
]


def written(dating, layout, saving, folder):
    rows = [(dating.cells(START + timedelta(a + 1), START + timedelta(b)), cases) for a, b, cases in totals_of(dating)]
    table, keys = layout(dating.headings, rows)
    (folder / "table").write_bytes(saving(table))
    return folder / "table", keys | dating.keys


@pytest.mark.parametrize("name", DATINGS)
def test_every_table_gives_the_true_totals_or_names_the_key(name, paper_of, tmp_path):
    dating = DATINGS[name]
    scenario = paper_of(paper_text(window=dating.window)).scenario()

    def observed(path, keys):
        return observed_of(scenario, scenario.settings.calibrate.observe[0], read_series(path, **keys), "days")

    for layout in LAYOUTS:
        for saving in SAVINGS:
            path, keys = written(dating, layout, saving, tmp_path)
            found = observed(path, keys | dating.needs)
            reports = [(*report.pieces[0], report.value) for report in found.reports]
            assert np.array(reports) == pytest.approx(np.array(totals_of(dating)), abs=1e-6), (layout, saving)
            assert len(found.warnings) == len(found.skipped) == (layout is with_an_undated_row), (layout, saving)
            if dating.needs:
                try:
                    said = " ".join(observed(path, keys).warnings)
                except InputError as error:
                    said = str(error)
                assert any(f"`{key}" in said for key in dating.needs), (layout, saving, said)


@pytest.mark.parametrize("name", DATINGS)
def test_every_dating_gives_the_true_fit(name, paper_of, tmp_path):
    dating, choose = DATINGS[name], random.Random(name).choice
    path, keys = written(dating, choose(LAYOUTS), choose(SAVINGS), tmp_path)
    # Three months are enough for one free value only.
    free = "I: [1, 1e4]" if dating.edges == "months" else "beta: [0.1, 5], I: [1, 1e4]"
    paper = paper_of(paper_text(window=dating.window, free=free))
    fit = fit_of(paper, "wave", read_series(path, **keys, **dating.needs), {})
    values = {"beta": BETA} | dict(zip(fit.free.values.tolist(), fit.value.values[0], strict=True))
    assert values == pytest.approx({"beta": BETA, "I": FIRST}, rel=2e-3)
