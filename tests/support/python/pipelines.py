"""Runs gst-launch and FFmpeg for the tests that check us against other programs."""

import json
import os
import re
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[3]
BUILD = Path(os.environ.get("TESTSIGNAL_BUILD", ROOT / "build")).resolve()
SAMPLES = Path(os.environ.get("TESTSIGNAL_SAMPLES", ROOT.parent / "shared" / "samples"))

# The elements that each optional library brings, by its name in Meson.
OPTIONAL = {"cairo": ["testchartsrc"], "ltc": ["ltcparse"], "sqlite3": []}


@cache
def libraries_off():
    """Meson is asked, and not the plugin, so that an element which is lost by mistake fails its tests."""
    found = json.loads((BUILD / "meson-info" / "intro-dependencies.json").read_text())
    return sorted(set(OPTIONAL) - {library["name"] for library in found})


def needs(library):
    """Skips the test if the build is without this one of OPTIONAL."""
    assert library in OPTIONAL
    if library in libraries_off():
        pytest.skip(f"the build is without {library}")


def needs_elements_of(command):
    """Skips the test if a pipeline or script names an element that the build leaves out."""
    for library, elements in OPTIONAL.items():
        if set(elements) & set(re.findall(r"\w+", command)):
            needs(library)


def child_env():
    """For a program that loads the plugin: a sanitizer's library has to come first."""
    preload = os.environ.get("TESTSIGNAL_PRELOAD")
    if not preload:
        return dict(os.environ)
    options = os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=0"
    return os.environ | {"LD_PRELOAD": preload, "ASAN_OPTIONS": options}


def sample(name):
    """A recording that other people made. Skips the test where it is absent."""
    if not (SAMPLES / name).exists():
        pytest.skip(f"the sample recording {name} is absent")
    return SAMPLES / name


def launch(pipeline, check=True, timeout=300, **popen):
    """Runs a pipeline, given as words or as a string that is split at white space."""
    words = pipeline.split() if isinstance(pipeline, str) else [str(word) for word in pipeline]
    needs_elements_of(" ".join(words))
    command = ["gst-launch-1.0", "-q", *words]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, env=child_env(), **pipes, **popen) as child:
        for _ in range(timeout):
            try:
                stdout, stderr = child.communicate(timeout=1)
                break
            except subprocess.TimeoutExpired as waiting:
                # gst-launch 1.22 can miss an error that comes before its main loop, and wait on.
                if b"doesn't want to preroll" in (waiting.stderr or b""):
                    child.kill()
        else:
            child.kill()
            pytest.fail(f"no end after {timeout} s: {command}")
    run = subprocess.CompletedProcess(command, child.returncode, stdout, stderr.decode(errors="replace"))
    assert not check or run.returncode == 0, run.stderr
    assert "CRITICAL" not in run.stderr and "Sanitizer" not in run.stderr, run.stderr
    return run


def output(pipeline, dtype=np.uint8):
    """Everything that comes out of a pipeline, which has no sink."""
    return np.frombuffer(launch(f"{pipeline} ! fdsink").stdout, dtype)


def read_report(path):
    return [json.loads(line) for line in Path(path).read_text().split("\n") if line]


def readings(pipeline):
    """The records and the summary from a pipeline that ends in an analyzer."""
    with tempfile.TemporaryDirectory() as folder:
        launch(f"{pipeline} report-location={folder}/report.jsonl ! fakesink")
        *records, summary = read_report(f"{folder}/report.jsonl")
    return records, summary


def raw_source(path, data, caps):
    """Writes an array of frames to `path`, and gives the start of a pipeline that plays them."""
    np.ascontiguousarray(data).tofile(path)
    # The queue makes the parser wait for the caps; it would otherwise pull from the file at once.
    return f"filesrc location={path} blocksize=4000000 ! {caps} ! queue ! rawvideoparse use-sink-caps=true"


def ffmpeg(arguments, data=None):
    """Runs FFmpeg with `data` on its standard input, and gives its standard output."""
    words = arguments.split() if isinstance(arguments, str) else [str(word) for word in arguments]
    run = subprocess.run(
        ["ffmpeg", "-v", "error", "-y", *([] if data else ["-nostdin"]), *words],
        input=data,
        capture_output=True,
        check=False,
    )
    assert run.returncode == 0, run.stderr.decode(errors="replace")
    return run.stdout
