"""What a workbook's XML says of a sheet that openpyxl's streaming reader does not: merged cells, formulas, its size."""

import posixpath
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

from epirepro.errors import InputError
from epirepro.text.cells import MAX_ROWS

MAX_CELLS = 5_000_000
_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_RELATION = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
_STRICT = b"http://purl.oclc.org/ooxml/"


@dataclass
class Layout:
    """Rows and columns count from 1. A cell that has a style and no content does not count."""

    height: int = 0
    width: int = 0
    #: The cells (row, column) whose formula has no stored value, or a placeholder for one.
    uncalculated: set[tuple[int, int]] = field(default_factory=set)
    #: For each range that is merged over several rows, by its first cell (row, column), its last row.
    merged: dict[tuple[int, int], int] = field(default_factory=dict)


def refuse_strict(path: Path, archive: ZipFile) -> None:
    if "xl/workbook.xml" in archive.namelist() and _STRICT in archive.read("xl/workbook.xml")[:2000]:
        raise InputError(f"{path}: saved as Strict Open XML; save it as an ordinary .xlsx workbook, or as CSV")


def layout_of(path: Path, archive: ZipFile, title: str) -> Layout:
    """Scan the sheet with this title, and refuse one that is past the limits."""
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries  # slow to import, and most tables are text

    part, recalculates = _part_of(archive, title)
    layout, row, column = Layout(), 0, 0
    with archive.open(part) as file:
        for event, element in ElementTree.iterparse(file, ("start", "end")):
            tag = element.tag.removeprefix(_MAIN)
            if (event, tag) == ("start", "row"):
                row, column = int(float(element.get("r") or row + 1)), 0
            elif (event, tag) == ("end", "row"):
                element.clear()
                if layout.height > 2 * MAX_ROWS or layout.height * layout.width > MAX_CELLS:
                    raise InputError(f"{path}: more than the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
            elif (event, tag) == ("end", "c"):
                column = coordinate_to_tuple(element.get("r"))[1] if element.get("r") else column + 1
                if any(element.itertext()) or element.find(f"{_MAIN}f") is not None:
                    layout.height, layout.width = row, max(layout.width, column)
                if _is_uncalculated(element, recalculates):
                    layout.uncalculated.add((row, column))
            elif (event, tag) == ("end", "mergeCell"):
                left, top, _, bottom = range_boundaries(element.get("ref"))
                if top and left and bottom > top:
                    layout.merged[top, left] = bottom
    return layout


def _part_of(archive: ZipFile, title: str) -> tuple[str, bool]:
    """The sheet's file in the archive, and whether the workbook asks to be recalculated when it is opened."""
    book_part = _targets(archive, "", "officeDocument")[0][1]
    book = ElementTree.fromstring(archive.read(book_part))
    relation = next(sheet.get(_RELATION) for sheet in book.iter(f"{_MAIN}sheet") if sheet.get("name") == title)
    recalculates = any(part.get("fullCalcOnLoad") in ("1", "true") for part in book.iter(f"{_MAIN}calcPr"))
    return dict(_targets(archive, book_part, "worksheet"))[relation], recalculates


def _targets(archive: ZipFile, part: str, kind: str) -> list[tuple[str | None, str]]:
    """The id and the file of each of a part's relationships of this kind."""
    folder, name = posixpath.split(part)
    relations = ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    return [
        (relation.get("Id"), posixpath.normpath(posixpath.join(folder, relation.get("Target", ""))).lstrip("/"))
        for relation in relations
        if relation.get("Type", "").endswith(f"/{kind}")
    ]


def _is_uncalculated(cell: ElementTree.Element, recalculates: bool) -> bool:
    """Programs that cannot work a formula out store nothing, or store 0 and ask for a recalculation."""
    if cell.find(f"{_MAIN}f") is None:
        return False
    stored = (cell.findtext(f"{_MAIN}v") or "").strip()
    gave_empty_text = cell.get("t") == "str"
    return (not stored and not gave_empty_text) or (recalculates and stored in ("0", "0.0"))
