"""Runs every `sh` block of the manual, and follows its links."""

import re
import shutil
import subprocess

import pytest
from composite import PAL, capture, encoded_codes, fields_of
from pipelines import BUILD, ROOT, child_env, ffmpeg, needs_elements_of

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    text = page.read_text()
    for block in re.finditer(rf"^```({language})\n(.*?)^```$", text, re.MULTILINE | re.DOTALL):
        yield text.count("\n", 0, block.start()) + 1, block[2]


@pytest.fixture(scope="session")
def clip(tmp_path_factory):
    path = tmp_path_factory.mktemp("clip") / "input.mp4"
    ffmpeg(f"-f lavfi -i testsrc=s=640x360:d=0.4,eq=saturation=0.5 -f lavfi -i sine=d=0.4 -pix_fmt yuv420p {path}")
    return path


@pytest.mark.parametrize(
    "script",
    [pytest.param(script, id=f"{page.name}:{line}") for page in PAGES for line, script in blocks(page, "sh")],
)
def test_printed_pipeline_runs(tmp_path, clip, script):
    needs_elements_of(script)
    shutil.copy(clip, tmp_path)
    if "capture.tbc" in script:
        codes = encoded_codes(PAL, "videotestsrc pattern=smpte75 num-buffers=2", "vits=true")
        capture(tmp_path / "capture.tbc", PAL, fields_of(PAL, codes))
    # Only gst-launch loads the plugin, so only it gets a sanitizer's library.
    env = child_env()
    env["PATH"] = f"{BUILD / 'cli'}:{env['PATH']}"
    preload = env.pop("LD_PRELOAD", "")
    launcher = f'gst-launch-1.0() {{ LD_PRELOAD="{preload}" command gst-launch-1.0 "$@"; }}\n'
    # The card is made short, and `try` gets a small one of the same scan and rate.
    script = re.sub(r"\bgst-testsignal (make|try)\b", r"\g<0> --duration 1", script)
    script = re.sub(r"(gst-testsignal try .*--format )1080", r"\g<1>360", script)
    script = re.sub(r"\bauto(video|audio)sink\b", "fakesink", script)
    run = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", launcher + script],
        cwd=tmp_path,
        env=env,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert run.returncode == 0 and not re.search("CRITICAL|WARNING", run.stderr), run.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_pipeline_escapes_the_test_and_links_lead_somewhere(page):
    text = page.read_text()
    assert text.count("gst-launch-1.0 ") == sum(script.count("gst-launch-1.0 ") for _, script in blocks(page, "sh"))
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", h.lower()).replace(" ", "-") for h in headings], anchor
