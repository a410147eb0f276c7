"""rtphdrextsmptetc: its packets as RFC 5484 has them, and whole streams over loopback."""

import itertools
import socket
import struct
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from loopback import HOST, free_port, running, udp_socket, wait_until
from pipelines import child_env, launch, output, read_report, readings, sample
from rtp_packets import captured, source_of, split_stream

URI = "urn:ietf:params:rtp-hdrext:smpte-tc"
RTP = "application/x-rtp,media=video,clock-rate=90000"
NTSC_DROP = "3003@90000/30/drop"


def extmap(attributes):
    return f'extmap-2=(string)<"",{URI},"{attributes}">' if attributes else f"extmap-2={URI}"


def raw_caps(attributes, width=16, height=16):
    return (
        f"{RTP},encoding-name=RAW,sampling=YCbCr-4:2:2,depth=(string)8,colorimetry=BT601-5,"
        f"width=(string){width},height=(string){height},{extmap(attributes)}"
    )


def short(hours, minutes, seconds, frames, sign=0):
    return int(f"{sign:b}{hours:05b}{minutes:06b}{seconds:06b}{frames:06b}", 2).to_bytes(3)


def word(digits, offset=None):
    return bytes.fromhex(digits) + (b"" if offset is None else struct.pack(">i", offset))


def extension_of(packet):
    if not packet[0] & 0x10:
        return None
    assert packet[12:14] == b"\xbe\xde" and packet[16] >> 4 == 2
    return packet[17 : 18 + (packet[16] & 15)]


def sent_packets(stamp, fps, attributes, payload="rtpvrawpay mtu=300"):
    stream = output(
        f"videotestsrc num-buffers=3 ! video/x-raw,format=UYVY,width=16,height=16,framerate={fps}"
        f" ! {stamp} ! {payload} ! application/x-rtp,{extmap(attributes)} ! rtpstreampay"
    ).tobytes()
    return split_stream(stream)


def received(tmp_path, attributes, packets, fill=""):
    """The pipeline that reads `packets`, up to an analyzer that reports each frame's timecode."""
    fields = raw_caps(attributes).removeprefix("application/x-rtp,")
    return f"{source_of(tmp_path, packets, fields)} {fill} ! rtpvrawdepay ! ieee205analyzer"


def rtp_packet(number, timestamp, marker, extensions):
    """RFC 3550's header, RFC 8285's extensions, and one line of RFC 4175."""
    header = struct.pack(">BBHII", 0x90 if extensions else 0x80, marker << 7 | 96, number, timestamp % 2**32, 1)
    if extensions:
        body = extensions + bytes(-len(extensions) % 4)
        header += struct.pack(">HH", 0xBEDE, len(body) // 4) + body
    return header + struct.pack(">HHHH", 0, 32, 0, 0) + bytes(32)


def element(data):
    return bytes([2 << 4 | len(data) - 1]) + data if data else b""


def frame_packet(number, extension):
    return rtp_packet(number, 3600 * number, True, element(extension))


def marked_first(extensions, timestamps):
    """Frames of two packets, whose first has the extensions."""
    return [
        rtp_packet(2 * number + last, timestamp, last, b"" if last else body)
        for number, (body, timestamp) in enumerate(zip(extensions, timestamps))
        for last in (0, 1)
    ]


def timecodes(records):
    return [record.get("timecode") for record in records]


DROP_STAMP = "timecodestamper drop-frame=true set-internal-timecode=00:00:59;28"


@pytest.mark.parametrize(
    ("attributes", "expected"),
    [
        (NTSC_DROP, [short(0, 0, 59, 28), short(0, 0, 59, 29), short(0, 1, 0, 2)]),
        # The short form would be taken for non-drop.
        *(
            (wrong, [word(w, 0) for w in ("0806090500000000", "0906090500000000", "0204000001000000")])
            for wrong in ("3003@90000/30", None)
        ),
    ],
)
def test_the_last_packet_of_each_frame_has_its_timecode(attributes, expected):
    packets = sent_packets(DROP_STAMP, "30000/1001", attributes)
    assert [extension_of(packet) for packet in packets if packet[1] & 0x80] == expected
    assert {extension_of(packet) for packet in packets if not packet[1] & 0x80} == {None}


def test_a_frame_without_timecode_gets_no_extension():
    assert {extension_of(packet) for packet in sent_packets("identity", "25/1", "1@25/25")} == {None}


def test_timecode_at_another_rate_than_announced_is_not_sent():
    packets = sent_packets("timecodestamper", "50/1", "3600@90000/25")
    assert {extension_of(packet) for packet in packets} == {None}


@pytest.mark.parametrize(
    ("attributes", "cases"),
    [
        (
            "3600@90000/25",
            {
                short(23, 59, 59, 24): "23:59:59:24",
                short(1, 0, 0, 0, sign=1): None,
                short(24, 0, 0, 0): None,
                short(0, 60, 0, 0): None,
                short(0, 0, 0, 25): None,
                word("0308080100000001"): "10:00:18:03",  # As an NMOS sender wrote it.
                word("f3f0f8f1f0f0f0f1", 0): "10:00:18:03",
                word("0a00000000000000"): None,
                word("0402090509050302", -3599): "23:59:59:24",
                word("0402090509050302", -3600): "00:00:00:00",
                word("0402090509050302", 3600): None,
                bytes(1): None,
                bytes(4): None,
                bytes(16): None,
                short(0, 0, 0, 1): "00:00:00:01",
            },
        ),
        ("25@600/24", {short(1, 2, 3, 23): "01:02:03:23", word("0000000000000000", -25): None}),
        ("20@600/30/drop", {short(0, 1, 0, 2): "00:01:00;02", short(0, 1, 0, 1): None}),
        ("3003@90000/29.97", {word("0906090500000000", -3003): "00:01:00;02"}),
        ("1800@90000/50", {short(0, 0, 0, 49): "00:00:00:49", word("0402000000000008"): "00:00:00:49"}),
        ("1501@90000/60/drop", {word("0906090d00000000", -1501): "00:01:00;04"}),
        ("900@90000/100", {short(0, 0, 0, 63): "00:00:00:63", word("0000000000000000"): None}),
    ],
)
def test_all_three_lengths_are_received(tmp_path, attributes, cases):
    packets = [frame_packet(number, extension) for number, extension in enumerate(cases)]
    assert timecodes(readings(received(tmp_path, attributes, packets))[0]) == list(cases.values())


def test_a_frame_that_lost_its_last_packet_does_not_take_the_next_timecode(tmp_path):
    packets = sent_packets(DROP_STAMP, "30000/1001", NTSC_DROP)
    packets.remove(next(packet for packet in packets if packet[1] & 0x80))
    records, _ = readings(received(tmp_path, NTSC_DROP, packets))
    assert timecodes(records) == [None, "00:00:59;29", "00:01:00;02"]


@pytest.mark.parametrize(
    ("attributes", "words"),
    [
        ("25", "are not of the form"),
        ("0@90000/25", "are not of the form"),
        ("3600@90000/25/", "are not of the form"),
        ("3600@90000/30", "does not suit"),
        ("1@25/30", "does not suit"),
        ("3600@90000/25/drop", "ask for drop frame"),
        (None, "cannot be read without its rate"),
    ],
)
def test_bad_attributes_are_explained(tmp_path, attributes, words):
    pipeline = received(tmp_path, attributes, [frame_packet(0, short(0, 0, 0, 0))])
    # gst-launch 1.22 can miss an error that comes before its main loop runs.
    pipeline = pipeline.replace(" ! ", " ! identity sleep-time=200000 ! ", 1)
    run = launch(f"{pipeline} ! fakesink", check=False)
    assert words in run.stderr and (run.returncode != 0) == (attributes is not None)


@pytest.mark.parametrize(
    ("encode", "decode"),
    [
        ("vp8enc deadline=1 ! rtpvp8pay", "rtpvp8depay ! vp8dec"),
        ("jpegenc ! rtpjpegpay", "rtpjpegdepay ! jpegdec"),
        ("x264enc tune=zerolatency ! rtph264pay aggregate-mode=max-stap", "rtph264depay ! avdec_h264"),
    ],
)
@pytest.mark.parametrize("attributes", ["3600@90000/25", None])
def test_other_payloaders(encode, decode, attributes):
    # gdppay keeps caps and timestamps and drops metas, so only the extension can carry a timecode.
    caps = f"! application/x-rtp,{extmap(attributes)}" if attributes else ""
    records, _ = readings(
        "videotestsrc num-buffers=5 ! video/x-raw,format=I420,framerate=25/1 ! timecodestamper ! "
        f"{encode} {caps} ! gdppay ! gdpdepay ! {decode} ! ieee205analyzer"
    )
    assert timecodes(records) == [f"00:00:00:0{n}" if attributes else None for n in range(5)]


FILL = "! rtpsmptetcfill"


@pytest.mark.parametrize(
    ("pattern", "receiver", "unmarked"),
    [
        ("snow", "", 0),  # A frame takes many packets.
        ("ball", "", 8),  # A packet holds many frames, and the first packet must go without.
        ("ball", f"! netsim drop-packets=2 {FILL}", 8),  # So must the first for one who joins late.
    ],
)
def test_theora_which_sets_no_marker(tmp_path, pattern, receiver, unmarked):
    if subprocess.run(["gst-inspect-1.0", "--exists", "theoraenc"], env=child_env()).returncode != 0:
        pytest.skip("this GStreamer is without Theora")
    launch(
        f"videotestsrc pattern={pattern} num-buffers=50 ! video/x-raw,format=I420,width=192,height=64,framerate=25/1 "
        "! smptetcoverlay marks=blocks ! theoraenc keyframe-force=1 ! rtptheorapay mtu=4000 ! "
        f"application/x-rtp,{extmap('3600@90000/25')} ! gdppay ! gdpdepay {receiver} ! rtptheoradepay ! theoradec ! "
        f"ieee205analyzer report-location={tmp_path}/header.jsonl ! smptetcparse report-location={tmp_path}/picture.jsonl ! fakesink",
        timeout=30,
    )
    header, picture = (timecodes(read_report(tmp_path / f"{name}.jsonl")[:-1]) for name in ("header", "picture"))
    # The payloader gives no extension to the packet that it still holds at the end.
    assert header[unmarked:-8] == picture[unmarked:-8] and len(header) > 30 and all(picture)
    assert all(ours in (None, true) for ours, true in zip(header, picture))


def ten_o_clock(frame, offset):
    return word(f"{frame % 10:02}{frame // 10:02}000000000001", offset)


@pytest.mark.parametrize("fill", ["", FILL])
def test_mappings_that_all_lie_ahead(tmp_path, fill):
    packets = [frame_packet(n, ten_o_clock(n + 2, 7200)) for n in range(5)]
    records, _ = readings(received(tmp_path, "3600@90000/25", packets, fill))
    assert timecodes(records) == [f"10:00:00:0{n}" for n in range(5)]


@pytest.mark.parametrize(("fill", "between"), [("", [None, None]), (FILL, ["01:00:00:01", "01:00:00:02"])])
def test_an_edit_that_is_announced_does_not_come_early(tmp_path, fill, between):
    extensions = [short(1, 0, 0, 0), ten_o_clock(0, 7200), ten_o_clock(0, 3600), ten_o_clock(2, 7200)]
    packets = [frame_packet(*numbered) for numbered in enumerate(extensions)]
    records, _ = readings(received(tmp_path, "3600@90000/25", packets, fill))
    assert timecodes(records) == ["01:00:00:00", *between, "10:00:00:00"]


def test_counting_on_through_jitter_losses_and_the_timestamps_wrap(tmp_path):
    frames = [0, 1, 2, 3, 6, 7, 5, 8, 9]
    extensions = [b"", element(short(0, 0, 59, 57)), *[b""] * 5, element(short(0, 0, 0, 0, sign=1)), b""]
    timestamps = [int(1501.5 * (frame - 3)) + 200 * (-1) ** frame for frame in frames]
    records, _ = readings(received(tmp_path, "1001@60000/60/drop", marked_first(extensions, timestamps), FILL))
    counted = ["00:00:59;57", "00:00:59;58", "00:00:59;59", "00:01:00;06", "00:01:00;07", "00:01:00;05"]
    assert timecodes(records) == [None, *counted, None, None]


def test_an_nmos_sender_marks_the_first_packet(tmp_path):
    [real] = captured(sample("ancillary/nmos-smpte-tc.pcap"))
    extensions = real[16:][: 4 * int.from_bytes(real[14:16])]
    packets = marked_first([extensions, b"", b"", element(short(1, 0, 0, 0))], range(0, 14400, 3600))
    del packets[5]  # The third frame loses its end, and must not take the fourth's timecode.
    records, _ = readings(received(tmp_path, "3600@90000/25", packets, FILL))
    assert timecodes(records) == ["10:00:18:03", "10:00:18:04", None, "01:00:00:00"]

    source = source_of(tmp_path, [real], f"media=audio,clock-rate=90000,{extmap('3600@90000/25')}")
    [filled] = split_stream(output(f"{source} {FILL} ! rtpstreampay").tobytes())
    before, after = extensions.rstrip(b"\0").split(element(word("0308080100000001")))
    assert before + after in filled and element(short(10, 0, 18, 3)) in filled
    assert filled.endswith(real[16 + len(extensions) :])


def test_the_filler_needs_the_attributes(tmp_path):
    pipeline = received(tmp_path, None, [frame_packet(0, short(0, 0, 0, 0))], FILL)
    run = launch(f"{pipeline} ! fakesink", check=False)
    assert run.returncode != 0 and "with its attributes" in run.stderr


FRAMES = 40
LABELS = [f"00:00:59;{frame}" for frame in range(20, 30)] + [
    f"00:01:{frame // 30:02};{frame % 30:02}" for frame in range(2, 32)
]
H264 = f"{RTP},encoding-name=H264,{extmap(NTSC_DROP)} ! rtph264depay ! avdec_h264 max-threads=1"
CHAINS = {
    "raw": ("UYVY", "rtpvrawpay mtu=9000", f"{raw_caps(NTSC_DROP, 320, 180)} ! rtpvrawdepay"),
    "h264": ("I420", "x264enc tune=zerolatency key-int-max=1 threads=1 ! rtph264pay", H264),
    "h264 with B-frames": ("I420", "x264enc bframes=2 b-adapt=false threads=1 ! rtph264pay", H264),
}


def relay(tmp_path, chain, lost=(), delayed=(), count=FRAMES):
    """Sends through a relay that loses frames and holds them for 100 ms.

    Gives the timecodes from the RTP headers, and smptetcparse's readings of the pictures."""
    pixel_format, payload, depayload = CHAINS[chain]
    header, picture, port = tmp_path / "header.jsonl", tmp_path / "picture.jsonl", free_port()
    receive = (
        f"gst-launch-1.0 -q udpsrc address={HOST} port={port} buffer-size=4000000 ! {depayload} "
        f"! ieee205analyzer report-location={header} ! smptetcparse report-location={picture} "
        "! fakesink sync=false"
    )
    with udp_socket() as middle, running(receive, port):
        middle.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4000000)
        send = (
            f"gst-launch-1.0 -q videotestsrc pattern=ball num-buffers={FRAMES} ! "
            f"video/x-raw,format={pixel_format},width=320,height=180,framerate=30000/1001 ! "
            f"clocksync sync-to-first=true ! smptetcoverlay marks=blocks start={LABELS[0]} ! "
            f"{payload} ! {RTP},{extmap(NTSC_DROP)} ! udpsink host={HOST} port={middle.getsockname()[1]} sync=false"
        )
        with running(send) as sender, ThreadPoolExecutor(1) as line:
            middle.settimeout(60)
            frame = 0
            while frame < FRAMES:
                packet = middle.recv(65536)
                due = time.monotonic() + (0.1 if frame in delayed else 0)
                if frame not in lost:
                    line.submit(send_at, due, middle, packet, port)
                frame += packet[1] >> 7
            assert sender.wait(60) == 0
        wait_until(lambda: picture.exists() and picture.read_text().count("\n") >= count)
    return timecodes(read_report(header))[:count], read_report(picture)[:count]


def send_at(due, sender, packet, port):
    if (wait := due - time.monotonic()) > 0:
        time.sleep(wait)
    sender.sendto(packet, (HOST, port))


@pytest.mark.parametrize("chain", ["raw", "h264"])
def test_losses_and_delay_are_reported_exactly(tmp_path, chain):
    lost = {3, 9, 10, 11, 30}  # One gap spans the numbers that drop frame leaves out.
    kept = [frame for frame in range(FRAMES) if frame not in lost]
    header, picture = relay(tmp_path, chain, lost, range(20, FRAMES), len(kept))
    assert header == timecodes(picture) == [LABELS[frame] for frame in kept]
    gaps = [0] + [later - earlier - 1 for earlier, later in itertools.pairwise(kept)]
    assert [record["dropped"] for record in picture] == gaps
    assert not any(record["repeated"] for record in picture)

    # A busy machine only ever adds to a latency, so the least is the true one.
    latency_ms = [record["latency"] / 1e6 for record in picture]
    added_ms = min(latency_ms[kept.index(20) :]) - min(latency_ms[: kept.index(20)])
    assert added_ms == pytest.approx(100, abs=5)


def test_timecodes_stay_with_reordered_frames(tmp_path):
    count = FRAMES - 4  # The decoder holds the last few.
    header, picture = relay(tmp_path, "h264 with B-frames", count=count)
    assert header == timecodes(picture) == LABELS[:count]
