import pytest

import plantledger


class Plant:
    """A store, and short ways to write to it and to read its findings."""

    def __init__(self, store, folder):
        self.store = store
        self.folder = folder

    def load(self, files, **options):
        for name, text in files.items():
            (self.folder / name).write_text(text, "utf-8")
        return self.store.load(*(self.folder / name for name in files), **options)

    def findings(self, **options):
        """Each of ours, by the name of its rule and the last step of its focus node."""
        return {
            (each.shape.split("#")[1], each.focus.split(":")[-1].removeprefix("//e/")): each
            for each in self.store.validate(**options).findings
            if "shapes:disagreement#" in each.shape or "shapes:tag#" in each.shape
        }


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plant")
    with plantledger.open(folder / "store") as store:
        yield Plant(store, folder)
