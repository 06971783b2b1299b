"""Tables whose totals can be misread, each against its known answer."""

import json
import zipfile
from datetime import date, datetime, timedelta
from pathlib import Path

import openpyxl
import pytest
from outbreak import paper_text

from epirepro.cli import main
from epirepro.errors import InputError
from epirepro.observed.calibrate import fit_of
from epirepro.observed.description import coverage, left_out
from epirepro.observed.observation import observed_of
from epirepro.observed.series import Series, read_series
from epirepro.observed.sources import series_at
from epirepro.paper.loading import load_paper

TABLES = Path(__file__).parent / "tables"


def fitted(name, **keys):
    paper = load_paper(TABLES / f"{name}.yaml")
    section, scenario = paper.document.series["cases"].model_copy(update=keys), paper.scenario().name
    fit = fit_of(paper, scenario, series_at(TABLES / section.file, section), {})
    values = dict(zip(fit.free.values.tolist(), fit.value.values[0], strict=True))
    return values | dict(zip(fit.derived.values.tolist(), fit.derived_value.values, strict=True)), fit


def checked(name, capsys):
    assert main(["check", str(TABLES / f"{name}.yaml")]) == 0
    return capsys.readouterr().out


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return read_series(tmp_path / "table.csv", **options)

    return read


@pytest.fixture
def observe(paper_of):
    def observe(series, **options):
        paper = paper_of(paper_text(**options))
        scenario = paper.scenario()
        return observed_of(scenario, scenario.settings.calibrate.observe[0], series, paper.document.time_unit)

    return observe


def test_weeks_dated_by_their_monday():
    values, fit = fitted("week_of")
    assert values["model.R0"] == pytest.approx(1.75, abs=0.01)
    assert (
        json.loads(fit.attrs["observations"])[0]["coverage"] == "16 weekly totals; the first covers 2 to 8 March 2020"
    )
    assert fit.attrs["warning"] == ""


@pytest.mark.parametrize("heading", ["week_of", "w/c", "start_date", "Wochenbeginn", "WeekStarting", "week", "From"])
def test_a_heading_that_says_start(read, heading):
    series = read((TABLES / "week_of.csv").read_text().replace("week_of", heading))
    assert (series.dated_by, series.dating_doubt) == ("start", "")


@pytest.mark.parametrize("heading", ["week ending", "w/e", "end_date", "Wochenende", "WeekEnd", "to"])
def test_a_heading_that_says_end(read, heading):
    series = read((TABLES / "week_of.csv").read_text().replace("week_of", heading))
    assert (series.dated_by, series.dating_doubt) == ("end", "")


@pytest.mark.parametrize("heading", ["date", "calendar date", "Kalendertag", "attendance date"])
def test_mondays_under_a_plain_heading_keep_their_reading_and_name_the_key(read, observe, heading):
    text = (TABLES / "week_of.csv").read_text().replace("week_of", heading)
    observed = observe(read(text))
    assert observed.reports[0].pieces == ((1, 8),)
    assert "`dated_by: start`" in observed.warnings[0]
    assert "2020-03-02: its interval starts before `from`" in left_out(observed)[0]
    assert observe(read(text, dated_by="start")).reports[0].pieces == ((0, 7),)
    assert observe(read(text, dated_by="end")).warnings == []
    assert observe(read(text), observe="{series: cases, value: I}").warnings == []


def test_months_dated_by_their_first_day():
    values, fit = fitted("month_first_day")
    assert values["I"] == pytest.approx(10, rel=0.01)
    assert fit.days_covered.values.tolist() == [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]


def test_a_cell_that_shows_a_month_is_that_month(capsys):
    assert read_series(TABLES / "months.xlsx").dates[:2] == (date(2020, 3, 31), date(2020, 4, 30))
    assert "4 monthly totals; the first covers 1 to 31 March 2020" in checked("months", capsys)


def test_a_format_that_hides_the_day_loses_nothing(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["date", "cases"])
    for day in (1, 2, 3):
        book.active.append([datetime(2020, 3, day), day])
        book.active.cell(day + 1, 1).number_format = "mmm-yy"
    book.save(tmp_path / "days.xlsx")
    assert read_series(tmp_path / "days.xlsx").dates == tuple(date(2020, 3, day) for day in (1, 2, 3))


def test_a_week_53_shows_the_calendar(read):
    series = read_series(TABLES / "cdc_week53.csv")
    assert series.dates == tuple(date(2014, 12, 13) + timedelta(7 * week) for week in range(6))
    assert series.warnings == ()
    with pytest.raises(InputError, match="2014 has no week 53 in the ISO calendar; set `weeks: mmwr`"):
        read_series(TABLES / "cdc_week53.csv", weeks="iso")
    assert read("year,week,n\n2015,52,1\n2015,53,2").dates[1] == date(2016, 1, 3)


def test_a_year_without_its_week_53_leaves_no_gap(read):
    series = read("YEAR,WEEK,n\n2015,51,1\n2015,52,2\n2016,1,3")
    assert series.dates == (date(2015, 12, 26), date(2016, 1, 2), date(2016, 1, 9))
    assert "`weeks: iso` or `weeks: mmwr`" in series.warnings[0]


def test_weeks_of_no_evident_calendar_are_iso_and_name_the_key(read):
    text = "year,week,n\n2020,10,1\n2020,11,2"
    assert (read(text).dates[0], "`weeks: mmwr`" in read(text).warnings[0]) == (date(2020, 3, 8), True)
    assert read(text, weeks="mmwr") == Series((date(2020, 3, 7), date(2020, 3, 14)), (1, 2), ())


@pytest.mark.parametrize("columns", [["day"], None, ["year", "month", "day"], ["day", "year", "month"]])
def test_a_date_in_three_columns(columns):
    values, fit = fitted("ymd", date_column=columns)
    assert (values["I"], fit.sizes["day"]) == (pytest.approx(50, rel=0.02), 20)


def test_days_that_count_on_beside_their_month_stay_numbers(read):
    assert read("year,month,day,n\n2020,3,9,1\n2020,3,10,2\n2020,4,11,3").dates == (9, 10, 11)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("day,n\n30,1\n31,2\n1,3\n2,4", {}, "the days start again as those of a month do"),
        ("month,day,n\n3,31,1\n4,1,2", {}, "no year; set `first_date`"),
        ("year,month,day,n\n2020,2,29,1\n2020,2,30,2", {}, ":3: there is no date with year 2020, month 2, day 30"),
        ("year,month,day,n\n2020,3,1,1\n2020,3,2,2", {"date_column": "month"}, "'day' is part of the time too"),
        ("a,b,n\n2020,3,1\n2020,4,2", {"date_column": ["a", "b"]}, "put the year first and set `period`"),
        ("when,n\n202010,1\n202011,2", {"date_column": "when"}, "set `period: week` or `period: month`"),
        ("date,n\n2020-03-01,1\n2020-03-01,1", {}, "add up rows that count different cases"),
        ("date,n\n2020-03-01,1\n,2\n2020-03-03,1", {}, ":3: '' is not a date"),
        ("t;n\n1,500;1\n2,500;2", {}, "can mean 1500 or 1.5"),
    ],
)
def test_doubtful_times_get_a_message(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("month,n\n11,1\n12,2\n1,3", (11, 12, 13)),
        ("week,n\n50,1\n51,2\n2,3", (50, 51, 54)),
        ("week,n\n2,3\n1,2\n52,1", (52, 53, 54)),
        ("day,n\n364,1\n365,2\n1,3", (364, 365, 366)),
        ("week,n\n1,1\n40,3\n2,2", None),
        ("Zeit (Tage);n\n0;1\n0,5;2\n1;3", (0, 0.5, 1)),
        ("year,n\n1990,1\n1991,2\n1992,3", (1990, 1991, 1992)),
    ],
)
def test_numbered_times(read, text, times):
    series = read(text)
    assert (series.dates, series.values) == (times or (1, 2, 40), (1, 2, 3))


def test_times_in_fractions_of_the_unit():
    assert read_series(TABLES / "fraction_times.csv").dates == (0, 0.5, 1, 1.5, 2)
    fit = fitted("fraction_times")[1]
    assert fit.day.values.tolist() == [0.5, 1, 1.5, 2]
    assert fit.attrs["left_out"].startswith("time 0: its interval starts before `from`")


def test_whole_and_decimal_years(read, observe):
    whole, window = read("year,n\n2020,5\n2021,9\n2022,7"), "from: 2019-12-31, to: 2022-12-31"
    assert coverage(observe(whole, window=window)) == "3 yearly totals; the first covers 1 January to 31 December 2020"
    assert observe(whole, window="from: year 2019, to: year 2022").days.tolist() == [365.25, 730.5, 1095.75]
    halves = "time,n\n2020.0,5\n2020.5,9\n2021.0,7\n2021.5,3"
    assert "`period: year`" in observe(read(halves), window="from: 2020, to: 2022").warnings[0]
    assert "`dated_by: start`" in observe(read(halves, period="year"), window=window).warnings[0]
    assert observe(read(halves, period="year", dated_by="start"), window=window).days.tolist() == [183, 366, 548.5, 731]


def test_absent_days_may_be_zeros():
    assert "`absent: zero`" in fitted("zeros_absent")[1].attrs["warning"]
    assert "absent" not in fitted("zeros_absent", absent="missing")[1].attrs["warning"]
    values, fit = fitted("zeros_absent", absent="zero")
    assert (values["model.R0"], values["I"]) == (pytest.approx(1.300, abs=5e-4), pytest.approx(1.077, abs=5e-4))
    assert (fit.sizes["day"], int((fit.observed == 0).sum())) == (60, 16)


def test_a_running_total_stays_as_it_was_on_absent_days(read, observe):
    series = read("date,n\n2020-03-02,1\n2020-03-03,3\n2020-03-06,4", cumulative=["true"], absent="zero")
    observed = observe(series, window="from: 2020-03-01, to: 2020-03-07")
    assert observed.values.tolist() == [1, 2, 0, 0, 1, 0]
    assert "has no case after that" in observed.warnings[0]


@pytest.mark.parametrize("mark", ["<5", "< 5", "≤4", "0-2", "1 to 4", "X", "*", "[c]", "Suppressed"])
def test_a_suppressed_count_is_listed_and_no_later_day_makes_up_for_it(read, observe, mark):
    rows = [f"2020-03-{day:02},{count}" for day, count in enumerate([7, 8, mark, mark, 30, 9, 8], 2)]
    observed = observe(read("\n".join(["date,cases", *rows])))
    assert left_out(observed) == [f"2020-03-0{day}: the count is suppressed ({mark!r})" for day in (4, 5)]
    assert [report.length for report in observed.reports] == [1] * 5
    assert "withholds 2 of its counts" in observed.warnings[0]


def test_check_lists_what_is_left_out(capsys):
    assert "left out, 2020-03-01: the count is suppressed ('<5')" in checked("suppressed", capsys)
    shown = checked("undated_row", capsys)
    assert "4 daily totals; the first covers 1 May 2014" in shown
    assert "left out, line 6: the count 25 has no time" in shown


@pytest.mark.parametrize("cell", ["NA", "", "Unknown", "date not given"])
def test_a_row_without_a_date_is_listed(read, cell):
    series = read(f"date,cases\n2014-05-01,2\n2014-05-02,3\n{cell},25\nTotal,30")
    assert series.values == (2, 3)
    assert series.skipped == ("line 4: the count 25 has no time", "line 5: a row of totals")


@pytest.mark.parametrize("label", ["North.", "North*", "Nörth", "North (1)", "Nrth", ""])
def test_a_label_that_nearly_matches_is_listed(read, label):
    text = f"area,date,n\nNorth,2020-03-01,1\n{label},2020-03-02,2\nNorth East,2020-03-01,3\nSouth,2020-03-02,4"
    series = read(text, where={"area": "North"})
    assert series.skipped == (f"line 3: the label {label!r} is not the one under `where`",)
    assert "may be meant" in series.warnings[0]


def test_other_regions_and_age_groups_are_not_near(read):
    rows = [f"{label},2020-03-0{day},1" for label in ("Niger", "Nigeria", "1-4", "14", "5-14") for day in (1, 2)]
    for label in ("Niger", "1-4"):
        assert read("\n".join(["group,date,n", *rows]), where={"group": label}).warnings == ()


def test_a_placeholder_for_a_formula_is_refused_where_it_is_used():
    header = next(openpyxl.load_workbook(TABLES / "formula0.xlsx").active.values)
    with pytest.raises(InputError, match=":4: the formula in D4 has no stored value, or only a placeholder"):
        read_series(TABLES / "formula0.xlsx", value=header[3])
    assert read_series(TABLES / "formula0.xlsx", value=header[1], subtract=[header[2]]).values == (7, 7, 7, 7)


def test_a_zero_that_a_spreadsheet_worked_out_counts(tmp_path):
    with zipfile.ZipFile(TABLES / "formula0.xlsx") as old, zipfile.ZipFile(tmp_path / "saved.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b' fullCalcOnLoad="1"', b""))
    header = next(openpyxl.load_workbook(tmp_path / "saved.xlsx").active.values)
    assert read_series(tmp_path / "saved.xlsx", value=header[3]).values == (7, 7, 0, 0)


def test_a_merged_label_holds_for_all_its_rows():
    sheet = openpyxl.load_workbook(TABLES / "merged.xlsx").active
    assert len(read_series(TABLES / "merged.xlsx", where={sheet["A1"].value: sheet["A2"].value}).dates) == 4
    ends = read_series(TABLES / "merged_year.xlsx").dates
    assert ends == (date(2019, 12, 15), date(2019, 12, 22), date(2020, 1, 5), date(2020, 1, 12))


def test_a_merged_count_is_not_repeated(tmp_path):
    book = openpyxl.Workbook()
    for row in [["date", "cases"], *([date(2020, 3, day), 10 * day] for day in (6, 7, 8, 9))]:
        book.active.append(row)
    book.active.merge_cells("B3:B4")
    book.save(tmp_path / "weekend.xlsx")
    series = read_series(tmp_path / "weekend.xlsx")
    assert (series.values, len(series.left_out)) == ((60, 90), 2)


def test_empty_styled_cells_do_not_count_and_a_strict_workbook_is_named():
    assert len(read_series(TABLES / "styled.xlsx").dates) == 400
    with pytest.raises(InputError, match="Strict Open XML"):
        read_series(TABLES / "strict.xlsx")


def test_a_series_that_an_earlier_release_stored_keeps_its_dating():
    stored = {"dates": ["2020-03-02"], "values": [1], "left_out": [], "unit": "", "dated_by_start": True}
    assert Series.from_json(stored).dated_by == "start"


@pytest.mark.parametrize(
    ("text", "keys", "first"),
    [
        (
            "week,n\n2020-W10,100\n2020-W12,140\n2020-W14,200\n2020-W15,220",
            {},
            "4 weekly totals; the first covers 2 to 8",
        ),
        ("week,n\n2020-W10,100\n2020-W12,140\n2020-W14,200", {"period": "week"}, "3 weekly totals"),
        ("start,n\n2020-03-04,24\n2020-03-09,59\n2020-03-16,181\n2020-03-23,400", {}, "covers 4 to 8 March"),
        ("Cases by week commencing\ndate,n\n2020-03-07,24\n2020-03-14,59", {}, "covers 7 to 13 March"),
        ("Year,Quarter,n\n2020,2,24\n2020,3,59\n2020,4,181", {}, "3 quarterly totals; the first covers 1 April to"),
        ("quarter,n\n2020 Q2,24\n2020 Q3,59", {}, "2 quarterly totals; the first covers 1 April to 30 June"),
        ("Month,n\nApr-20,24\nMay-20,59", {}, "2 monthly totals; the first covers 1 to 30 April 2020"),
        ("index,n\n2020 Apr,24\n2020 May,59", {}, "2 monthly totals; the first covers 1 to 30 April 2020"),
        ("Year,Sep,Oct,Nov,Dec,Total\n2020,1,2,3,4,10", {}, "4 monthly totals; the first covers 1 to 30 September"),
        ("Year,Month,n\n2020,Nov,24\n,Dec,59\n2020 Total,,83\n2021,Jan,70", {}, "3 monthly totals"),
        ("Week number,10,11,12\nWeek ended,2020-03-13,2020-03-20,2020-03-27\nDeaths,1,2,3", {}, "covers 7 to 13 March"),
        ("season,year,week,n\n2019-20,2020,10,24\n2019-20,2020,11,59", {}, "covers 2 to 8 March"),
        ("year,n\n2021,24", {}, "1 yearly totals"),
    ],
)
def test_the_first_interval(read, observe, text, keys, first):
    assert first in coverage(observe(read(text, **keys), window="from: 2020-03-01, to: 2021-12-31"))


def test_a_series_that_starts_daily_and_goes_on_weekly(read, observe):
    days = [1, 2, 3, 4, *range(11, 60, 7)]
    rows = [f"{date(2020, 3, 1) + timedelta(day)},{100 + day}" for day in days]
    assert observe(read("\n".join(["date,n", *rows]))).reports[0].pieces == ((0, 1),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,week,n\n2019,49,1\n2019,50,1\n2019,51,1\n2019,52,1\n2019,1,1", ":6: week 1 of 2019 stands next to"),
        ("year,week,n\n2022,52,1\n2022,1,1\n2022,2,1\n2022,3,1\n2022,4,1", "a year away"),
        ("Season,n\n2012/13,24\n2013/14,59", "seasons or years that need not start in January"),
        ("Year ending March,n\n2008,24\n2009,59", "write the last day of each as a date"),
        ("year,biweek,n\n1950,1,24\n1950,2,59", "for other parts of a year, write each one's last day"),
        ("date,n\nMar-20,1\nMar-21,2", "may be a day or a month"),
    ],
)
def test_years_that_would_mislead_are_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_labels_that_skip_evenly_and_rolling_sums_get_a_warning(read):
    assert "`period: week`" in read("week,n\n2020-W10,100\n2020-W12,140\n2020-W14,200").dating_doubt
    assert "overlap" in read("date,cases_7day_sum\n2020-03-01,100\n2020-03-02,140").dating_doubt
