"""Tables in the forms in which agencies and journals publish them."""

import csv
import io
import json
from datetime import date, datetime, timedelta

import openpyxl
import pytest

from epirepro.errors import InputError
from epirepro.observed.series import Series, read_series

VALUES = (217, 618, 1760)
DAYS = [date(2020, 3, day) for day in (12, 13, 14)]
SUNDAYS = [date(2020, 3, day) for day in (8, 15, 22)]


def down(header, *times, row=lambda time, value: [[time, value]]):
    return [header, *(cells for time, value in zip(times, VALUES, strict=True) for cells in row(time, value))]


#: For each form: its rows, the options that it needs, and the times and unit that it must give.
FORMS = {
    "day numbers": (down(["day", "in_bed"], 1, 2, 3), {}, [1, 2, 3], "day"),
    "week numbers": (down(["Week no.", "cases per week"], 0, 1, 2), {}, [0, 1, 2], "week"),
    "time in a unit": (down(["Time (days)", "n"], 0, 2, 4), {}, [0, 2, 4], "day"),
    "time": (down(["t", "n"], 0, 2, 4), {}, [0, 2, 4], "time"),
    "exponents": (down(["day", "n"], "1.0e+00", "2.0e+00", "1.2e+01"), {}, [1, 2, 12], "day"),
    "worded numbers": (down(["when", "n"], "Day 1", "Day 2", "Day 3"), {}, [1, 2, 3], "day"),
    "a season": (down(["week", "n"], 51, 52, 1), {}, [51, 52, 53], "week"),
    "another heading": (down(["x", "n"], 1, 2, 3), {"date_column": "x", "period": "week"}, [1, 2, 3], "week"),
    "numbers with a date": (down(["week", "n"], 1, 2, 3), {"first_date": SUNDAYS[0]}, SUNDAYS, ""),
    "ISO weeks": (down(["yearweek", "value"], "2020-W10", "2020-W11", "2020-W12"), {}, SUNDAYS, ""),
    "packed weeks": (down(["week", "value"], 202010, 202011, 202012), {}, SUNDAYS, ""),
    "German weeks": (down(["Meldung", "Fälle"], "KW 10/2020", "KW 11/2020", "KW 12/2020"), {}, SUNDAYS, ""),
    "weeks without a W": (
        down(["country", "count", "year_week"], "2020-10", "2020-11", "2020-12", row=lambda t, v: [["Åland", v, t]]),
        {},
        SUNDAYS,
        "",
    ),
    "year and week": (down(["year", "week", "n"], 10, 11, 12, row=lambda t, v: [[2020, t, v]]), {}, SUNDAYS, ""),
    "MMWR weeks": (
        down(["MMWR year", "MMWR week", "n"], 10, 11, 12, row=lambda t, v: [[2020, t, v]]),
        {},
        [day - timedelta(1) for day in SUNDAYS],
        "",
    ),
    "months": (
        down(["month", "n"], "2020-01", "2020-02", "2020-03"),
        {},
        [date(2020, 1, 31), date(2020, 2, 29), date(2020, 3, 31)],
        "",
    ),
    "a date and its week": (down(["week", "date", "n"], *DAYS, row=lambda t, v: [["2020-W11", t, v]]), {}, DAYS, ""),
    "regions": (
        down(["date", "state", "fips", "cases"], *DAYS, row=lambda t, v: [[t, "Åland", "01", v], [t, "B", "02", 1]]),
        {"where": {"State": "åland"}, "value": "cases"},
        DAYS,
        "",
    ),
    "regions by code": (
        down(["day", "fips", "cases"], 1, 2, 3, row=lambda t, v: [[t, "02", 1], [t, "01", v]]),
        {"where": {"fips": "1"}},
        [1, 2, 3],
        "day",
    ),
    "dates across": (
        [
            ["Province/State", "Country/Region", "Lat", "3/12/20", "3/13/20", "3/14/20"],
            ["Isle", "Åland", 1.5, 1, 2, 3],
            ["", "Åland", 10.5, *VALUES],
            ["", "Korea, South", 2.5, 4, 5, 6],
        ],
        {"where": {"Country/Region": "Åland", "Province/State": ""}},
        DAYS,
        "",
    ),
    "weeks across": (
        [["", "2020-W10", "2020-W11", "2020-W12", "Total"], ["deaths", 1, 2, 3, 6], ["cases", *VALUES, 2595]],
        {"value": "Cases"},
        SUNDAYS,
        "",
    ),
    "numbers across": ([["day", 1, 2, 3], ["in bed", *VALUES]], {}, [1, 2, 3], "day"),
}


def as_text(rows, delimiter=",", encoding="utf-8", case=str, **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **dialect).writerows([case(str(cell)) for cell in row] for row in rows)
    return text.getvalue().encode(encoding)


def as_workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def titled(rows):
    return [["Table 2. Cases by day, week 10 of 2020"], ["Saved", "2020-04-01"], [], *rows, [], ["Source: a ministry"]]


SAVED = {
    "plain": as_text,
    "semicolons in Windows-1252": lambda rows: as_text(rows, ";", "cp1252"),
    "tabs in UTF-16": lambda rows: as_text(rows, "\t", "utf-16"),
    "quoted capitals": lambda rows: as_text(rows, ",", "utf-8-sig", str.upper, quoting=csv.QUOTE_ALL),
    "titled": lambda rows: as_text(titled(rows)),
    "titled with bars": lambda rows: as_text(titled(rows), "|", case=str.lower),
    "a row of units": lambda rows: as_text([rows[0], ["-"] * len(rows[0]), *rows[1:]]),
    "workbook": lambda rows: as_workbook(data=rows),
    "titled workbook with a margin": lambda rows: as_workbook(data=[[None, *row] for row in titled(rows)]),
}


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "table").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_series(tmp_path / "table", **options)

    return read


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("form", FORMS)
def test_every_form_is_read_however_it_is_saved(read, form, saved):
    rows, options, times, unit = FORMS[form]
    series = read(SAVED[saved](rows), **options)
    assert (list(series.dates), series.unit) == (times, unit)
    assert series.values == VALUES
    assert Series.from_json(json.loads(json.dumps(series.to_json()))) == series


@pytest.mark.parametrize(
    ("form", "options", "message"),
    [
        ("regions", {}, "already on line 2; choose with `where`, .*'state' has 'Åland', 'B'$"),
        ("regions", {"where": {"state": "Aland"}}, "no row has 'Aland' .* choose from 'Åland', 'B'; did you mean"),
        ("regions", {"where": {"county": "B"}}, "no column 'county'; choose from date, state"),
        ("regions", {"where": {"state": "B"}}, "set `value` for this series; choose from fips, cases"),
        ("regions by code", {}, "day 1 is already on line 2; .*'fips' has '02', '01'"),
        ("dates across", {}, "3 rows hold a series; .*'Country/Region' has 'Åland', 'Korea, South'"),
        ("dates across", {"where": {"Country/Region": "Åland"}}, "2 rows .*'Province/State' has 'Isle', ''"),
        ("weeks across", {"value": "tests"}, "no row is called 'tests'.* 'deaths', 'cases'"),
        ("another heading", {}, "set `date_column` and `period` for this series; choose from x, n"),
        ("another heading", {"date_column": "x"}, "set `period: day`"),
        ("ISO weeks", {"first_date": DAYS[0]}, "`first_date` is for a table that numbers"),
        ("ISO weeks", {"sheet": "data"}, "not an .xlsx workbook"),
    ],
)
def test_a_message_lists_the_choices(read, form, options, message):
    with pytest.raises(InputError, match=message):
        read(as_text(FORMS[form][0]), **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("when,n\n2020-10,1\n2020-11,2", "'2020-10' is ambiguous; set `period: week` or `period: month`"),
        ("week,n\n2021-W52,1\n2021-W53,2", "table:3: 2021 has no week 53"),
        ("week,n\n2021-W51,1\n2021-W52,1\n2021-W5x,2", "table:4: '2021-W5x' is not a week"),
        ("day,n\n1,1\n2,1\n2x5,2", "table:4: '2x5' is not a day number"),
        ("day,n\n43915,1\n43916,2", "spreadsheet's day number"),
    ],
)
def test_doubtful_times_are_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_the_fifty_third_week_and_the_turn_of_the_year(read):
    assert read("year_week,n\n2020-53,1\n2021-01,2").dates == (date(2021, 1, 3), date(2021, 1, 10))


def test_years_of_dates_fit_across_a_header(read):
    days = [date(2020, 1, 22) + timedelta(day) for day in range(1143)]
    rows = [["region", *(f"{day.month}/{day.day}/{day:%y}" for day in days)], ["A", *range(1143)]]
    series = read(as_text(rows), cumulative=["true"])
    assert (series.dates, series.values, series.cumulative) == (tuple(days), tuple(range(1143)), True)


def test_a_workbook_keeps_its_numbers_and_lists_its_sheets(read):
    rows = [["date", "n"], [datetime(2020, 3, 12, 18), 1.234], [DAYS[1], "2,5"], [DAYS[2], 1e-7]]
    book = as_workbook(Notes=[["About"]], Cases=rows, Deaths=[["date", "n"], [DAYS[0], 1]])
    assert read(as_workbook(Notes=[["About"]], Cases=rows)) == read(book, sheet="Cases")
    assert read(book, sheet="cases") == Series(tuple(DAYS), (1.234, 2.5, 1e-7), ())
    for options in ({}, {"sheet": "beds"}):
        with pytest.raises(InputError, match=r"choose from .*Cases, Deaths"):
            read(book, **options)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (as_workbook(data=[["date", "n"], [DAYS[0], "=1+1"]]), "table:2: the formula in B2 has no stored value"),
        (as_workbook(data=[["date", "n"], [DAYS[0], 1], [DAYS[1], "#DIV/0!"]]), "table:3: '#DIV/0!' is not a number"),
        (as_workbook(data=[["date", "n"]])[:-40], "not a readable .xlsx workbook"),
        (as_workbook(), "empty"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "an .xls workbook"),
    ],
    ids=range(5),
)
def test_a_faulty_workbook_names_its_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_contact_matrix_comes_from_a_sheet(paper_of, tmp_path):
    rows = [["Contacts a day"], ["age", "0-4", "5+"], ["0-4", 1.234, 2], ["5+", 3, 0.25]]
    (tmp_path / "contacts.xlsx").write_bytes(as_workbook(home=rows, work=[[1, 2], [3, 4], [5, 6]]))
    paper = paper_of("""
        model: {indices: {k: 2, j: 2}, equations: ["dI[k]/dt = c[k,1]*I[1] + c[k,2]*I[2]"]}
        parameters: {c: {csv: contacts.xlsx, sheet: home}}
        initial: {I: 1}
        scenarios: {only: {t_end: 1}}
    """)
    assert [paper.scenario().level(f"c[{k},{j}]") for k in (1, 2) for j in (1, 2)] == [1.234, 2, 3, 0.25]
