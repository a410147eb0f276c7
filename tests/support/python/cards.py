"""The test card as files for FFmpeg to work on, and chainanalyzer's verdict on what comes out."""

import fcntl
import hashlib
import json
import shlex
import subprocess
from dataclasses import dataclass, replace
from fractions import Fraction

from pipelines import BUILD, child_env, ffmpeg, launch, read_report

PIXEL_FORMATS = {"I420": "yuv420p", "I422_10LE": "yuv422p10le", "I420_10LE": "yuv420p10le", "Y444": "yuv444p"}
TAGS = {
    "bt709": ("bt709", "bt709", "bt709"),
    "bt601": ("smpte170m", "smpte170m", "smpte170m"),
    "bt2100-hlg": ("bt2020nc", "bt2020", "arib-std-b67"),
    "bt2100-pq": ("bt2020nc", "bt2020", "smpte2084"),
}


@dataclass(frozen=True)
class Card:
    width: int = 640
    height: int = 360
    rate: str = "25/1"
    first_field: str = ""  # "top" or "bottom"
    pixels: str = "I422_10LE"
    colorimetry: str = "bt709"
    aspect: str = "1/1"
    channels: int = 2
    seconds: float = 2.4

    def but(self, **changes):
        return replace(self, **changes)

    def video(self, more=""):
        scan = f",interlace-mode=interleaved,field-order={self.first_field}-field-first" if self.first_field else ""
        return (
            f"testcardsrc duration={round(self.seconds * 1e9)} audio-channels={self.channels} {more} ! "
            f"video/x-raw,format={self.pixels},width={self.width},height={self.height},framerate={self.rate},"
            f"colorimetry={self.colorimetry},pixel-aspect-ratio={self.aspect}{scan}"
        )

    def audio(self, more=""):
        return (
            f"testcardaudiosrc duration={round(self.seconds * 1e9)} {more} ! "
            f"audio/x-raw,format=S16LE,rate=48000,channels={self.channels}"
        )

    def file(self, folder):
        """Lossless and tagged, made once in a folder that all the test processes share."""
        path = folder / f"card-{hashlib.md5(repr(self).encode()).hexdigest()[:10]}.mkv"
        with open(path.with_suffix(".lock"), "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not path.exists():
                self.write(path)
        return path

    def write(self, path):
        video, sound = path.with_suffix(".yuv"), path.with_suffix(".pcm")
        launch(f"{self.video()} ! filesink location={video}")
        inputs = f"-f rawvideo -pix_fmt {PIXEL_FORMATS[self.pixels]} -s {self.width}x{self.height} -r {self.rate} -i {video}"
        if self.channels:
            launch(f"{self.audio()} ! filesink location={sound}")
            inputs += f" -f s16le -ar 48000 -ac {self.channels} -i {sound} -c:a pcm_s16le"
        matrix, primaries, transfer = TAGS[self.colorimetry]
        fields = {"": "prog", "top": "tff", "bottom": "bff"}[self.first_field]
        ffmpeg(
            f"{inputs} -vf setsar={self.aspect},setparams=field_mode={fields}:range=tv:colorspace={matrix}"
            f":color_primaries={primaries}:color_trc={transfer} -c:v {'ffv1' if self.first_field else 'ffvhuff'} -chroma_sample_location left "
            f"-field_order {dict(prog='progressive', tff='tt', bff='bb')[fields]} {path}"
        )
        video.unlink()

    @property
    def fps(self):
        return Fraction(self.rate)


def transcode(source, arguments, output):
    ffmpeg(["-filter_threads", "1", "-threads", "1", "-i", source, "-threads", "1", *shlex.split(arguments), output])
    return output


def check(path, *options):
    """The command's verdict, with the faults' names and the summary's fields."""
    run = subprocess.run(
        [BUILD / "cli" / "gst-testsignal", "check", path, "--json", *options],
        env=child_env(),
        capture_output=True,
        text=True,
        check=False,
    )
    assert run.returncode in (0, 1), run.stderr
    verdict = json.loads(run.stdout)
    assert verdict["signal"] == "card" and verdict["passed"] == (run.returncode == 0)
    texts = [fault["text"] for fault in verdict["faults"]]
    names = [fault["name"] for fault in verdict["faults"]]
    lists = {"diagnoses": names, "fault-texts": texts, "changes": verdict["changes"], "checked": verdict["checked"]}
    return verdict["figures"] | lists


def judge(folder, video, audio="", properties=""):
    """The summary from chainanalyzer at the end of one or two pipelines."""
    report = folder / "chain.jsonl"
    sound = f"{audio} ! judge.audio_sink" if audio else ""
    launch(f"{video} ! chainanalyzer name=judge interval=1000000000 report-location={report} {properties} ! fakesink {sound}")
    return read_report(report)[-1]
