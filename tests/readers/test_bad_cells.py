"""All the bad cells of a load come in one report, which can be had as a workbook."""

import io

import openpyxl
import pytest

import plantledger
from plantledger.reports import MEDIA_TYPES
from tests.command import run
from tests.readers.reading import CFIHOS, refusal
from tests.web.server import serving

LISTS = {
    "a.csv": "Tag,Class,Installed,Head [m]\nA,globe vlave,soon,=1+1\nB,globe vlave,,3\n,pump,,",
    "b.csv": "Name,Superclass\n,pump",
}


@pytest.fixture
def lists(file):
    return [file(name, text) for name, text in LISTS.items()]


def values(workbook):
    """The cells of the column Value, none of which may be a formula."""
    sheet = openpyxl.load_workbook(workbook).active
    assert "f" not in {cell.data_type for row in sheet for cell in row}
    return [cell.value for cell in sheet["F"][1:]]


def test_every_bad_cell_of_every_list_is_named(lists, tmp_path):
    error = refusal(*lists, CFIHOS)
    places = [f"{cell.file} {cell.column}{cell.row}" for cell in error.cells]
    assert places == ["a.csv B2", "a.csv C2", "a.csv D2", "a.csv B3", "a.csv A4", "b.csv A2"]
    assert "b.csv: row 2, column A (Name): the row has values, and no name" in error.message
    plantledger.save_bad_cells(error, tmp_path / "bad.xlsx")
    assert values(tmp_path / "bad.xlsx")[:3] == ["globe vlave", "soon", "=1+1"]


def test_a_service_and_a_command_give_the_workbook(lists, tmp_path, capfd):
    report, other = tmp_path / "bad.xlsx", tmp_path / "other.xlsx"
    openpyxl.Workbook().save(other)
    before = other.read_bytes()
    with serving(tmp_path / "store") as served:
        files = [("file", each) for each in LISTS.items()]
        problem = served.client.post("/data", files=files).json()
        sent = served.client.post("/data", files=files, headers={"Accept": MEDIA_TYPES["xlsx"]})
        for path in (report, report, other):
            outcome = run(capfd, "load", *lists, "--store", tmp_path / "store", "--bad-cells", path)
            assert outcome.status == 2
    assert [cell["value"] for cell in problem["cells"]] == ["soon", "=1+1", "", ""]
    assert sent.status_code == 400
    assert values(io.BytesIO(sent.content)) == values(report) == ["soon", "=1+1", None, None]
    assert other.read_bytes() == before
    assert "was not written" in outcome.err
