"""gst-testsignal check on a capture, with no option that describes it."""

import json
import subprocess

import numpy as np
import pytest
from composite import NTSC, PAL, capture, fields_of, hacktv
from pipelines import BUILD, sample


def check(path):
    command = [BUILD / "cli" / "gst-testsignal", "check", "--json", path]
    return subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)


@pytest.mark.parametrize(
    ("name", "levels", "timecode"),
    [
        ("ntsc_svideo", {"sync": 39.3, "white": 101.8}, "01:07:54:05"),
        ("pal_composite", {"sync": 42.0, "burst": 41.2, "white": 97.6}, None),
    ],
)
def test_real_captures(name, levels, timecode):
    run = check(sample(f"tbc/{name}.tbc"))
    assert run.returncode == 0, run.stderr
    figures = json.loads(run.stdout)["figures"]
    assert {field: figures[field] for field in levels} == pytest.approx(levels, abs=1)
    assert figures.get("timecode") == timecode


def test_it_gives_the_test_lines(tmp_path):
    capture(tmp_path / "disc.tbc", PAL, PAL.codes(0.9 * fields_of(PAL, hacktv(PAL, options="--vits"))))
    figures = json.loads(check(tmp_path / "disc.tbc").stdout)["figures"]
    assert figures["bar"] == pytest.approx(90, abs=0.05)
    assert figures["multiburst"] == pytest.approx([0] * 6, abs=0.05)


def test_a_tape_that_is_too_bright_fails(tmp_path):
    fields = fields_of(NTSC, hacktv(NTSC)[0])
    fields[:, 50:150, 300:700] = 120
    capture(tmp_path / "tape.tbc", NTSC, NTSC.codes(fields), white16bIre=56320, black16bIre=16243.2)
    run = check(tmp_path / "tape.tbc")
    assert run.returncode == 1
    assert json.loads(run.stdout)["figures"]["white-peak"] == pytest.approx(120, abs=0.1)


def test_bad_metadata_cannot_be_measured(tmp_path):
    capture(tmp_path / "tape.tbc", NTSC, np.zeros((2, 263, 910), "<u2"), white16bIre=None)
    run = check(tmp_path / "tape.tbc")
    assert run.returncode == 2 and "white16bIre is missing" in run.stdout + run.stderr
