"""Reading a page as its user would."""

import html
import json
import re
from datetime import UTC, datetime, timedelta

from axe_playwright_python.sync_playwright import Axe
from django.test import Client
from django.utils.html import strip_tags
from playwright.sync_api import expect

MARKUP = '<a href="https://example.org/">x</a><script>alert(1)</script>'

# Parsing plotly.js on a busy machine can outlast Playwright's five seconds.
expect.set_options(timeout=30_000)

PHONE, DESKTOP = {"width": 390, "height": 844}, {"width": 1280, "height": 900}


def on_day(day):
    """08:30 UTC, `day` days into March 2025."""
    return datetime(2025, 3, 1, 8, 30, tzinfo=UTC) + timedelta(days=day - 1)


def words(response):
    """The page's text, without its chart data and with single spaces."""
    body = re.sub(r"<script.*?</script>", "", response.text, flags=re.DOTALL)
    return " ".join(html.unescape(strip_tags(body.replace("><", "> <"))).split())


def apart_from_its_id(response):
    return response.text.replace(response["X-Request-ID"], "")


def chart(response, name):
    return json.loads(re.search(rf'<script id="{name}" type="application/json">(.*?)</script>', response.text)[1])


def names(response):
    return [row.patient.family_name for row in response.context["rows"]]


def sign_in(page, live_server, user):
    client = Client()
    client.force_login(user)
    cookies = [{"name": name, "value": each.value, "url": live_server.url} for name, each in client.cookies.items()]
    page.context.add_cookies(cookies)


def check_page(page, charts=0):
    """The charts are drawn, axe finds nothing serious, and the page fits a phone."""
    expect(page.locator(".chart[data-drawn]")).to_have_count(charts)
    assert page.evaluate("'Plotly' in window") == (charts > 0)
    expect(page.locator(".modebar-btn, main a[href*='example.org'], .chart a")).to_have_count(0)
    page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")
    violations = Axe().run(page).response["violations"]
    assert [(v["id"], v["nodes"][0]["html"]) for v in violations if v["impact"] in ("serious", "critical")] == []
    page.set_viewport_size(PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    page.set_viewport_size(DESKTOP)


def point_at(page, mark):
    """Plotly listens on a layer above its marks, and ignores a pointer that arrives while it is redrawing."""
    page.wait_for_function(
        "[...document.querySelectorAll('.chart')].every(c => c.querySelector('svg').clientWidth === c.clientWidth)"
    )
    mark.hover(force=True)
