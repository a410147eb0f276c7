"""./dev run: tries a transcode on the card, then makes and measures every other signal."""

import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from runner import Gst, PipelineError, Record, play, summary_of

HD = "video/x-raw,format=I422_10LE,width=1920,height=1080,framerate=25/1"
BARS = "videotestsrc pattern=smpte75"
TO_PNG = "videoconvert dither=none ! video/x-raw,format=RGB ! pngenc snapshot=true"


@dataclass(frozen=True)
class Signal:
    name: str
    source: str
    chain: str = "identity"
    reader: str = ""  # An analyzer that reads the signal back.
    level_options: str = ""


TRANSCODE = "ffmpeg -i {in} -vf bwdif,scale=960:540 -preset veryfast {out}.mp4"
SIGNALS = [
    Signal("bars", "colorbarsrc", reader="patternanalyzer pattern=bars"),
    Signal("zone-plate", "smptezoneplate kt=1", reader="patternanalyzer pattern=zoneplate"),
    Signal("rp133", "rp133src", reader="patternanalyzer pattern=rp133"),
    Signal("rp10", "rp10src", reader="patternanalyzer pattern=rp10"),
    Signal("rp27-2", "testchartsrc chart=rp27-2"),
    Signal("rp32", "testchartsrc chart=rp32", reader="patternanalyzer pattern=rp32"),
    Signal("rp38-1", "testchartsrc chart=rp38-1", reader="patternanalyzer pattern=rp38-1"),
    Signal("te179", "testchartsrc chart=te179", reader="patternanalyzer pattern=te179"),
    Signal("calibration", "testchartsrc chart=ieee205-calibration"),
    Signal("timecode", "rp133src", "smptetcoverlay marks=vitc+text+blocks", "smptetcparse"),
    Signal("composite", BARS, "compositeenc standard=pal", level_options="signal=composite"),
]


def run(launch: str, element: str, name: str, path: Path) -> None:
    """Runs a pipeline in which the property `name` of `element` is the file to write."""
    pipeline = Gst.parse_launch(launch)
    pipeline.get_by_name(element).set_property(name, str(path))
    play(pipeline)


def analyze(start: str, analyzer: str, report: Path) -> Record:
    run(f"{start} ! {analyzer} name=analyzer ! fakesink", "analyzer", "report-location", report)
    return summary_of(report)


def show(signal: Signal, folder: Path) -> bool:
    start = f"{signal.source} num-buffers=5 ! {HD} ! {signal.chain}"
    scope = f"ieee205scope {signal.level_options} ! video/x-raw,width=1280,height=720"
    for ending, view in (("", "identity"), ("-waveform", scope)):
        picture = folder / f"{signal.name}{ending}.png"
        run(f"{start} ! {view} ! {TO_PNG} ! filesink name=file", "file", "location", picture)

    levels = analyze(
        start, f"ieee205analyzer {signal.level_options}", folder / f"{signal.name}-levels.jsonl"
    )
    summaries = [levels]
    if signal.reader:
        summaries.append(analyze(start, signal.reader, folder / f"{signal.name}-read.jsonl"))
    faults = [summary["violation"] for summary in summaries if not summary["passed"]]
    figures = "".join(f"{levels[name]:12.2f}" for name in ("black-peak", "white-peak", "average"))
    passed = "legal, and read back" if signal.reader else "legal"
    print(f"{signal.name:<12}{figures}   {'; '.join(faults) or passed}", flush=True)
    return not faults


def show_card(command: Path, folder: Path) -> bool:
    subprocess.run([command, "make", folder / "card.png", "--force"], stdout=subprocess.DEVNULL, check=True)
    trial = ["try", "--format", "1080i25", "--duration", "1"]
    print("gst-testsignal", *trial, "--", TRANSCODE, end="\n\n", flush=True)
    page = ["--html", str(folder / "card.html")]
    return subprocess.run([command, *trial, *page, "--", *TRANSCODE.split()], check=False).returncode == 0


def main(command: Path, folder: Path) -> int:
    folder.mkdir(parents=True, exist_ok=True)
    passed = show_card(command, folder)
    print(f"\n{'IRE':<12}{'Black peak':>12}{'White peak':>12}{'Average':>12}")
    for signal in SIGNALS:
        if Gst.ElementFactory.find(element := signal.source.split()[0]) is None:
            print(f"{signal.name:<12}left out: there is no {element} here")
            continue
        try:
            passed &= show(signal, folder)
        except PipelineError as error:
            sys.exit(f"{signal.name}: {error}")
    print(f"\nPictures and reports: {folder}")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2])))
