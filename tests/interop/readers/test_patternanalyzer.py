"""What patternanalyzer does whatever the pattern."""

import numpy as np
import pytest
from pipelines import launch
from readback import COMMON_FIELDS, SOURCES, caps, noisy, picture, read_all, read_pipeline

OTHERS = [
    "testcardsrc",
    *(f"colorbarsrc pattern={bars}" for bars in ("rp219", "eg1", "pluge")),
    "testchartsrc chart=rp27-2",
    "testchartsrc chart=ieee205-calibration",
    "testchartsrc chart=rp38-1 grating=alone",
    *(f"smptezoneplate pattern={plate}" for plate in ("h-sweep", "v-sweep")),
    *(f"smptezoneplate pattern=hyperbolic-{plate}" for plate in ("diagonal", "vertical")),
    *(
        f"videotestsrc pattern={name}"
        for name in "black white snow smpte smpte75 checkers-8 circular ball pinwheel spokes "
        "gradient colors".split()
    ),
]


@pytest.mark.parametrize("size", [(640, 480), (1280, 720)])
@pytest.mark.parametrize("pattern", SOURCES)
def test_nothing_else_is_taken_for_the_pattern(pattern, size):
    sources = OTHERS + [source for name, source in SOURCES.items() if name != pattern]
    frames = [picture(source, size) for source in sources]
    records, summary = read_all([*frames, noisy(np.full(size[::-1], 50), 10)], pattern)
    assert [source for source, record in zip(sources, records) if record["found"]] == []
    assert summary["violations"] == len(sources) + 1 and not summary["found"]
    assert set(summary) <= COMMON_FIELDS
    assert summary["diagnoses"] == ["not-found"] and " found" in summary["violation"]


@pytest.mark.parametrize("pattern", SOURCES)
def test_a_clean_chain_passes_and_a_broken_one_stops(pattern):
    chain = f"{SOURCES[pattern]} num-buffers=2 ! {caps('I420', (640, 480))} ! {{}}"
    analyzer = f"patternanalyzer pattern={pattern} on-violation=error ! fakesink"
    launch(f"{chain.format('videoconvert ! video/x-raw,format=BGRx')} ! {analyzer}")
    run = launch(f"{chain.format('videobalance contrast=0')} ! {analyzer}", check=False)
    assert run.returncode != 0 and "frame 0 at 0:00:00.000: no " in run.stderr


@pytest.mark.parametrize("pattern", SOURCES)
def test_any_size_gets_an_answer(pattern):
    random = np.random.default_rng(6)
    sizes = [(1, 1), (2, 300), (300, 2), (49, 48), *random.integers(3, 330, (8, 2))]
    branches = " ".join(
        f"t. ! queue ! videoscale add-borders=false ! video/x-raw,width={width},height={height} ! "
        f"patternanalyzer pattern={pattern} ! fakesink"
        for width, height in sizes
    )
    launch(f"{SOURCES[pattern]} num-buffers=1 ! {caps('Y444', (640, 480))} ! tee name=t {branches}")


def test_an_interval_holds_the_curve_of_its_softest_frame():
    plate = picture("smptezoneplate", (640, 480))
    soft = (plate + np.roll(plate, 1, axis=1)) / 2
    records, summary = read_all([plate, soft, plate], "zoneplate")
    assert summary["h-response"] == records[1]["h-response"] != records[0]["h-response"]
    assert summary["h-bandwidth"] == pytest.approx(0.5, rel=0.01)


def test_a_crop_meta_is_followed():
    source = f"rp133src num-buffers=1 ! {caps('I420', (640, 480))} ! videocrop left=21 top=10"
    [record], _ = read_pipeline(source, "rp133")
    assert record["diagnosis"] == "cropped"


@pytest.mark.parametrize("marks", ["identity", "smptetcoverlay marks=text"])
@pytest.mark.parametrize("pattern", SOURCES)
def test_any_number_of_threads_gives_the_same_reading(pattern, marks):
    source = f"{SOURCES[pattern]} num-buffers=2 ! {caps('v210', (1920, 1080))} ! {marks}"
    one, *more = (read_pipeline(source, f"{pattern} n-threads={count}") for count in (1, 2, 7))
    assert more == [one, one] and one[1]["passed"]
    assert ("covered" in one[1]) == (marks != "identity")
