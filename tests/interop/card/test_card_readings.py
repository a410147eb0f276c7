"""chainanalyzer's figures, on damage whose size is known."""

import os

import numpy as np
import pytest
from cards import Card, check, judge, transcode
from loopback import HOST, free_port, running
from pipelines import ffmpeg, launch, output, raw_source, read_report, readings, sample

FULL = os.environ.get("TESTSIGNAL_FULL") == "1"
RATES = ["24000/1001", "24/1", "25/1", "30000/1001", "30/1", "48/1", "50/1", "60000/1001", "60/1", "120/1"]
LATE_MS = [-5000, -1234.5625, -0.25, 0, 33.375, 480, 2000.125, 5000]
SYNC_CASES = [
    (rate, late) for i, rate in enumerate(RATES) for j, late in enumerate(LATE_MS) if FULL or j == i % len(LATE_MS)
] + [("25/1", -10000), ("25/1", 10000)]


@pytest.mark.parametrize("rate, late_ms", SYNC_CASES)
@pytest.mark.parametrize("codec, tolerance_ms", [("pcm_s16le", 0.1), ("aac", 1)])
def test_known_offsets(tmp_path, rate, late_ms, codec, tolerance_ms):
    """FFmpeg moves the sound by whole samples, and its decoder takes the encoder's delay off."""
    card = Card(360, 360, rate, pixels="I420", seconds=2.2)
    made, coded, moved = tmp_path / "made.wav", tmp_path / "coded.mov", tmp_path / "moved.wav"
    launch(f"{card.but(seconds=2.2 + max(-late_ms, 0) / 1000).audio()} ! wavenc ! filesink location={made}")
    samples = round(48 * abs(late_ms))
    move = f"adelay={samples}S:all=1" if late_ms > 0 else f"atrim=start_sample={samples},asetpts=N/SR/TB"
    ffmpeg(f"-i {made} -af {move} -c:a {codec} {coded}")
    ffmpeg(f"-i {coded} {moved}")
    summary = judge(tmp_path, card.video(), f"filesrc location={moved} ! wavparse")
    assert summary["av-offset"] == pytest.approx(-late_ms, abs=tolerance_ms)
    assert summary["diagnoses"] == (["lip-sync"] if late_ms > 60 or late_ms < -40 else [])


@pytest.mark.parametrize("slips, names", [(False, []), (True, ["audio-gap"])])
def test_two_smeared_ticks_are_no_slip_but_a_move_of_all_is(tmp_path, slips, names):
    """libopus at 32 kbit/s has put a tick 3 ms late, two after one that was 0.7 ms early."""
    card = Card(360, 360, pixels="I420", seconds=3, channels=1)
    sound = output(card.audio(), "<i2").astype(float)
    # The first channel's tones repeat every 2 ms, so such moves leave them whole.
    for middle_ms, move_ms in [(1660, -2), (1740, 2)]:
        around = slice(48 * (middle_ms - 14), 48 * (middle_ms + 14))
        sound[around] = np.roll(sound, 48 * move_ms)[around]
    if slips:
        sound = np.delete(sound, slice(48 * 2320, 48 * 2324))
    ffmpeg(f"-f s16le -ar 48000 -ac 1 -i - {tmp_path}/moved.wav", sound.astype("<i2").tobytes())
    assert judge(tmp_path, card.video(), f"filesrc location={tmp_path}/moved.wav ! wavparse")["diagnoses"] == names


@pytest.mark.parametrize("rate, drift", [(48048, 60), (47952, -60), (48000, 0)])
def test_a_drift_of_one_in_1001_is_found_within_ten_seconds(tmp_path, rate, drift):
    card = Card(360, 360, pixels="I420", seconds=10)
    made, changed = tmp_path / "made.wav", tmp_path / "changed.wav"
    launch(f"{card.audio()} ! wavenc ! filesink location={made}")
    ffmpeg(f"-i {made} -af asetrate={rate},aresample=48000 {changed}")
    summary = judge(tmp_path, card.video(), f"filesrc location={changed} ! wavparse")
    assert summary["av-drift"] == pytest.approx(drift, abs=0.2)
    assert summary["diagnoses"] == (["sync-drift"] if drift else [])


@pytest.mark.parametrize("rate", [25, 60] if FULL else [60])
def test_frames_are_identified_at_300_kbit_and_none_wrongly(rate):
    frames = 3000 if FULL else 150
    records, _ = readings(
        f"testcardsrc num-buffers={frames} ! video/x-raw,format=I420,width=1920,height=1080,framerate={rate}/1 ! videoscale"
        " method=lanczos ! video/x-raw,width=640,height=360 ! x264enc bitrate=300 threads=1 ! avdec_h264 ! chainanalyzer"
    )
    numbers = [record.get("instant") for record in records]
    assert len(numbers) == frames and numbers.count(None) <= frames // 1000
    assert all(number in (None, index) for index, number in enumerate(numbers))


@pytest.mark.parametrize(
    "source",
    [
        *(f"videotestsrc pattern={pattern}" for pattern in ["snow", "black", "smpte", "checkers-8", "pinwheel"]),
        "smptezoneplate kt=1",
        "rp133src",
        "videotestsrc pattern=ball num-buffers=3 ! smptetcoverlay marks=vitc+text+blocks ! identity",
    ],
)
def test_anything_else_is_not_found(tmp_path, source):
    count = "" if "num-buffers" in source else "num-buffers=3"
    summary = judge(tmp_path, f"{source} {count} ! video/x-raw,format=I420,width=640,height=360")
    assert (summary["found"], summary["passed"], summary["diagnoses"]) == (False, False, ["not-found"])


@pytest.mark.parametrize("name", ["ltc-camera-aac.mp4", "betacam-corrected.jpg"])
def test_real_programme_is_not_found(tmp_path, name):
    ffmpeg(f"-i {sample(name)} -frames:v 20 -vf scale=640:360 -pix_fmt yuv420p {tmp_path}/programme.y4m")
    assert not judge(tmp_path, f"filesrc location={tmp_path}/programme.y4m ! y4mdec")["found"]


def test_the_timecode_mark_and_the_card_do_not_mistake_each_other(tmp_path):
    marked = f"{Card(seconds=0.4).video()} ! smptetcoverlay marks=blocks blocks-y=0.5"
    assert [record["timecode"][-2:] for record in readings(f"{marked} ! smptetcparse")[0]] == [f"{n:02}" for n in range(10)]
    assert judge(tmp_path, marked)["identified"] == 10


def altered(tmp_path, change, properties=""):
    """The verdict on three frames of 16-bit 4:4:4, which `change` gets as Y', Cb and Cr about their zeros."""
    card = Card(960, 540, pixels="Y444_16LE", channels=0, seconds=0.12)
    zeros = np.array([4096, 32768, 32768])[:, None, None]
    frames = np.frombuffer(launch(f"{card.video()} ! fdsink").stdout, "<u2").reshape(3, 3, 540, 960)
    changed = np.array([np.array(change(*(frame - zeros).astype(float))) + zeros for frame in frames])
    caps = "video/x-raw,format=Y444_16LE,width=960,height=540,framerate=25/1,colorimetry=bt709"
    return judge(tmp_path, raw_source(tmp_path / "altered.raw", np.rint(changed).astype("<u2"), caps), "", properties)


def test_levels_saturation_and_hue_read_as_they_were_set(tmp_path):
    def change(luma, cb, cr):
        chroma = (cb + 1j * cr) * 0.8 * np.exp(1j * np.radians(7))
        return 0.9 * luma + 0.03 * 56064, chroma.real, chroma.imag

    summary = altered(tmp_path, change)
    assert [summary[name] for name in ("black-level", "white-level", "saturation", "hue")] == pytest.approx([3, 93, 80, 7], abs=0.05)


def test_chroma_shift_and_response_read_as_they_were_set(tmp_path):
    across, down = np.fft.fftfreq(960), np.fft.fftfreq(540)[:, None]

    def through(plane, response):
        return np.fft.ifft2(np.fft.fft2(plane) * response).real

    def gaussian(frequency, sigma):
        return np.exp(-2 * (np.pi * sigma * frequency) ** 2)

    def change(luma, cb, cr):
        shift = np.exp(-2j * np.pi * (2.3 * across - 0.7 * down)) * gaussian(across, 1) * gaussian(down, 1)
        return through(luma, gaussian(across, 1.2) * gaussian(down, 0.7)), through(cb, shift), through(cr, shift)

    summary = altered(tmp_path, change)
    assert [summary["chroma-delay"], summary["chroma-drop"]] == pytest.approx([2.3, -0.7], abs=0.05)
    for way, sigma in [("h", 1.2), ("v", 0.7)]:
        assert summary[f"{way}-bandwidth"] == pytest.approx(np.sqrt(np.log(2)) / (np.pi * sigma), abs=0.01)
        expected = 20 * np.log10(gaussian(np.array(summary[f"{way}-frequencies"]) / 2, sigma))
        assert np.array(summary[f"{way}-response"])[expected > -10] == pytest.approx(expected[expected > -10], abs=0.15)


@pytest.mark.parametrize("bits", [5, 6, 8, 10])
def test_effective_bits(tmp_path, bits):
    step = 1 << 16 - bits
    summary = altered(tmp_path, lambda *planes: [np.round(plane / step) * step for plane in planes])
    assert summary["effective-bits"] == bits and summary["diagnoses"] == ["low-depth"]


def test_lossless_demands_every_code(tmp_path, card_folder):
    assert altered(tmp_path, lambda *planes: planes, "limits=lossless")["diagnoses"] == []

    def one_code(luma, cb, cr):
        cr[531, 7] += 1
        return luma, cb, cr

    (text,) = altered(tmp_path, one_code, "limits=lossless")["fault-texts"]
    assert "not the source's in 3 frames" in text and "differs in 1 sample, by up to 1 code" in text
    assert altered(tmp_path, one_code, "limits=lossless n-threads=3")["fault-texts"] == [text]

    source = Card(seconds=1.2).file(card_folder)
    for codec, names in [("ffv1", []), ("libx264 -qp 0 -preset ultrafast", []), ("prores_aw -profile:v 3", ["inexact"])]:
        coded = transcode(source, f"-c:v {codec} -c:a flac", tmp_path / "out.mkv")
        assert check(coded, "--limits", "lossless")["diagnoses"] == names


def test_counts_and_first_times(tmp_path, card_folder):
    graph = "select='not(between(n,10,12))',loop=2:1:40,setpts=N/25/TB"
    verdict = check(transcode(Card().file(card_folder), f'-vf "{graph}" -c:v ffvhuff -an', tmp_path / "out.mkv"), "--allow", "no-audio")
    assert (verdict["dropped"], verdict["repeated"], verdict["diagnoses"]) == (3, 2, ["dropped", "repeated"])
    assert "First at 0:00:00.400" in verdict["fault-texts"][0] and "First at 0:00:01.600" in verdict["fault-texts"][1]


def test_a_fault_in_the_middle_of_a_long_stream_is_named_with_its_time(tmp_path, card_folder):
    source = Card(pixels="I420", seconds=10).file(card_folder)
    steps = "-vf \"hue=s=0:enable='between(t,6,7.5)'\" -c:v libx264 -preset ultrafast -c:a copy"
    verdict = check(transcode(source, steps, tmp_path / "out.mkv"))
    assert verdict["diagnoses"] == ["no-chroma"] and "First at 0:00:06.1" in verdict["fault-texts"][0]


@pytest.mark.parametrize("lost, names", [("", []), ("identity drop-probability=0.15 !", ["dropped"])])
def test_rtp_on_loopback(tmp_path, lost, names):
    """The receiver joins a live sender that is already running. Its buffer makes the latency."""
    video_port, audio_port, report = free_port(), free_port(), tmp_path / "report.jsonl"
    sender = (
        "gst-launch-1.0 -q testcardsrc is-live=true ! video/x-raw,format=I420,width=640,height=360,framerate=25/1 !"
        f" {lost} x264enc tune=zerolatency speed-preset=ultrafast key-int-max=10 bitrate=1500 ! rtph264pay config-interval=-1 !"
        f" udpsink host={HOST} port={video_port} testcardaudiosrc is-live=true ! audioconvert ! rtpL16pay ! udpsink host={HOST} port={audio_port}"
    )

    def receiver(port, caps, packets):
        return f"udpsrc address={HOST} port={port} num-buffers={packets} caps=application/x-rtp,{caps} ! rtpjitterbuffer latency=300"

    with running(sender):
        launch(
            f"{receiver(video_port, 'media=video,clock-rate=90000,encoding-name=H264', 600)} ! rtph264depay wait-for-keyframe=true !"
            f" avdec_h264 max-threads=1 ! chainanalyzer name=judge report-location={report} allow=lip-sync,sync-drift ! fakesink"
            f" {receiver(audio_port, 'media=audio,clock-rate=48000,encoding-name=L16,channels=2', 700)} ! rtpL16depay ! judge.audio_sink"
        )
    summary = read_report(report)[-1]
    # Without RTCP the two streams are only as close as their first packets were, so that is allowed.
    assert summary["diagnoses"] == names, summary["fault-texts"]
    assert "av-offset" in summary and 0 < summary["latency-min"] < 2e9
