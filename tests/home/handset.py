"""A phone in Chromium, with the app's engine on a page that has no screens."""

import time

import numpy as np
import pytest

from gaitweb.clinic import access, consent, pairing
from gaitweb.results.models import Session
from tests.clinic_fixtures import stored_path

PHONE = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}
API = "**/api/v1/**"
# Only a broken test waits this long.
PATIENCE_S = 30

# Every export becomes a global. `begin` starts a walk whose samples come from `feed`, as fast as it is called.
ENGINE = """async () => {
  for (const name of ["account", "server", "sensors", "sound", "walk", "outbox"]) {
    Object.assign(window, await import(`/static/frontend/home/engine/${name}.js`));
  }
  window.heard = [];
  const note = (target, ...types) => {
    for (const type of types) target.addEventListener(type, ({ detail }) => heard.push({ type, ...detail }));
  };
  note(outbox, "arrived", "unpaired");
  window.begin = (task = {}) => {
    let count = 0;
    const listen = (onSample) => {
      window.feed = (seconds) => {
        for (const end = count + Math.round(seconds * 50); count < end; count++) {
          onSample(7 + count / 50, [count, Math.random(), 9.8], [1, 2, 3]);
        }
      };
      return () => {};
    };
    window.walk = startWalk({ source: { accSign: "usual", hasGyroscope: true, listen, close() {} }, ...task });
    note(walk, "pace", "prompt", "connection", "trouble", "cue", "end");
    return walk.id;
  };
  window.record = async (seconds, answers) => {
    begin();
    feed(seconds);
    await walk.stop();
    if (answers) await answerWalk(walk.id, answers);
    return walk.id;
  };
  startOutbox();
}"""

STORED_KEYS = """() => new Promise((resolve) => {
  indexedDB.open("gaitweb").onsuccess = ({ target: { result: database } }) => {
    database.transaction("records").objectStore("records").getAllKeys().onsuccess = ({ target }) => {
      database.close();
      resolve(target.result);
    };
  };
})"""


class Tab:
    def __init__(self, context, url):
        self.page = context.new_page()
        self.run = self.page.evaluate
        self.errors, self.posts = [], []
        self.page.on("request", lambda sent: sent.method == "POST" and self.posts.append(sent))
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.goto(f"{url}/healthz")
        self.run(ENGINE)

    def reload(self):
        self.page.reload()
        self.run(ENGINE)

    def pair(self, patient):
        _, code = pairing.offer(access.SYSTEM, patient.pk)
        self.run("([code, version]) => pair(code, version)", [code, consent.VERSION])

    def until(self, condition):
        """The first true value of a JavaScript expression or a Python function. The browser's routes run meanwhile."""
        deadline = time.monotonic() + PATIENCE_S
        while not (value := condition() if callable(condition) else self.run(condition)):
            assert time.monotonic() < deadline, (condition, self.run("heard"), self.run("waiting()"), self.errors)
            self.page.wait_for_timeout(20)
        return value

    def network(self, on):
        """Cuts the API off, and leaves the pages: a dead uplink, which the browser still calls online."""
        if on:
            self.page.context.unroute(API)
            self.run("dispatchEvent(new Event('online'))")
        else:
            self.page.context.route(API, lambda route: route.abort())

    def chunks(self):
        return [sent.post_data_json for sent in self.posts if sent.url.endswith("/chunks/")]

    def heard(self, kind):
        return [event for event in self.run("heard") if event["type"] == kind]

    def arrival(self, item_id):
        return self.until(lambda: [event for event in self.heard("arrived") if event["id"] == item_id])[0]

    def kept(self, item_id=""):
        """The keys of an item and its parts on the disk, or of all items."""
        return [key for key in self.run(STORED_KEYS) if key.startswith((f"item/{item_id}", f"part/{item_id}"))]


@pytest.fixture
def open_tab(browser, live_server, raw_store):
    """Opens a tab on a new phone, or `beside` another tab. None of them may meet an uncaught error."""
    contexts, tabs = [], []

    def open_tab(beside=None, **options):
        if not beside:
            contexts.append(browser.new_context(**PHONE | options))
        tabs.append(Tab(beside.page.context if beside else contexts[-1], live_server.url))
        return tabs[-1]

    yield open_tab
    for context in contexts:
        context.close()
    assert [error for tab in tabs for error in tab.errors] == []


@pytest.fixture
def tab(open_tab, patient):
    """On a phone that is paired with `patient`."""
    tab = open_tab()
    tab.pair(patient)
    return tab


def stored_samples(session_id):
    """The rows of the file that the server made of a walk."""
    (file,) = Session.objects.get(pk=session_id).files.all()
    return np.loadtxt(stored_path(file.sha256), delimiter=",", skiprows=1)


def assert_whole(session_id, seconds):
    """The server has each sample of `feed` once, in order."""
    rows, counts = stored_samples(session_id), np.arange(round(seconds * 50))
    assert rows[:, 1].tolist() == counts.tolist()
    assert rows[:, 0] == pytest.approx(counts / 50)


class Sensors:
    """The browser's own accelerometer and gyroscope, driven through DevTools."""

    def __init__(self, page, gyroscope=True):
        self.devtools = page.context.new_cdp_session(page)
        self.kinds = ["accelerometer", "linear-acceleration", "gyroscope"]
        for kind in self.kinds:
            metadata = {"available": gyroscope or kind != "gyroscope"}
            self.devtools.send(
                "Emulation.setSensorOverrideEnabled", {"enabled": True, "type": kind, "metadata": metadata}
            )
        self.gyroscope = gyroscope
        self._set("linear-acceleration", (0, 0, 0))

    def _set(self, kind, values):
        reading = {"xyz": dict(zip("xyz", map(float, values), strict=True))}
        self.devtools.send("Emulation.setSensorOverrideReadings", {"type": kind, "reading": reading})

    def hold(self, acc_m_s2, gyr_deg_s):
        self._set("accelerometer", acc_m_s2)
        if self.gyroscope:
            self._set("gyroscope", np.radians(gyr_deg_s))

    def play(self, signal, halfway=lambda: None):
        """In real time. A busy machine skips samples, and so does not stretch the walk."""
        time_s, start = signal.time_s - signal.time_s[0], time.monotonic()
        for end_s, then in ((time_s[-1] / 2, halfway), (time_s[-1], lambda: None)):
            while (now_s := time.monotonic() - start) < end_s:
                index = np.searchsorted(time_s, now_s)
                self.hold(signal.acc_m_s2[index], signal.gyr_deg_s[index])
                time.sleep(max(0, start + time_s[index] - time.monotonic()))
            then()
