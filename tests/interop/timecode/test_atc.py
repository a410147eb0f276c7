"""Ancillary timecode: real captures into rtpatcparse, and our packets against theirs and tshark."""

import csv
import os
import shutil
import struct
import subprocess

import pytest
from pipelines import launch, output, readings, sample
from rtp_packets import captured, source_of, split_stream, write_pcap

CAPS = "media=video,clock-rate=90000,encoding-name=SMPTE291"
# ST2110-40.lua from NEOAdvancedTechnology/smpte2110-40-dissector: Wireshark 4.0 has none of its own.
DISSECTOR = os.environ.get("TESTSIGNAL_ST2110_DISSECTOR")
INTERLACED = "interlace-mode=interleaved"
CAPTURES = {
    "atc-1080i50": f"height=1080,framerate=25/1,{INTERLACED}",
    "atc-1080i5994-drop": f"height=1080,framerate=30000/1001,{INTERLACED}",
    "atc-720p5994-drop-minute": "height=720,framerate=60000/1001",
    "atc-5994-padding": None,
}


def table(name):
    with open(sample(f"ancillary/{name}.csv")) as file:
        return [row for row in csv.DictReader(file) if row["type"]]


def capture(name):
    return captured(sample(f"ancillary/{name}.pcap"))


def parse(tmp_path, packets, caps=CAPS):
    return readings(f"{source_of(tmp_path, packets, caps)} ! rtpatcparse")


def counts(summary):
    names = ("dropped", "repeated", "jumps", "errors", "lost-packets")
    return {name: summary[name] for name in names if summary[name]}


def video(caps, frames, overlay="", more=""):
    return (
        f"videotestsrc pattern=black num-buffers={frames} ! video/x-raw,format=GRAY8,width=16,{caps}"
        f" ! smptetcoverlay marks=0 {overlay} ! rtpatcpay {more}"
    )


def sent(*arguments, **named):
    return split_stream(output(f"{video(*arguments, **named)} ! rtpstreampay").tobytes())


def atc_in(packets):
    """(F, line, the ten-bit words) of each timecode packet, by the RFC's layout."""
    found = []
    for packet in packets:
        bits = "".join(f"{byte:08b}" for byte in packet[20:])
        for _ in range(packet[16]):
            count = int(bits[54:62], 2) + 4
            words = [int(bits[32 + 10 * n :][:10], 2) for n in range(count)]
            if words[:2] == [0x260, 0x260]:
                found.append((packet[17] >> 6, int(bits[1:12], 2), words))
            bits = bits[(32 + 10 * count + 31) // 32 * 32 :]
    return found


@pytest.mark.parametrize("name", CAPTURES)
def test_every_row_of_a_capture_is_read(name):
    path = sample(f"ancillary/{name}.pcap")
    records, summary = readings(f"filesrc location={path} ! pcapparse caps=application/x-rtp ! rtpatcparse")
    assert [
        (r["sequence"], r["rtp-timestamp"], r["line"], r["offset"], r["kind"], r["timecode"])
        + (r["field-mark"], r["user-bits"], r["word"], r.get("field"))
        for r in records
    ] == [
        (*(int(r[key]) for key in ("sequence", "rtp_timestamp", "line", "offset")), r["type"].lower(), r["timecode"])
        + (r["field_mark"] == "1", int(r["user_bits"], 16), r["word"], {"10": 1, "11": 2}.get(r["f"]))
        for r in table(name)
    ]
    if name == "atc-1080i50":
        assert counts(summary) == {"jumps": 1} and "jumped from 00:00:55:16" in summary["violation"]
        assert [r["sequence"] for r in records if not r["passed"]] == [18148 + 246]
    else:
        assert summary["passed"] and counts(summary) == {}


def test_frame_pairs_are_counted_to_60(tmp_path):
    records, _ = parse(tmp_path, capture("atc-720p5994-drop-minute"))
    labels = [f"01:04:{56 + n // 60};{n % 60:02}" for n in range(240)]
    labels += [f"01:05:{n // 60:02};{n % 60:02}" for n in range(4, 229)]
    assert [r["frame-timecode"] for r in records] == [label for label in labels for _ in range(2)]
    assert not any("frame-timecode" in r for r in parse(tmp_path, capture("atc-5994-padding"))[0])


@pytest.mark.parametrize(
    ("name", "start", "frames"),
    [("atc-1080i50", "00:00:50:19", 123), ("atc-1080i5994-drop", "10:19:49;17", 24), ("atc-720p5994-drop-minute", "01:04:56;00", 465)],
)
def test_our_packets_have_the_captures_words(name, start, frames):
    ours = atc_in(sent(CAPTURES[name], frames, f"start={start}"))
    assert len(ours) >= 2 * frames and ours == atc_in(capture(name))[: len(ours)]


@pytest.mark.parametrize(
    ("caps", "ticks", "lines"),
    [
        (f"height=486,framerate=30000/1001,{INTERLACED}", 1501.5, [[12, 13], [275]]),
        (f"height=576,framerate=25/1,{INTERLACED}", 1800, [[8, 9], [321]]),
        ("height=1080,framerate=24000/1001", 3753.75, [[9, 10]]),
        ("height=1080,framerate=50/1", 1800, [[9, 10]]),
    ],
)
def test_timestamps_markers_and_sequence_numbers(caps, ticks, lines):
    packets = sent(caps, 8, more="timestamp-offset=0 seqnum-offset=65530")
    expected = [
        (int(picture * ticks), line, line == in_picture[-1])
        for picture, in_picture in enumerate(lines * 8)
        for line in in_picture
    ]
    assert [(int.from_bytes(p[4:8]), atc_in([p])[0][1], p[1] >> 7) for p in packets] == expected
    assert [int.from_bytes(p[12:14] + p[2:4]) for p in packets] == list(range(65530, 65530 + len(packets)))


@pytest.mark.skipif(not (shutil.which("tshark") and DISSECTOR), reason="tshark or its dissector is absent")
def test_tshark_reads_our_packets(tmp_path):
    write_pcap(tmp_path / "ours.pcap", sent(CAPTURES["atc-1080i5994-drop"], 20, "start=10:19:49;17"))
    fields = "Length F Line_Number Data.TimeCodePT Data.TimeCode Checksum Checksum_Calculated".split()
    command = ["tshark", "-r", tmp_path / "ours.pcap", "-X", f"lua_script:{DISSECTOR}", "-T", "fields"]
    command += ["-d", "udp.port==5008,rtp", "-o", "st_2110_40.dyn_pt:100", *(f"-est_2110_40.{name}" for name in fields)]
    rows = [line.split("\t") for line in subprocess.check_output(command, text=True).splitlines()]
    assert [(row[0], int(row[1], 16), row[2], int(row[3], 16), row[4]) for row in rows] == [
        ("32", field, line, kind, f"10H:19m:{49 + frame // 30}s:{frame % 30:02}frames")
        for frame in range(17, 37)
        for field, line, kind in [(2, "9", 1), (2, "10", 0), (3, "571", 2)]
    ]
    assert all(row[5] == row[6] for row in rows)


@pytest.mark.parametrize("rate", ["24000/1001", "24/1", "25/1", "30000/1001", "48/1", "50/1", "60000/1001", "15/1"])
def test_a_round_trip_at_each_rate(tmp_path, rate):
    packets = sent(f"height=16,framerate={rate}", 70, "start=23:59:59:01 user-bits=0x89abcdef")
    records, summary = parse(tmp_path, packets)
    numerator, denominator = map(int, rate.split("/"))
    fps = round(numerator / denominator)
    labels = [f"23:59:59:{n:02}" if n < fps else "00:00:%02d:%02d" % divmod(n - fps, fps) for n in range(1, 71)]
    assert [r["frame-timecode"] for r in records[::2]] == labels and summary["passed"]
    assert {r["user-bits"] for r in records} == {0x89ABCDEF}


def changed(packet, at, mask):
    return packet[:at] + bytes([packet[at] ^ mask]) + packet[at + 1 :]


@pytest.mark.parametrize(
    ("damage", "sentence"),
    [
        (lambda p: changed(p, 48, 0x01), "checksum"),
        (lambda p: changed(p, 28, 0x10), "checksum"),
        (lambda p: changed(p, 29, 0x80), "parity"),  # Bit 9 is in no checksum.
        (lambda p: changed(p, 15, 0x40), "length is given as 96 bytes, and 32 came"),
        (lambda p: changed(p, 15, 0x3C), "do not fit its length of 28"),
        (lambda p: changed(p, 16, 0x03), "count, 2,"),
        (lambda p: changed(p, 16, 0x01), "count, 0,"),
        (lambda p: changed(p, 27, 0x80), "do not fit"),
        (lambda p: changed(p, 17, 0x40), "field bits 01"),
        (lambda p: p[:-4], "and 28 came"),
        (lambda p: p[:15], "shorter than its header"),
    ],
)
def test_damage_is_reported_and_never_read_as_time(tmp_path, damage, sentence):
    packets = sent("height=16,framerate=25/1", 10)
    packets[12] = damage(packets[12])
    records, summary = parse(tmp_path, packets)
    assert [n for n, record in enumerate(records) if "timecode" not in record] == [12]
    assert counts(summary) == {"errors": 1} and sentence in summary["violation"]
    assert launch(f"{source_of(tmp_path, packets, CAPS)} ! rtpatcparse on-violation=error ! fakesink", check=False).returncode


def test_a_payload_from_before_the_rfc_is_not_read(tmp_path):
    records, summary = parse(tmp_path, capture("nmos-smpte-tc"))
    assert not summary["passed"] and summary["errors"] and not any("timecode" in r for r in records)


def restamped(packets, ticks):
    """As a sender would send these payloads, one a picture."""
    return [p[:2] + struct.pack(">HI", n, int(n * ticks)) + p[8:] for n, p in enumerate(packets)]


@pytest.mark.parametrize(
    ("name", "edit", "expected"),
    [
        ("atc-1080i50", lambda p: p[:20] + p[26:99], {"dropped": 3, "lost-packets": 6}),
        ("atc-1080i50", lambda p: p[:21] + p[22:99], {"lost-packets": 1}),
        ("atc-1080i50", lambda p: p[:2] + p[4:99], {"dropped": 1, "lost-packets": 2}),
        ("atc-1080i50", lambda p: restamped(p[:22] + p[20:99], 1800), {"repeated": 1}),
        ("atc-1080i50", lambda p: restamped(p[:20] + p[22:99], 1800), {"jumps": 1}),
        ("atc-720p5994-drop-minute", lambda p: p[:239] + p[242:], {"dropped": 3, "lost-packets": 3}),
        ("atc-720p5994-drop-minute", lambda p: p[:21] + p[22:], {"dropped": 1, "lost-packets": 1}),
        ("atc-720p5994-drop-minute", lambda p: restamped(p[:21] + p[20:], 1501.5), {"repeated": 1}),
        ("atc-720p5994-drop-minute", lambda p: restamped(p[:21] + p[22:], 1501.5), {"jumps": 1}),
        ("atc-720p5994-drop-minute", lambda p: p[1:], {}),
    ],
)
def test_losses_repeats_and_edits(tmp_path, name, edit, expected):
    _, summary = parse(tmp_path, edit(capture(name)))
    assert counts(summary) == expected and summary["passed"] == (not expected)


def test_timecode_that_stops_or_never_comes_fails(tmp_path):
    bare = "videotestsrc num-buffers=10 ! video/x-raw,width=16,height=16,framerate=25/1 ! rtpatcpay ssrc=1"
    empty = split_stream(output(f"{bare} seqnum-offset=20 timestamp-offset=36000 ! rtpstreampay").tobytes())
    assert [packet[14:] for packet in empty] == [bytes(6)] * 10
    assert parse(tmp_path, empty)[1]["violation"] == "no timecode packet was found"
    packets = sent("height=16,framerate=25/1", 10, more="ssrc=1 seqnum-offset=0 timestamp-offset=0")
    assert parse(tmp_path, packets + empty)[1]["violation"] == "the last 10 frames have no timecode"


@pytest.mark.parametrize(
    ("caps", "chain"),
    [
        ("framerate=25/1", ""),  # The overlay asks for a format that holds the row.
        (f"format=v210,width=1920,height=16,framerate=30000/1001,{INTERLACED}", ""),
        ("format=UYVY,framerate=50/1", ""),
        ("format=UYVP,framerate=60/1", "! videoconvert dither=none chroma-mode=none ! video/x-raw,format=I422_10LE"),
    ],
)
def test_the_overlay_to_the_parser(caps, chain):
    records, summary = readings(
        f"videotestsrc num-buffers=4 ! video/x-raw,{caps} ! smptetcoverlay marks=atc+text atc-row=1 "
        f"start=01:02:03:05 user-bits=7 ! gdppay ! gdpdepay {chain} ! smptetcparse"
    )
    assert [(r["timecode"], r["mark"], r["user-bits"], r["row"]) for r in records] == [
        (f"01:02:03:0{n}", "atc", 7, 1) for n in range(5, 9)
    ]
    assert summary["passed"]


def test_a_format_that_cannot_hold_the_row_is_explained():
    run = launch("videotestsrc is-live=true ! video/x-raw,format=I420 ! smptetcoverlay marks=atc atc-row=0 ! fakesink", check=False)
    assert run.returncode != 0 and "such as v210 or UYVY, not I420" in run.stderr


def test_single_fields_are_marked_and_sent_as_their_frames_are():
    size = "format=v210,width=720,height=64,framerate=25/1"
    frames = f"num-buffers=3 ! video/x-raw,{size},{INTERLACED}"
    fields = f"num-buffers=6 ! video/x-raw(format:Interlaced),{size},interlace-mode=alternate"
    whole, single = (f"smptezoneplate {caps} ! smptetcoverlay marks=vitc+text+atc atc-row=2" for caps in (frames, fields))
    rows = output(whole).reshape(3, 32, 2, -1).swapaxes(1, 2)
    assert (output(single) == rows.ravel()).all()
    send = "! rtpatcpay ssrc=1 seqnum-offset=0 timestamp-offset=0 ! rtpstreampay"
    assert output(f"{single} {send}").tobytes() == output(f"{whole} {send}").tobytes()
    for mark in ("blocks", "atc"):
        records, _ = readings(f"smptezoneplate {fields} ! smptetcoverlay marks={mark} ! smptetcparse")
        assert [(r["mark"], r["timecode"]) for r in records] == [(mark, f"00:00:00:0{n}") for n in range(3)]
