"""Uploading, correcting, settling and reverting, as a browser without JavaScript does them."""

import pytest

from tests.browse.visiting import Visit
from tests.web.server import serving, wait_for

HTML = {"Accept": "text/html"}
HEADINGS = "Tag,Class,Design pressure [barg]\n"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("site"), workers=1, base="http://e/") as served:
        yield served


def upload(served, files, **fields):
    parts = [("file", each) for each in files.items()]
    sent = served.client.post("/upload", files=parts, data=fields, headers=HTML)
    return Visit(served, sent.headers["location"])


def submit(served, page, action, status=200, **changes):
    """Send the page's first form whose action has this text."""
    address, fields = page.form(action)
    sent = served.client.post(address, data=fields | changes, headers=HTML, follow_redirects=True)
    assert sent.status_code == status, sent.text
    return Visit.of(sent)


def accept(served, page, **changes):
    return submit(served, page, "/previews/", answer="accept", **changes)


def waiting(served):
    return list(served.store.folder.scratch.glob("*/0"))


def page_of(served, tag):
    [iri] = served.values(f'SELECT ?tag {{ ?tag rdfs:label "{tag}" }}')
    return Visit(served, iri=iri)


@pytest.mark.slow
def test_a_delivery_is_revised_disputed_corrected_and_reverted(site):
    tags = HEADINGS + "P-1,pump,16\nP-2,pump,16\nP-3,pump,10\nV-<b>9</b>,vessel,3\n"
    files = {"a/tags.csv": tags, "a/more.csv": "Tag,Class\nT-1,tank\n", "a/x.png": b"\x89PNG\0\0"}
    preview = upload(site, files)
    assert "A new source" in preview.text()
    assert "5 tags added" in preview.text("changes")
    assert "V-<b>9</b>" in preview.text("changes")
    assert "a/x.png: skipped" in preview.text("notes")
    assert site.store.head() == 0
    assert "Saved as commit 1" in accept(site, preview, author="Åsa").text()
    assert "Saved as commit 1" in accept(site, preview).text()
    assert (site.store.log()[0].author, waiting(site)) == ("Åsa", [])

    preview = upload(site, {"b.csv": HEADINGS + "P-1,pump,12\nP-2,pump,16\nP-3,pump,10\n"})
    assert "A revision of “a”" in preview.text()
    assert "1 tag dropped" in preview.text("changes")
    assert "16 barg → 12 barg" in preview.text("changes")
    assert b"12 barg" in site.client.get(preview.links("changes")[1]).content
    preview = accept(site, preview, keep=[])  # A changed option is shown before it is obeyed.
    assert "2 tags dropped" in preview.text("changes")
    preview = accept(site, preview, keep=["a/more.csv"])
    site.update("INSERT DATA { :x :y :z }")
    preview = accept(site, preview)
    assert "The store has changed" in preview.text()
    assert (site.store.head(), site.store.log()[0].author) == (2, "anonymous")
    accept(site, preview)
    assert "a revision 2, a/more.csv, row 2" in page_of(site, "T-1").text("statements")
    assert "Revision 1 superseded" in Visit(site, "/sources").text()
    assert "16 barg → 12 barg" in Visit(site, "/commits/3").text("changes")

    vendor = {"vendor.csv": HEADINGS + "P-1,pump,25\nP-2,pump,25\n"}
    accept(site, upload(site, vendor, into="new"))
    page = page_of(site, "P-1")
    assert "25 barg: vendor revision 1, vendor.csv, row 2" in page.text("findings")
    side = "1" if page.text("findings").partition("right?")[2].startswith(" 12") else "2"
    settled = submit(site, page, "settle", side=side, message="Measured")
    assert "1 violation P-1" in settled.text("mended")
    said = page_of(site, "P-1").text("statements")
    assert "25 barg overridden vendor revision 1, vendor.csv, row 2" in said
    assert "Overridden by the correction in commit 5 : Measured" in said
    accept(site, submit(site, Visit(site, "/validate"), "prefer", source="vendor", message="New"))
    assert "16 barg overridden" in page_of(site, "P-2").text("statements")

    typed = {"property": "design pressure", "message": "Rerated"}
    refused = submit(site, page_of(site, "P-3"), "correct", 400, value="", **typed)
    assert "tick “It has none”" in refused.text()
    assert "10 barg → 18 barg" in submit(site, refused, "correct", value="18 barg").text("changes")
    preview = submit(site, Visit(site, "/commits/7"), "revert", commit="7")
    assert "18 barg → 10 barg" in preview.text("changes")
    accept(site, preview)
    page = page_of(site, "P-3")
    assert "10 barg" in page.text("properties")

    site.client.post("/merge", data={"thing": "P-3", "into": "P-33", "message": "Renumbered"})
    moved = site.client.get(page.response.url, headers=HTML, follow_redirects=True)
    assert Visit.of(moved).text().startswith("P-33")


def test_an_error_names_the_option_that_mends_it_and_reject_clears_the_upload(site):
    head = site.store.head()
    preview = upload(site, {"dated.csv": "Tag,Serial number,Installed\nK-1,77,03/04/2020\n"})
    assert "Say which with the option “Dates”" in preview.text()
    preview = submit(site, preview, "/previews/", answer="preview", dates="dmy")
    assert "tag added" in preview.text("changes")
    assert waiting(site)
    assert "Rejected" in submit(site, preview, "/previews/", answer="reject").text()
    assert "not waiting" in submit(site, preview, "/previews/", 404, answer="accept").text()
    assert (site.store.head(), waiting(site)) == (head, [])
    assert not any(Visit(site, "/upload").form("/upload")[1].values())


def test_only_its_writer_uses_a_preview_and_it_is_bounded(folder):
    tokens = {"write_tokens": "ann:a,bob:b", "max_upload": "2kB", "plain": True}
    with serving(folder, **tokens) as served:
        client, files = served.client, {"n.nt": "<urn:a> <urn:b> 1 ." + " " * 1200}
        client.headers["Authorization"] = "Bearer a"
        oldest, preview = upload(served, files), upload(served, files)
        assert client.get(oldest.response.url).status_code == 404
        path = preview.response.url.path
        forms = (f"/forms/{name}" for name in ("correct", "settle", "prefer", "revert"))
        for each in ("/upload", path, *forms):
            assert client.post(each, headers={"Authorization": ""}).status_code == 401
            assert client.post(each, headers={"Origin": "http://other.test"}).status_code == 403
        assert client.get(path, headers={"Authorization": "Bearer b"}).status_code == 404
        accept(served, preview, author="bob")
        assert served.store.log()[0].author == "ann"
        upload(served, files)
    assert not waiting(served)
    with serving(folder, plain=True, preview_timeout=0.5) as served:
        address = served.client.post("/upload", files={"file": "# None."}).headers["location"]
        wait_for(lambda: served.client.get(address).status_code == 404 and not waiting(served))
