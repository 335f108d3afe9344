"""A real Chromium, driven by Playwright."""

import shutil
import threading
from pathlib import Path

import pytest
from django.db import connections

from tests.programs import missing

BROWSERS = (
    *("chromium", "chromium-browser", "google-chrome", "google-chrome-stable"),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def without_browser(why):
    missing(f"{why}. Install Chromium or Chrome, or run `.venv/bin/playwright install chromium`")


class Gate:
    """Before `live_server`: lets requests through only while a test runs."""

    def __init__(self, application):
        self.application, self.is_open, self.inside, self.changed = application, True, 0, threading.Condition()

    def __call__(self, environ, start_response):
        with self.changed:
            if not self.is_open:
                start_response("503 Service Unavailable", [])
                return []
            self.inside += 1
        try:
            return self.application(environ, start_response)
        finally:
            with self.changed:
                self.inside -= 1
                self.changed.notify_all()

    def close(self):
        with self.changed:
            self.is_open = False
            self.changed.wait_for(lambda: not self.inside, timeout=30)


@pytest.fixture
def live_server(live_server, transactional_db):
    """A page's last request would otherwise deadlock with the emptying of the database after its test."""
    server = live_server.thread.httpd
    if not isinstance(server.application, Gate):
        server.application = Gate(server.application)
    server.application.is_open = True
    yield live_server
    server.application.close()


@pytest.fixture(scope="module")
def browser():
    """Lasts a module only: Playwright runs an event loop in this thread, and Django behaves differently under one."""
    from playwright.sync_api import Error, sync_playwright

    connections.close_all()
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        executable = next(filter(None, map(shutil.which, BROWSERS)), playwright.chromium.executable_path)
        if not Path(executable).exists():
            without_browser("No browser was found to test the pages in")
        try:
            chromium = playwright.chromium.launch(executable_path=executable, args=QUIET)
        except Error as error:
            without_browser(f"{executable} did not start ({error.message.splitlines()[0]})")
        yield chromium
        chromium.close()
        connections.close_all()


@pytest.fixture
def page(browser):
    """A tab of desktop size, with no cookies."""
    with browser.new_context(viewport={"width": 1366, "height": 900}) as context:
        yield context.new_page()


@pytest.fixture
def problems(page, live_server):
    """Console errors, such as a breach of the content security policy, and requests to other hosts."""
    found = []

    def answer(route):
        if not route.request.url.startswith(f"{live_server.url}/"):
            found.append(route.request.url)
            route.abort()
        else:
            route.continue_()

    page.route("**/*", answer)
    page.on("console", lambda message: message.type in ("error", "warning") and found.append(message.text))
    page.on("pageerror", lambda error: found.append(str(error)))
    page.on("dialog", lambda dialog: found.append(dialog.message) or dialog.dismiss())
    return found
