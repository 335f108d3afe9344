import re

import pytest
from playwright.sync_api import expect

from gaitweb.results.models import Session
from tests.frontend.pages import MARKUP, check_page, sign_in

pytestmark = pytest.mark.slow


def drop(page, name, text):
    files = page.evaluate_handle(
        "([name, text]) => { const all = new DataTransfer(); all.items.add(new File([text], name)); return all; }",
        [name, text],
    )
    page.dispatch_event(".drop", "drop", {"dataTransfer": files})


def test_from_a_dropped_list_to_a_dropped_walk(live_server, page, problems, owner):
    sign_in(page, live_server, owner)
    page.goto(f"{live_server.url}/patients/import/")
    drop(page, "list.csv", f"Surname;DOB;Height\n{MARKUP};03/04/1951;1,72\nOther;;17\n")
    page.get_by_role("button", name="Preview").press("Enter")
    page.get_by_label("3 April").press("Space")
    page.get_by_role("button", name="Preview with").press("Enter")
    expect(page.get_by_role("row", name=MARKUP)).to_contain_text("3 Apr 1951")
    expect(page.get_by_role("row", name="Other")).to_contain_text("feet or inches")
    check_page(page)
    page.get_by_role("button", name="Enrol 1 patient").press("Enter")
    expect(page.get_by_text("Enrolled 1 patient")).to_be_visible()

    page.goto(f"{live_server.url}/sessions/upload/")
    drop(page, "left_foot.csv", "left")
    with page.expect_file_chooser() as chooser:
        page.get_by_label("Drop the walk's files").press("Space")
    chooser.value.set_files({"name": "<b>2.csv", "mimeType": "text/csv", "buffer": b"right"})
    page.get_by_label("Patient", exact=True).select_option(index=1)
    page.get_by_label("Where <b>2.csv was worn").select_option("left_foot")
    page.get_by_role("button", name="Upload").press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("Two files are for the left foot")
    expect(page.get_by_role("alert")).to_be_focused()
    check_page(page)
    page.get_by_label("Where <b>2.csv was worn").select_option("right_foot")
    page.get_by_role("button", name="Upload").press("Enter")
    expect(page).to_have_url(re.compile(r"/sessions/[-0-9a-f]{36}/$"))
    stored = Session.objects.get().files.values_list("placement", "name", "size_bytes")
    assert list(stored) == [("left_foot", "left_foot.csv", 4), ("right_foot", "<b>2.csv", 5)]
    assert problems == []
