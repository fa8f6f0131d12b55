"""A look at a workbook's XML, for what calamine does not tell.

It lays out every cell up to the farthest, so the extent must be known first. And it shows an error
or a formula that was never computed as a blank, which would drop a constraint.
"""

import html
import io
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree

from ..limits import CELLS, ROWS, UNPACKED_BYTES

NO_VALUE = ""

_USED = rb"""r=["']%s["'][^<>]*+(?<!/)>"""
_COLUMN = re.compile(_USED % rb"([A-Z]++)\d++")
_CELL = rb"""<(?:\w+:)?c\s[^<>]*?r=["']([A-Z]+)(\d+)["']"""
_ERROR = re.compile(rb"""t=["']e["']""")
_UNSAVED = re.compile(rb"(?:</f>|<f[^<>]*/>)(?:<v ?/>|<v></v>)?</c>")
_SHOWN = re.compile(rb">(#[^<]{1,15}|Err:\d+)<")
_ODS_CELL = re.compile(rb"<table:(?:covered-)?table-cell([^>]*)>")
_REPEATED = re.compile(rb'(?:rows|columns)-repeated="(\d{1,18})')


@dataclass
class Survey:
    rows: int = 0
    columns: int = 0
    spoilt: dict[tuple[int, int], str] = field(default_factory=dict)
    """By row and column, the error, or NO_VALUE."""

    @property
    def is_too_large(self) -> bool:
        return self.rows > ROWS.most or self.rows * self.columns > CELLS.most


def survey(content: bytes, place: str) -> dict[str, Survey]:
    """By sheet."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        UNPACKED_BYTES.check(sum(part.file_size for part in archive.infolist()), place)
        # A part that is longer than it says fails this.
        if damaged := archive.testzip():
            raise ValueError(f"{damaged} is damaged")
        if "content.xml" in archive.namelist():
            tables = re.split(rb"<table:table\s", archive.read("content.xml"))[1:]
            return dict(map(_ods_sheet, tables))
        parts = _xlsx_parts(archive)
        return {title: _xlsx_sheet(archive.read(part)) for title, part in parts.items()}


def _xlsx_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    workbook, links = (
        ElementTree.fromstring(archive.read(names[name]))
        for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    )
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
    return {
        sheet.get("name", ""): names[posixpath.normpath(targets[link])[1:].lower()]
        for sheet in workbook.iterfind("{*}sheets/{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id") and link
    }


def _xlsx_sheet(xml: bytes) -> Survey:
    found = Survey(columns=max(map(_index, set(_COLUMN.findall(xml))), default=-1) + 1)
    # Only a row number that is long enough to pass a limit is looked for.
    digits = len(str(min(ROWS.most, CELLS.most // max(found.columns, 1))))
    far = re.findall(_USED % (rb"[A-Z]++(\d{%d,18})\d*" % digits), xml)
    found.rows = max(map(int, far), default=0)
    for pattern, sign in ((_ERROR, b"#"), (_UNSAVED, b"<f")):
        for match in pattern.finditer(xml) if sign in xml else ():
            start = max(
                xml.rfind(tag, max(match.start() - 9000, 0), match.end())
                for tag in (b"<c ", b":c ")
            )
            cell = xml[xml.rfind(b"<", 0, start + 1) : match.end() + 9000].partition(b"c>")[0]
            is_text = b't="str"' in cell  # its saved value is ""
            if (where := re.match(_CELL, cell)) and not is_text:
                error = _shown(cell) if pattern is _ERROR else NO_VALUE
                found.spoilt[int(where[2]) - 1, _index(where[1])] = error
    return found


def _ods_sheet(xml: bytes) -> tuple[str, Survey]:
    title, found, top = re.search(rb'table:name="([^"]*)"', xml), Survey(), 0
    for row in re.split(rb"<table:table-row(?=[\s>/])", xml)[1:]:
        height, left = _repeats(row.partition(b">")[0]), 0
        for cell in _ODS_CELL.finditer(row):
            about = cell[1]
            width = _repeats(about)
            if b'value-type="error"' in about:
                found.spoilt[top, left] = _shown(row[cell.end() :])
            elif b"value-type" not in about and b"formula=" in about and about.endswith(b"/"):
                found.spoilt[top, left] = NO_VALUE
            left += width
            if b"value" in about:
                found.rows, found.columns = top + height, max(found.columns, left)
        top += height
    return html.unescape(title[1].decode()) if title else "", found


def _repeats(tag: bytes) -> int:
    return int(match[1]) if b"repeated" in tag and (match := _REPEATED.search(tag)) else 1


def _shown(cell: bytes) -> str:
    return match[1].decode(errors="replace") if (match := _SHOWN.search(cell)) else "an error"


def _index(letters: bytes) -> int:
    return sum((letter - 64) * 26**n for n, letter in enumerate(reversed(letters[:9]))) - 1
