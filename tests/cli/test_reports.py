"""The page, in a real browser, and the reports for programs."""

import html.parser
import os
import shutil
import subprocess
import xml.etree.ElementTree as xml

import numpy as np
import pytest
from command import check, flat, make
from PIL import Image
from pipelines import ffmpeg

NAME = "<img src=x onerror=alert(1)>&amp; \"'\x01]]>.mkv"
LABEL = "</td><script>document.body.remove()</script>"
SHOWN = NAME.replace("\x01", "\ufffd")


class Page(html.parser.HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def browse(path):
    """The document as Chromium holds it once it has loaded, and a picture of the window."""
    browser = os.environ.get("TESTSIGNAL_BROWSER") or shutil.which("chromium")
    if not browser:
        pytest.skip("there is no Chromium")
    flags = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
        --disable-component-update --disable-sync --window-size=1000,900 --dump-dom --enable-logging=stderr""".split()
    flags += [f"--user-data-dir={path}.profile", f"--screenshot={path}.png", "--host-resolver-rules=MAP * ~NOTFOUND"]
    flags += ["--no-sandbox"] if os.geteuid() == 0 else []
    done = subprocess.run([browser, *flags, path.as_uri()], capture_output=True, text=True, timeout=180, check=True)
    # The page's policy forbids every load, and the browser would report an attempt.
    assert "Content Security Policy" not in done.stderr
    return Page(done.stdout), np.asarray(Image.open(f"{path}.png").convert("RGB"))


def test_a_failure_opens_in_a_browser_and_names_stay_text(tmp_path):
    card = make(tmp_path / "card.mkv", "--format 360p25 --duration 5 --pixels yuv420p")
    ffmpeg(["-i", card, *"-vf swapuv -af adelay=200:all=1 -preset ultrafast".split(), tmp_path / NAME])
    reports = ["--html", tmp_path / "a.html", "--junit", tmp_path / "a.xml", "--set", f"label={LABEL}"]
    verdict = check(tmp_path / NAME, reports)
    assert verdict["names"] == ["chroma-swapped", "lip-sync"]
    assert verdict["input"].endswith(NAME) and verdict["figures"]["label"] == LABEL

    page, window = browse(tmp_path / "a.html")
    assert SHOWN in page.text and LABEL in page.text and "script" not in page.tags
    assert all(link.startswith("data:") for link in page.links)
    # A picture for each fault, the frame and two scopes; three plots over time and two curves.
    assert page.tags.count("img") == 5 and page.tags.count("svg") == 5
    assert tuple(window[40, 500]) == (0xB3, 0x26, 0x1E)
    assert len(np.unique(window[300:700, 520:960].reshape(-1, 3), axis=0)) > 1000  # The pictures were decoded.

    suite = xml.parse(tmp_path / "a.xml").find("testsuite")
    cases = {case.get("name"): case.find("failure") is None for case in suite.iter("testcase")}
    assert suite.get("name").endswith(SHOWN) and int(suite.get("tests")) == len(cases)
    assert set(cases) == {"measured", *verdict["checked"]}
    assert [name for name in cases if not cases[name]] == verdict["names"]


def test_an_input_that_cannot_be_read_still_gets_its_reports(tmp_path):
    for _ in range(2):  # The second run replaces our own reports.
        assert check(tmp_path / "absent", ["--html", tmp_path / "a.html", "--junit", tmp_path / "a.xml"])["status"] == 2
    assert "NOT MEASURED" in (tmp_path / "a.html").read_text()
    assert "No such file" in xml.parse(tmp_path / "a.xml").find(".//error").get("message")


def test_two_hours_with_a_fault_every_few_seconds_make_a_small_page(tmp_path):
    path = flat(tmp_path / "a.mkv", "-c:v ffv1", "if(mod(N,5),126,253)", "16x16", 7200, rate=1)
    ranges = check(path, ["--html", tmp_path / "a.html"])["faults"][0]["ranges"]
    assert (tmp_path / "a.html").stat().st_size < 1e6 and len(ranges) == 500
    assert all(any(r["start"] <= second < r["end"] for r in ranges) for second in range(0, 7200, 5))
