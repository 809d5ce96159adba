"""The manual keeps up with the product."""

import re
from pathlib import Path

import pytest
import typer

import plantledger
from plantledger.cli import app
from plantledger.settings import Settings

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def page(name):
    return (ROOT / name).read_text("utf-8")


def test_the_settings_page_has_every_setting_and_no_other():
    listed = re.findall(r"^\| `([A-Z_]+)` \|", page("docs/settings.md"), re.MULTILINE)
    assert sorted(listed) == sorted(name.upper() for name in Settings.model_fields)


def test_every_command_is_listed():
    text = page("docs/commands.md")
    assert [name for name in typer.main.get_command(app).commands if f"| `{name}" not in text] == []


def test_every_name_of_the_python_api_is_described():
    names = [*plantledger.__all__, *(name for name in dir(plantledger.Store) if name[0] != "_")]
    text = page("docs/python.md")
    assert [name for name in names if not re.search(rf"`(\w+\.)?{name}\b", text)] == []


def test_the_readme_lists_every_page():
    assert [path.name for path in PAGES[1:] if f"(docs/{path.name})" not in page("README.md")] == []


def anchors(path):
    headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).replace(" ", "-").lower() for heading in headings}


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_to_files_and_headings(path):
    prose = re.sub(r"```.*?```|`.*?`", "", path.read_text("utf-8"), flags=re.DOTALL)
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", prose):
        target = path.parent / file if file else path
        assert target.exists()
        assert not anchor or anchor in anchors(target)
