"""Scan an xls workbook for error cells."""

import io

from service.readers.formats.workbooks.scan import Scan


def scan_xls(data: bytes) -> dict[str, Scan]:
    import xlrd

    scans = {}
    quiet = {"logfile": io.StringIO(), "ignore_workbook_corruption": True}
    for sheet in xlrd.open_workbook(file_contents=data, ragged_rows=True, **quiet).sheets():
        errors = {
            (row, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#ERROR!")
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }
        scans[sheet.name] = Scan(errors)
    return scans
