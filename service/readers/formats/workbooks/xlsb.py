"""Scan an xlsb workbook for error cells and merged cells. The record numbers are those of [MS-XLSB]."""

import struct
import zipfile
from collections.abc import Iterator

from service.readers.formats.workbooks.scan import Scan, sheet_parts

_ROW, _ERROR, _FORMULA_ERROR, _SHEET, _MERGE = 0, 3, 11, 156, 176


def scan_xlsb(archive: zipfile.ZipFile, workbook: str) -> dict[str, Scan]:
    parts, scans = sheet_parts(archive, "workbook.bin"), {}
    for _, body in _records(archive.read(workbook), {_SHEET}):
        reference, end = _text(body, 8)
        if reference in parts:
            scans[_text(body, end)[0]] = _scan(archive.read(parts[reference]))
    return scans


def _scan(sheet: bytes) -> Scan:
    from xlrd import error_text_from_code  # the codes are those of xls

    scan, row = Scan(), 0
    for kind, body in _records(sheet, {_ROW, _ERROR, _FORMULA_ERROR, _MERGE}):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", body)
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            scan.merges.append(((top, left), (bottom, right)))
        else:
            column, _, code = struct.unpack_from("<IIB", body)
            scan.errors[row, column] = error_text_from_code.get(code, "#ERROR!")
    return scan


def _records(data: bytes, wanted: set[int]) -> Iterator[tuple[int, bytes]]:
    """A record is its kind, its size and its body."""
    at = 0
    while at < len(data):
        kind, at = _number(data, at)
        size, at = _number(data, at)
        if kind in wanted:
            yield kind, data[at : at + size]
        at += size


def _number(data: bytes, at: int) -> tuple[int, int]:
    """A number with seven bits to a byte, and where it ends. The high bit says that another byte follows."""
    value = shift = 0
    while data[at] & 0x80 and shift < 21:
        value, shift, at = value | (data[at] & 0x7F) << shift, shift + 7, at + 1
    return value | data[at] << shift, at + 1


def _text(body: bytes, at: int) -> tuple[str, int]:
    """A text with its length in front, and where it ends."""
    (length,) = struct.unpack_from("<i", body, at)
    end = at + 4 + 2 * max(length, 0)
    return body[at + 4 : end].decode("utf-16-le"), end
