"""The main journeys, in a real browser."""

import os
import re
import shutil
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="there is no chromium on PATH")
expect.set_options(timeout=20_000)


@pytest.fixture(scope="module")
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=_OFFLINE)


@pytest.fixture
def page(chromium):
    """Fails its test on a script's error, an alert, a breach of the CSP or an outside request."""
    page, trouble = chromium.new_page(), []
    page.on("pageerror", trouble.append)
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda said: "Security Policy" in said.text and trouble.append(said.text))
    page.on("request", lambda sent: "//127.0.0.1:" in sent.url or trouble.append(sent.url))
    yield page
    page.close()
    assert not trouble


def test_find_a_tag_by_keyboard_and_ask_why(page, plant):
    page.goto(plant.url)
    page.keyboard.type("/p101")
    expect(page.get_by_role("option").first).to_contain_text("P-101Centrifugal pump")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text("P-101")

    page.locator("#outgoing li", has_text="M-101").get_by_text("why?").first.click()
    expect(page.get_by_role("dialog")).to_contain_text("plant:M-101-to-P-101")
    page.keyboard.press("Escape")
    page.get_by_text("Hide inferred facts").click()
    expect(page.locator(".why")).to_have_count(0)
    page.locator(".on-desktop a", has_text="HV-101").click()
    expect(page.locator("h1")).to_have_text("HV-101")
    expect(page.get_by_text("Show inferred facts")).to_be_visible()


def test_a_tree_opens_in_place(page, plant):
    page.goto(f"{plant.url}/tree/plant")
    for name in ("Methanol recovery plant", "U-100", "PS-101"):
        page.locator("summary", has_text=name).press("Enter")
    expect(page.get_by_role("link", name="P-101", exact=True)).to_be_visible()
    assert page.url.endswith("/tree/plant")


def test_write_complete_run_and_share_a_query(page, plant):
    page.goto(f"{plant.url}/query")
    page.locator("#query").press_sequentially("SELECT ?tag { ?tag a lib:Safety")
    expect(page.get_by_role("option").first).to_contain_text("lib:SafetyCriticalEquipment")
    page.keyboard.press("Enter")
    page.keyboard.type(" }")
    expect(page.locator(".t-keyword")).to_have_text(["SELECT", "a"])
    page.keyboard.press("Control+Enter")
    expect(page.locator("#outcome tbody tr")).to_have_count(2)

    page.reload()
    expect(page.locator("#outcome").get_by_role("link", name="PSV-201")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    assert "http://example.org/plant/XV-201" in download.value.path().read_text("utf-8")
    page.get_by_label("Use inferred facts").uncheck()
    page.get_by_role("button", name="Run").click()
    expect(page.locator("#outcome h2")).to_contain_text("0 rows")
    expect(page).to_have_url(re.compile("infer=false"))


def test_an_error_is_shown_at_its_line_and_a_query_can_be_cancelled(page, plant):
    def run(query):
        page.locator("#query").fill(query)
        page.keyboard.press("Control+Enter")

    page.goto(f"{plant.url}/query")
    run("SELECT * {\n  ?s ?p ?o .\n  FILTER )\n}")
    expect(page.locator(".line.wrong")).to_have_text("FILTER )")
    run("SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }")
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#outcome")).to_have_text("The query was cancelled.")
    run("ASK {}")  # There is one worker, so this is answered only if the other query was stopped.
    expect(page.locator("#outcome td")).to_have_text("true")


def test_drop_a_folder_and_then_choose_a_file_that_changes(page, odd, tmp_path):
    (folder := tmp_path / "site").mkdir()
    (file := folder / "dropped.ttl").write_text("<urn:dropped> a <http://e/Dropped> .")
    page.goto(f"{odd.url}/upload")
    page.get_by_text("Options for this upload").click()
    page.get_by_label("Graph").fill("urn:once")
    drag = {
        "x": 200,
        "y": 200,
        "data": {"items": [], "files": [str(folder)], "dragOperationsMask": 1},
    }
    session = page.context.new_cdp_session(page)
    for step in ("dragEnter", "dragOver", "drop"):
        session.send("Input.dispatchDragEvent", {"type": step, **drag})
    expect(page.get_by_label("Name of the new source")).to_have_value("site")
    page.get_by_role("button", name="Accept").press("Enter")
    expect(page.locator("#outcome")).to_contain_text("1 fact added")

    while not page.url.endswith("/upload"):
        page.go_back()
    expect(page.get_by_label("Graph")).to_have_value("")
    page.get_by_label("Files").set_input_files(file)
    # Chromium notes a file's state when a script first asks, and only then objects to a change.
    page.get_by_label("Files").evaluate("picker => picker.files[0].size")
    file.write_text("<urn:dropped> a <http://e/Mended> .")
    os.utime(file, (0, 1e9))
    page.get_by_role("button", name="Preview").click()
    expect(page.locator("#outcome")).to_contain_text("dropped.ttl has changed or moved")


def test_markup_is_shown_and_never_run(page, odd):
    page.goto(f"{odd.url}/query?{urlencode({'query': 'DESCRIBE :markup # <img src=x>'})}")
    expect(page.locator("#outcome")).to_contain_text("<script>alert(2)</script>")
    page.locator("#search").fill("onerror")
    page.get_by_role("option", name="<img src=x onerror=alert(1)>").click()
    expect(page.locator("h1")).to_have_text("<img src=x onerror=alert(1)> markup")
    expect(page.locator("main img, main script")).to_have_count(0)
    expect(page.get_by_role("link", name="alert(3)")).to_have_count(0)


@pytest.mark.parametrize(
    "path",
    [
        "/",
        "/resource?iri=dm:Beginning",
        "/commits/1",
        "/validate",
        "/query?query=DESCRIBE+:markup",
        "/upload",
        "/commits",
    ],
)
@pytest.mark.slow
def test_no_page_is_wider_than_a_phone(page, odd, path):
    page.set_viewport_size({"width": 360, "height": 640})
    page.goto(odd.url + path)
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_the_pages_work_without_javascript(chromium, plant):
    with chromium.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(plant.url)
        page.get_by_role("button", name="Run").click()
        expect(page.locator("#outcome")).to_contain_text("Standby feed pump")
        page.locator("#search").fill("reflux drum")
        page.keyboard.press("Enter")
        page.get_by_role("link", name="V-201").click()
        expect(page.locator("#properties")).to_contain_text("3.5 barg")
