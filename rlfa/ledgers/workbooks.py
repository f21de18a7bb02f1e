"""xlsx, ods and xls workbooks as rows.

Calamine reads a sheet into a full rectangle and shows error cells as blank. So the XML is scanned
first, to refuse absurd sizes and to find the cells whose blankness would hide an amount.
"""

import io
import posixpath
import zipfile
import zlib
from typing import IO, Any
from xml.parsers import expat

from .cells import MAX_UNPACKED_BYTES, Rows, as_text, check_size, plain_name, quoted

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
UNCALCULATED = "#formula never calculated: open the file in a spreadsheet and save it"

Faults = dict[tuple[int, int], str]  # by row and column, from 0


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, OLE))


def read_workbook(name: str, data: bytes, sheet: str | None) -> dict[str, Rows]:
    """The named sheet, or else every visible sheet with anything on it."""
    from python_calamine import CalamineError
    from xlrd import XLRDError
    from xlrd.compdoc import CompDocError

    damage = (zipfile.BadZipFile, zlib.error, expat.ExpatError, LookupError, EOFError, RuntimeError)
    try:
        sheets = (_zipped if data.startswith(ZIP) else _xls)(name, data, sheet)
    except (CalamineError, XLRDError, CompDocError, *damage) as error:
        raise ValueError(
            f"{name} is damaged, locked, or not an xlsx, xls or ods workbook ({error})"
        ) from None
    return {title: rows for title, rows in sheets.items() if sheet or any(map(any, rows))}


def _wanted(name: str, visible: dict[str, bool], sheet: str | None) -> list[str]:
    if sheet is None:
        return [title for title, shown in visible.items() if shown]
    alike = [title for title in visible if plain_name(title) == plain_name(sheet)]
    if sheet not in visible and len(alike) != 1:
        titles = ", ".join(map(quoted, visible))
        raise ValueError(f"{name} has no sheet {quoted(sheet)}: give --sheet one of {titles}")
    return [sheet] if sheet in visible else alike


def _zipped(name: str, data: bytes, sheet: str | None) -> dict[str, Rows]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise ValueError(
                f"{name} unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes: "
                "save the ledger as CSV"
            )
        if part := archive.testzip():  # also catches a part that understates its size
            raise zipfile.BadZipFile(f"{part} fails its checksum")
        faults = (_scan_ods if "content.xml" in archive.namelist() else _scan_xlsx)(name, archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    visible = {one.name: one.visible == SheetVisibleEnum.Visible for one in book.sheets_metadata}
    sheets = {}
    for title in _wanted(name, visible, sheet):
        values = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
        rows = sheets[title] = [list(map(as_text, row)) for row in values]
        for (row, column), fault in faults.get(title, {}).items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = fault
    return sheets


def _xls(name: str, data: bytes, sheet: str | None) -> dict[str, Rows]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR")
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:
            return as_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return as_text(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    titles = _wanted(name, {one.name: not one.visibility for one in book.sheets()}, sheet)
    return {
        title: [list(map(text, row)) for row in book.sheet_by_name(title).get_rows()]
        for title in titles
    }


def _parse(file: IO[bytes], start: Any, end: Any = None, text: Any = None) -> None:
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    parser.ParseFile(file)


def _attributes(archive: zipfile.ZipFile, part: str) -> list[dict[str, str]]:
    """Of every element, without namespace prefixes."""
    found: list[dict[str, str]] = []
    _parse(
        archive.open(part),
        lambda _, pairs: found.append({key.split(":")[-1]: pairs[key] for key in pairs}),
    )
    return found


def _scan_xlsx(name: str, archive: zipfile.ZipFile) -> dict[str, Faults]:
    links = _attributes(archive, "xl/_rels/workbook.xml.rels")
    parts = {link["Id"]: link["Target"] for link in links if "Id" in link}
    faults = {}
    for sheet in _attributes(archive, "xl/workbook.xml"):
        if "sheetId" in sheet and "id" in sheet:
            scan = _XlsxScan(name)
            part = posixpath.normpath(posixpath.join("/xl", parts[sheet["id"]]))[1:]
            _parse(archive.open(part), scan.start, text=scan.text)
            faults[sheet["name"]] = scan.faults
    return faults


class _Scan:
    def __init__(self, name: str) -> None:
        self.name, self.row, self.column, self.height, self.width = name, -1, -1, 0, 0
        self.faults: Faults = {}

    def filled(self, row: int, column: int) -> None:
        if row >= self.height or column >= self.width:
            self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
            check_size(self.name, self.height, self.height * self.width)


class _XlsxScan(_Scan):
    tag = kind = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.tag = tag = tag.rpartition(":")[2]
        if tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
        elif tag == "c":
            self.kind, self.column = attributes.get("t", "n"), self.column + 1
            if place := attributes.get("r"):
                letters = place.rstrip("0123456789")
                self.row, self.column = int(place[len(letters) :]) - 1, -1
                for letter in letters.upper():
                    self.column = (self.column + 1) * 26 + ord(letter) - 65
        elif tag in ("v", "is", "f"):
            self.filled(self.row, self.column)
            if tag == "f" and self.kind == "n":
                self.faults[self.row, self.column] = UNCALCULATED

    def text(self, text: str) -> None:
        if self.tag == "v" and text.strip():
            if self.kind == "e":
                self.faults[self.row, self.column] = text
            elif self.faults:
                self.faults.pop((self.row, self.column), None)


def _scan_ods(name: str, archive: zipfile.ZipFile) -> dict[str, Faults]:
    faults: dict[str, Faults] = {}
    scan, repeats = _Scan(name), 1

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal scan, repeats
        if tag == "table:table":
            scan = _Scan(name)
            faults[attributes.get("table:name", "")] = scan.faults
        elif tag == "table:table-row":
            repeats = int(attributes.get("table:number-rows-repeated", 1))
            scan.row, scan.column = scan.row + repeats, -1
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            scan.column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                scan.filled(scan.row, scan.column)
            if attributes.get("calcext:value-type") == "error":
                scan.faults |= {(scan.row - up, scan.column): "#ERROR" for up in range(repeats)}

    _parse(archive.open("content.xml"), start)
    return faults
