"""Linear timecode"""

from collections.abc import Iterator

from timing import Row, gst, gst_filter, milliseconds

AUDIO = "audio/x-raw,format=S16LE,rate=48000,layout=interleaved"
WORD_MS = 40
WORDS = "ltcsrc framerate=25/1"
# A buffer of each is as long as a word at play speed.
CASES = {
    "LTC": (WORDS, 1),
    "LTC on one of 8 channels": (f"{WORDS} channel=3", 8),
    "LTC on all of 8 channels": (WORDS, 8),
    "a tone, with no LTC": ("audiotestsrc samplesperbuffer=1920", 1),
    "white noise, with no LTC": ("audiotestsrc wave=white-noise samplesperbuffer=1920", 1),
}


def rows() -> Iterator[Row]:
    yield Row("Making a word, 48 kHz", milliseconds(gst(f"{WORDS} num-buffers={{n}} ! {AUDIO},channels=1")))
    for name, (source, channels) in CASES.items():
        reading = milliseconds(gst_filter("ltcparse", f"{AUDIO},channels={channels}", source))
        yield Row(f"Reading 40 ms of a channel, 48 kHz: {name}", reading / channels, "Real time", WORD_MS, 500)
