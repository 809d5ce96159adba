"""The files in workbooks/ have the same cells. LibreOffice and SheetJS converted the xlsx one.

On their first sheet, each row has a number format, a value in that format, and what it means.
"""

import io
import random
import re
import struct
import tracemalloc
import zipfile
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
import xlsxwriter

from plantledger.errors import InputError
from plantledger.rdf.terms import OMPEK
from plantledger.readers import ReadOptions
from plantledger.readers.document import Document
from plantledger.readers.job import Job
from plantledger.readers.tables.sheet import Measure, text
from plantledger.readers.workbooks import reader
from plantledger.readers.workbooks.number_formats import NumberFormat
from plantledger.settings import Settings
from tests.readers.reading import E, read, refusal

SAVED = {path.suffix[1:]: path for path in Path(__file__).with_name("workbooks").glob("cells.*")}
each_format = pytest.mark.parametrize("kind", ["xlsx", "xlsb", "xls", "ods"])


def sheets(path):
    job = Job(ReadOptions(), Settings(), path.parent)
    return reader.read(Document(path, path.name), job), job.notes


def meaning(cell):
    if isinstance(cell, Measure):
        return f"{cell} = {cell.number:f}|{cell.unit}"
    kind = "number" if isinstance(cell, Decimal) else "date" if isinstance(cell, date) else "text"
    return f"{kind} {text(cell)}".strip()


def zipped(parts):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def xlsx(fill, **options):
    with xlsxwriter.Workbook(stream := io.BytesIO(), {"in_memory": True, **options}) as book:
        fill(book.add_worksheet("S"), book)
    return stream.getvalue()


def ods(rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f'<office:body {spaces}><table:table table:name="S">{rows}</table:table></office:body>'
    )
    return zipped({"mimetype": "", "content.xml": content})


def ods_row(shown, attributes="", skipped=1, times=1):
    return (
        f'<table:table-row table:number-rows-repeated="{times}">'
        f'<table:table-cell table:number-columns-repeated="{skipped}"/>'
        f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"
        "</table:table-row>"
    )


@each_format
def test_a_cell_means_what_it_shows(kind):
    (formats, _), notes = sheets(SAVED[kind])
    assert len(formats.rows) > 60
    assert [(row[0], meaning(row[1])) for row in formats.rows] == [
        (row[0], row[2]) for row in formats.rows
    ]
    assert any("and 1 more: hidden by the number format" in note for note in notes)


@each_format
def test_merged_and_hidden_cells(kind):
    plant = read(SAVED[kind], base=E.iri)
    assert len(plant.objects(E["P-1"], OMPEK.temporal_whole_part)) == 2
    assert plant.objects(E["serial/008"], OMPEK.temporal_whole_part) == {
        E["P-1/installation/008/2019-06-12"]
    }
    assert plant.quantities(E["P-1"]) == {("efficiency", "12.345 %")}
    assert plant.noted("skipped the hidden sheet Old")
    assert plant.noted("sheet Pumps: hidden rows were read like the others (1)")
    assert plant.noted("sheet Pumps: hidden columns were read like the others (1)")
    assert plant.noted("column IV")


@pytest.mark.parametrize(
    ("value", "shown", "expected"),
    [
        (1250, "1.250", "number 1250"),
        (1.25, "1,250", "number 1.250"),
        (12500.5, "12\xa0500,5 kg", "12500.5 kg = 12500.5|kg"),
        (1e9, "###", "number 1000000000"),
    ],
)
def test_ods_is_read_in_any_locale(file, value, shown, expected):
    content = ods(ods_row(shown, f'office:value-type="float" office:value="{value}"'))
    [sheet], _ = sheets(file("a.ods", content))
    assert meaning(sheet.rows[0][1]) == expected


def test_a_dash_for_zero_keeps_the_unit():
    assert meaning(NumberFormat(r"0.0%;\-0.0%;\-").number(0)) == "0 % = 0|%"


def test_days_may_count_from_1904(file):
    def fill(sheet, book):
        sheet.write(0, 0, date(2021, 4, 3), book.add_format({"num_format": 14}))

    [sheet], _ = sheets(file("a.xlsx", xlsx(fill, date_1904=True)))
    assert sheet.rows[0][0] == date(2021, 4, 3)


def test_a_formula_that_was_saved_with_a_stand_in_is_reported(file):
    _, [note] = sheets(file("a.xlsx", xlsx(lambda sheet, _: sheet.write("B2", "=1+1"))))
    assert "cell B2: a formula has the result 0" in note


def test_number_formats_of_conditional_formatting_are_reported(file):
    def fill(sheet, book):
        sheet.write("A1", 0.75)
        for look in {"num_format": "0.0%"}, {"bold": True}:
            rule = {"type": "no_blanks", "format": book.add_format(look)}
            sheet.conditional_format("A1", rule)

    [note] = sheets(file("a.xlsx", xlsx(fill)))[1]
    assert "conditional formatting gives them were not seen (1 rule(s))" in note


def test_xlsx_may_have_prefixes_inline_strings_and_no_references(file):
    parts = unzipped(xlsx(lambda *_: None))
    parts["xl/worksheets/sheet1.xml"] = """<x:worksheet xmlns:x="urn:x"><x:sheetData><x:row/>
        <x:row><x:c/><x:c t="inlineStr"><x:is><x:r><x:t>P</x:t></x:r><x:r><x:t>_x002D_1</x:t></x:r>
        <x:rPh><x:t>guide</x:t></x:rPh></x:is></x:c><x:c t="d"><x:v>2021-04-03T00:00:00</x:v></x:c>
        </x:row></x:sheetData></x:worksheet>"""
    [sheet], _ = sheets(file("a.xlsx", zipped(parts)))
    assert [(row.number, row.cells) for row in sheet.rows] == [(2, ["", "P-1", date(2021, 4, 3)])]


def far_cells(sheet, _):
    sheet.merge_range("A1:A3", "Tag")
    sheet.write_column("XFD1048077", ["x"] * 500)


@pytest.mark.parametrize(
    "content",
    [
        zipped(
            {k: v.replace(b"A1:A3", b"A1:B1048000") for k, v in unzipped(xlsx(far_cells)).items()}
        ),
        ods(ods_row("Tag") + ods_row("", times=1048075) + ods_row("x", skipped=16383, times=500)),
    ],
    ids=["xlsx", "ods"],
)
def test_memory_follows_the_filled_cells(file, content):
    tracemalloc.start()
    try:
        [sheet], _ = sheets(file("a", content))
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()
    last = sheet.rows[-1]
    assert (last.number, sheet.letters(last.cells.index("x"))) == (1048576, "XFD")


def test_a_cell_that_fills_the_sheet_is_refused(file):
    content = ods(ods_row("x", 'table:number-columns-repeated="1000"', times=1_000_000))
    assert "sheet S repeats a filled cell" in str(refusal(file("a.ods", content)))


def test_a_password_is_named(file):
    locked = zipped(
        {"mimetype": "", "content.xml": "?", "META-INF/manifest.xml": "encryption-data"}
    )
    wrapped = b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le")
    for path in file("a.ods", locked), file("a.xlsx", wrapped):
        assert "has a password" in str(refusal(path))


@each_format
def test_a_damaged_workbook_is_read_or_refused(file, kind):
    chance, refused = random.Random(1), 0

    def damaged(content):
        at = chance.randrange(len(content) + 1)
        return content[:at] + chance.choice([b"", chance.randbytes(2) + content[at + 2 :]])

    content = SAVED[kind].read_bytes()
    for _ in range(12):
        parts = {"xls": content} if kind == "xls" else unzipped(content)
        name = chance.choice([n for n in parts if re.search("xls|sheet|content|styles|book", n)])
        parts[name] = damaged(parts[name])
        try:
            sheets(file("a", parts.get("xls") or zipped(parts)))
        except InputError:
            refused += 1
    assert refused


def test_a_circular_xls_is_refused(file):
    """A container with a table of sectors, a directory, and a table of small sectors."""

    def entry(name, kind, child, size):
        name = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBxiii36xiI4x", name, len(name), kind, -1, -1, child, 0, size)

    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H10x2i4x6i", 62, 3, 0xFFFE, 9, 6, 1, 1, 4096, 2, 1, -2, 0, 0
    )
    root = entry("Root Entry", 5, 1, 64)
    root = root[:116] + struct.pack("<i", 3) + root[120:]
    content = (
        header.ljust(512, b"\xff")
        + struct.pack("<4i", -3, -2, -2, -2).ljust(512, b"\xff")
        + (root + entry("Workbook", 2, -1, 64)).ljust(512, b"\0")
        + bytes(1024)  # Small sector 0 is followed by itself.
    )
    assert "its sectors form a circle" in str(refusal(file("a.xls", content)))


def test_any_format_gives_a_cell():
    chance = random.Random(2)
    pieces = [*'0#?.,%;@"\\_*/ -()dhEx[]', "[>5]", "[h]", "E+0", "General", "[Red]"]
    for _ in range(1500):
        format = NumberFormat("".join(chance.choices(pieces, k=chance.randrange(9))))
        for value in 0, -1.5, 7, 1e300, 1e-300:
            assert isinstance(format.number(value), str | Decimal | date)
        assert isinstance(format.text("x"), str)
