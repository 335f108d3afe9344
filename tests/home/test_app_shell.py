"""What the server gives the patient's app: its page, manifest, worker, languages and simulated walk."""

import hashlib
import json
import re
import struct

import numpy as np
import pytest
from django.utils import translation
from markdown_it import MarkdownIt
from pypdfium2 import PdfDocument

from frontend.home import shell
from gaitweb.clinic import consent, pairing
from gaitweb.clinic.access import SYSTEM
from gaitweb.clinic.models import Patient
from tests.clinic_fixtures import assert_problem

SIMULATED = "/app/simulated-walk.json"
ARABIC_PLURALS = "nplurals=6; plural=n==0 ? 0 : n==1 ? 1 : n==2 ? 2 : n%100>=3 && n%100<=10 ? 3 : n%100>=11 ? 4 : 5;"


def write_catalogue(path, translations):
    """A .mo file, so that the test needs no msgfmt."""
    header = f"Content-Type: text/plain; charset=UTF-8\nPlural-Forms: {ARABIC_PLURALS}\n"
    pairs = sorted({"": header, **translations}.items())
    start, table, strings = 28 + 16 * len(pairs), b"", b""
    for text in [pair[side].encode() for side in (0, 1) for pair in pairs]:
        table += struct.pack("<2I", len(text), start + len(strings))
        strings += text + b"\0"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(struct.pack("<7I", 0x950412DE, 0, len(pairs), 28, 28 + 8 * len(pairs), 0, 0) + table + strings)


@pytest.fixture
def arabic(settings, tmp_path):
    folder = tmp_path / "locale" / "ar" / "LC_MESSAGES"
    write_catalogue(folder / "django.mo", {str(consent.POINTS[0]): "يقيس الهاتف حركتك"})
    screens = {
        "I agree": "أوافق",
        "Hello, %(name)s": "مرحبا %(name)s",
        "%(count)s second\0%(count)s seconds": "\0".join(
            ["صفر", "ثانية", "ثانيتان", "ثوان قليلة", "ثوان كثيرة", "مئات"]
        ),
        "This is the voice that will guide you.": "هذا هو الصوت",
    }
    write_catalogue(folder / "djangojs.mo", screens)
    settings.LOCALE_PATHS = [tmp_path / "locale"]
    settings.LANGUAGES = [*settings.LANGUAGES, ("ar", "Arabic")]


def kept_by_worker(client):
    return json.loads(re.search(r"DIGESTS = (.*);", client.get("/app/worker.js").text)[1])


def test_the_manifest_names_png_icons_of_the_sizes_that_it_states(client):
    manifest = client.get("/app/manifest.webmanifest").json()
    assert (manifest["start_url"], manifest["display"]) == ("/app/", "standalone")
    assert {icon["purpose"] for icon in manifest["icons"]} == {"any", "maskable"}
    for icon in manifest["icons"]:
        assert "{}x{}".format(*struct.unpack(">2I", client.get(icon["src"]).getvalue()[16:24])) == icon["sizes"]


def test_the_worker_lists_the_app_as_it_is_served_and_nothing_else(client):
    kept = kept_by_worker(client)
    assert set(re.findall(r'(?:src|href)="(/.*?)"', client.get("/app/").text)) < set(kept)
    for address, digest in kept.items():
        assert address.startswith(("/app/", "/static/frontend/home/"))
        assert hashlib.sha256(client.get(address).getvalue()).hexdigest() == digest


def test_a_language_without_a_catalogue_gets_english_from_left_to_right(client):
    assert '<html lang="en-gb" dir="ltr">' in client.get("/app/", headers={"Accept-Language": "he"}).text


def test_the_phones_language_does_not_reach_the_clinicians_pages(client, owner, arabic):
    assert '<html lang="ar" dir="rtl">' in client.get("/app/", headers={"Accept-Language": "ar-EG"}).text
    assert translation.get_language() == "en-gb"
    assert "Language" not in client.get("/accounts/login/", headers={"Accept-Language": "ar-EG"}).get("Vary", "")


def test_a_simulated_walk_is_new_each_time_and_only_for_a_simulated_patient(client, phone, dock):
    first, second = phone.get(SIMULATED).json(), phone.get(SIMULATED).json()
    assert 30 < first["time_s"][-1] < 60
    assert np.linalg.norm(first["acc_m_s2"], axis=1).mean() == pytest.approx(9.81, abs=0.3)
    assert first["acc_m_s2"] != second["acc_m_s2"]
    Patient.objects.update(simulated=False)
    assert_problem(phone.get(SIMULATED), 403, "only for a simulated patient")
    assert (dock.get(SIMULATED).status_code, client.get(SIMULATED).status_code) == (403, 401)


@pytest.mark.slow
def test_screens_consent_plurals_and_voice_follow_the_phones_language(arabic, open_phone, patient):
    phone = open_phone(locale="ar-EG")
    phone.open(pairing.offer(SYSTEM, patient.pk)[1])
    phone.shows("يقيس الهاتف حركتك")
    phone.tap("أوافق", "Continue")
    phone.check("مرحبا Ada")
    phone.tap("Start a walk", "Next", "Yes, it is safe", "Next", "Test the sound")
    assert phone.page.locator(".option").all_inner_texts() == ["ثوان قليلة", "ثوان كثيرة", "ثوان كثيرة"]
    assert phone.spoken == ["هذا هو الصوت"]


@pytest.mark.slow
def test_the_app_records_offline_and_takes_up_a_new_version_only_after_the_walk(
    open_phone, patient, client, monkeypatch
):
    phone = open_phone(service_workers="allow")
    page = phone.page
    phone.pair(patient)
    page.wait_for_function("() => navigator.serviceWorker.controller")
    phone.context.set_offline(True)
    assert page.reload().from_service_worker
    phone.at("Hello, Ada")
    phone.start_walk("Start a walk")
    phone.wait(36)
    phone.shows("No connection")

    monkeypatch.setattr(shell, "PAPER", "#fbf5eb")
    phone.context.set_offline(False)
    page.evaluate("async () => { window.worker = await navigator.serviceWorker.ready; await worker.update(); }")
    page.wait_for_function("() => worker.waiting")
    phone.tap("Stop the walk", "Yes, stop now", "I take no medicine", "No, neither", "Send my walk")
    phone.shows("Your walk has arrived")
    assert page.evaluate("worker.waiting.state") == "installed"
    with page.expect_event("load"):
        phone.button("Back to today").click()
    assert page.locator("meta[name=theme-color]").get_attribute("content") == "#fbf5eb"
    cached = """async () => {
      const keys = await Promise.all((await caches.keys()).map(async (name) => (await caches.open(name)).keys()));
      return keys.flat().map(({ url }) => new URL(url).pathname);
    }"""
    assert sorted(page.evaluate(cached)) == sorted(kept_by_worker(client))


@pytest.mark.slow
def test_the_patients_guide_prints_on_one_page(page, request):
    guide = MarkdownIt().enable("table").render((request.config.rootpath / "docs/patient-handout.md").read_text())
    page.set_content(f"<style>body {{ font: 12pt/1.25 Arial, sans-serif; margin: 0 }}</style>{guide}")
    assert (
        len(PdfDocument(page.pdf(format="A4", margin=dict.fromkeys(("top", "right", "bottom", "left"), "15mm")))) == 1
    )
