"""The check that keeps the ledger's tables out of other packages can fail."""

import runpy
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
faults = runpy.run_path(ROOT / ".ci" / "check_ledger_names.py")["faults"]


@pytest.mark.parametrize(
    ("file", "text", "allowed"),
    [
        ("reasoner/a.py", 'x = f"SELECT {s} FROM facts"', False),
        ("reasoner/a.py", 'x = f"FROM {t} a, past_quads b"', False),
        ("reasoner/a.py", 'x = f"terms SEMI JOIN {t} USING (id)"', False),
        ("reasoner/a.py", 'db.meta("epoch")', False),
        ("plant/a.sql", "SELECT s FROM x JOIN terms ON id = s", False),
        ("reasoner/a.py", '"""Follows from facts."""\nx = f"FROM {CLOSURE}"', True),
        ("relational/a.py", 'x = "FROM facts"', True),
    ],
)
def test_only_ledger_and_relational_may_name_a_table(tmp_path, file, text, allowed):
    (tmp_path / "ledger").mkdir()
    shutil.copy(ROOT / "app/plantledger/ledger/schema.sql", tmp_path / "ledger")
    (tmp_path / file).parent.mkdir()
    (tmp_path / file).write_text(text)
    assert (not list(faults(tmp_path))) == allowed
