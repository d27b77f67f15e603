"""The same cells written in every format that is read.

A cell is text, a number, None or an `Error`. A merge is (top, left, bottom, right), from 0.
"""

import csv
import io
import struct
import zipfile
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

import xlwt
from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

ERROR_CODES = {"#DIV/0!": 0x07, "#VALUE!": 0x0F, "#REF!": 0x17, "#N/A": 0x2A}

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006/relationships"


class Error(str):
    """A cell whose formula gave this error."""


class Grid(NamedTuple):
    rows: list
    merges: tuple = ()


def _zipped(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return data.getvalue()


def _relations(kind, targets):
    links = (f'<Relationship Id="r{at}" Type="{_RELATION}/{kind}" Target="{each}"/>' for at, each in enumerate(targets))
    return f'<Relationships xmlns="{_PACKAGE}">{"".join(links)}</Relationships>'


def _office_package(suffix, workbook, sheets):
    names = [f"worksheets/sheet{at}.{suffix}" for at in range(len(sheets))]
    return _zipped(
        {
            "_rels/.rels": _relations("officeDocument", [f"xl/workbook.{suffix}"]),
            f"xl/workbook.{suffix}": workbook,
            f"xl/_rels/workbook.{suffix}.rels": _relations("worksheet", names),
            **{f"xl/{name}": sheet for name, sheet in zip(names, sheets, strict=True)},
        }
    )


def xlsx(sheets, prefix="", addresses=True):
    namespace = f'xmlns{":" + prefix if prefix else ""}="{_MAIN}" xmlns:r="{_RELATION}"'

    def tag(name, content="", attributes=""):
        name = f"{prefix}:{name}" if prefix else name
        return f"<{name} {attributes}>{content}</{name}>"

    def cell(value, row, column):
        at = f'r="{xl_rowcol_to_cell(row, column)}"' * addresses
        if isinstance(value, Error):
            return tag("c", tag("f", "A0") + tag("v", value), f"t='e' {at}")
        if isinstance(value, str):
            return tag("c", tag("is", tag("t", escape(value))), f'{at} t="inlineStr"')
        return tag("c", "" if value is None else tag("v", repr(value)), at)

    def sheet(grid):
        rows = (
            tag(
                "row", "".join(cell(value, at, column) for column, value in enumerate(row)), f'r="{at + 1}"' * addresses
            )
            for at, row in enumerate(grid.rows)
        )
        merges = "".join(tag("mergeCell", attributes=f'ref="{xl_range(*merge)}"') for merge in grid.merges)
        return tag("worksheet", tag("sheetData", "".join(rows)) + tag("mergeCells", merges) * bool(merges), namespace)

    listed = (
        tag("sheet", "", f'name={quoteattr(name)} sheetId="{at + 1}" r:id="r{at}"') for at, name in enumerate(sheets)
    )
    workbook = tag("workbook", tag("sheets", "".join(listed)), namespace)
    return _office_package("xml", workbook, [sheet(grid) for grid in sheets.values()])


def _record(kind, body=b""):
    def seven_bits(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + seven_bits(number >> 7)

    return seven_bits(kind) + seven_bits(len(body)) + body


def _wide(text):
    encoded = text.encode("utf-16-le")
    return struct.pack("<I", len(encoded) // 2) + encoded


def xlsb(sheets):
    def cell(value, column):
        at = struct.pack("<II", column, 0)
        if isinstance(value, Error):
            return _record(3, at + bytes([ERROR_CODES[value]]))
        return _record(6, at + _wide(value)) if isinstance(value, str) else _record(5, at + struct.pack("<d", value))

    def sheet(grid):
        size = struct.pack("<4I", 0, len(grid.rows) - 1, 0, max(map(len, grid.rows)) - 1)
        records = [_record(129), _record(148, size), _record(145)]
        for at, row in enumerate(grid.rows):
            records.append(_record(0, struct.pack("<I", at) + bytes(13)))
            records += [cell(value, column) for column, value in enumerate(row) if value is not None]
        merges = [
            _record(176, struct.pack("<4I", top, bottom, left, right)) for top, left, bottom, right in grid.merges
        ]
        return b"".join([*records, _record(146), _record(177, bytes(4)), *merges, _record(178), _record(130)])

    listed = [
        _record(156, struct.pack("<II", 0, at + 1) + _wide(f"r{at}") + _wide(name)) for at, name in enumerate(sheets)
    ]
    workbook = b"".join([_record(131), _record(143), *listed, _record(144), _record(157, bytes(26)), _record(132)])
    return _office_package("bin", workbook, [sheet(grid) for grid in sheets.values()])


def xls(sheets):
    book, data = xlwt.Workbook(encoding="utf-8"), io.BytesIO()
    for name, grid in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for top, left, bottom, right in grid.merges:
            sheet.merge(top, bottom, left, right)
        for at, row in enumerate(grid.rows):
            for column, value in enumerate(row):
                if isinstance(value, Error):
                    sheet.row(at).set_cell_error(column, ERROR_CODES[value])
                elif value is not None:
                    sheet.write(at, column, value)
    book.save(data)
    return data.getvalue()


def ods(sheets):
    def cell(value, row, column, merges):
        span = ""
        for top, left, bottom, right in merges:
            if (row, column) == (top, left):
                span = (
                    f'table:number-rows-spanned="{bottom - top + 1}" table:number-columns-spanned="{right - left + 1}"'
                )
            elif top <= row <= bottom and left <= column <= right:
                return "<table:covered-table-cell/>"
        if value is None:
            return f"<table:table-cell {span}/>"
        kind = (
            'office:value-type="string"'
            if isinstance(value, str)
            else f'office:value-type="float" office:value="{value}"'
        )
        if isinstance(value, Error):
            kind += ' table:formula="of:=[.A0]" office:string-value="" calcext:value-type="error"'
        return f"<table:table-cell {span} {kind}><text:p>{escape(str(value))}</text:p></table:table-cell>"

    def table(name, grid):
        rows = (
            "".join(cell(value, at, column, grid.merges) for column, value in enumerate(row or [None]))
            for at, row in enumerate(grid.rows)
        )
        content = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
        return f"<table:table table:name={quoteattr(name)}>{content}</table:table>"

    spaces = [
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    ]
    spaces.append('xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"')
    tables = "".join(map(table, sheets, sheets.values()))
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    return _zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": '<manifest xmlns="urn:oasis:names:tc:opendocument:xmlns:manifest:1.0"/>',
            "content.xml": f"<office:document-content {' '.join(spaces)}>{body}</office:document-content>",
        }
    )


def text(sheets, separator=","):
    """The last sheet alone. Semicolons go with decimal commas."""
    rows, out = list(sheets.values())[-1].rows, io.StringIO()
    width, mark = max(map(len, rows)), "," if separator == ";" else "."
    for row in rows:
        cells = [f"{cell:.10g}".replace(".", mark) if isinstance(cell, float) else cell for cell in row]
        csv.writer(out, delimiter=separator).writerow(cells + [None] * (width - len(cells)))
    return out.getvalue().encode()


WORKBOOKS = {
    "xlsx": xlsx,
    "xlsx with a prefix": lambda sheets: xlsx(sheets, prefix="x"),
    "xlsx without addresses": lambda sheets: xlsx(sheets, addresses=False),
    "xlsb": xlsb,
    "xls": xls,
    "ods": ods,
}
TEXTS = {"csv": text, "csv with semicolons": lambda sheets: text(sheets, ";"), "tsv": lambda sheets: text(sheets, "\t")}
