"""Tables with the times across the header and one row for each region or measure."""

from collections.abc import Sequence
from pathlib import Path

from epirepro.errors import InputError
from epirepro.observed.columns import Reading, folded, position
from epirepro.observed.selection import how_to_choose, listed, near_misses, selected
from epirepro.text.cells import Row, is_total
from epirepro.text.numbers import is_missing, is_number, is_value
from epirepro.text.periods import is_time, numbered, unit_named


def wide_header(top: Sequence[Row]) -> tuple[int, list[int]] | None:
    """The row with times above a row of numbers, and the columns of those times."""
    for index, row in enumerate(top):
        # Past a row of units, or of a region without reports.
        below = next((other for other in top[index + 1 :] if any(map(is_number, other.cells))), None)
        if below is None:
            return None
        columns = [column for column, cell in enumerate(row.cells) if is_time(cell)]
        if not columns and unit_named(row.cells[0]) and not unit_named(below.cells[0]):  # day,1,2,3
            counted = [numbered(cell) for cell in row.cells[1:]]
            columns = list(range(1, len(row.cells))) if len(counted) > 2 and all(counted) else []
        under = [below.cell(column) for column in columns]
        numbers = sum(is_value(cell) and not is_time(cell) for cell in under)
        is_title = any(sum(map(is_time, other.cells)) > 1 for other in top[index + 1 : index + 6])
        numbers = 0 if is_title or any(map(is_time, below.cells)) else numbers
        if len(columns) > 1 and numbers and 2 * (numbers + sum(map(is_missing, under))) > len(columns):
            return index, list(range(columns[0], columns[-1] + 1))
        numbers_the_dates_below = is_title and not any(map(is_time, row.cells))
        if (
            columns and any(map(is_number, row.cells)) and not numbers_the_dates_below
        ):  # a row of data: the times run down
            return None
    return None


def turned(
    path: Path, header: Row, body: Sequence[Row], times: list[int], reading: Reading
) -> tuple[str, list[Row], dict[str, list[int]]]:
    """The heading of the times, a row (time, value, *others) for each, and the lines that were nearly chosen."""
    labels = [column for column in range(len(header.cells)) if column not in times]
    names = [header.cells[column] or f"column {column + 1}" for column in range(len(header.cells))]
    rows = [row for row in body if any(is_value(row.cell(column)) for column in times)]
    for name in reading.where:  # so that a slip gets the labels as its choices, and not every date
        position(path, name, [names[column] for column in labels])
    near = near_misses(path, names, rows, reading.where, lambda _: None)
    rows = selected(path, names, rows, reading.where)
    for row in rows:
        if len(row.cells) > len(names):
            raise InputError(
                f"{path}:{row.line}: {len(row.cells)} cells, but the table has {len(names)} columns; "
                "put quotation marks around a cell that holds the separator"
            )

    def called(name: str | None) -> Row:
        if name is None:
            found = [row for row in rows if not is_total(row.cells[0])] or rows
        else:
            found = [row for row in rows if folded(name) in (folded(row.cell(column)) for column in labels)]
        if not found:
            words = (row.cell(c) for row in rows for c in labels if row.cell(c) and not is_number(row.cell(c)))
            raise InputError(
                f"{path}: the times run across the header, and no row is called '{name}'; leave out `value` to "
                f"read the row that `where` chooses, or choose from {listed(words)}"
            )
        if len(found) > 1:
            advice = how_to_choose(names, found, [*labels, times[-1]]) or "keep one, or label them"
            raise InputError(f"{path}:{found[1].line}: {len(found):,} rows hold a series; {advice}")
        return found[0]

    value = called(reading.value)
    # A lone row has no name of its own, so whatever `cumulative` calls it will do.
    chosen = [value, *map(called, reading.subtract), *(value if len(rows) == 1 else called(n) for n in reading.rising)]
    heading = header.cells[times[0] - 1] if times[0] else ""
    return heading, [Row(value.line, tuple(row.cell(column) for row in (header, *chosen))) for column in times], near
