#!/usr/bin/env python3
"""Sends what an SDP file describes: the test card as ST 2110, or a zone plate with timecode."""

import argparse
from fractions import Fraction
from pathlib import Path

from session import Stream, read_sdp, run


def picture_caps(video: Stream, pixel_format: str) -> str:
    rate = video.frame_rate
    return (
        f"video/x-raw,format={pixel_format},colorimetry=bt709,framerate={rate.numerator}/{rate.denominator},"
        f"width={video.fields.get_string('width') or 640},height={video.fields.get_string('height') or 360}"
    )


def zone_plate(video: Stream, frames: int) -> str:
    if video.encoding == "RAW":
        pixel_format, payload = "UYVP", "rtpvrawpay"
    else:
        pixel_format = "I420"
        # One thread makes one slice. The payloader would repeat SPS and PPS between a frame's slices,
        # and FFmpeg would split the frame there.
        payload = "x264enc tune=zerolatency speed-preset=ultrafast threads=1 key-int-max=25 pass=quant"
        payload += " ! rtph264pay config-interval=-1"
    return f"""
        smptezoneplate kt=1 is-live=true num-buffers={frames} ! {picture_caps(video, pixel_format)}
        ! smptetcoverlay marks=text+blocks start=10:00:00:00
        ! {payload} ! capsfilter name=rtp ! udpsink host={video.address} port={video.port}
    """


def card(streams: list[Stream], frames: int) -> str:
    by_encoding = {stream.encoding: stream for stream in streams}
    if sorted(by_encoding) != ["L24", "RAW", "SMPTE291"]:
        raise SystemExit("The card needs one stream each of raw, L24 and smpte291")
    video, audio, timecode = (by_encoding[name] for name in ("RAW", "L24", "SMPTE291"))

    # With no offset, all the RTP timestamps count from one instant, as a=mediaclk:direct=0 says.
    def send(stream: Stream) -> str:
        return (
            f"pt={stream.fields.get_value('payload')} timestamp-offset=0 "
            f"! udpsink host={stream.address} port={stream.port}"
        )

    source = f"is-live=true duration={int(max(frames, 0) * Fraction(10**9) / video.frame_rate)}"
    channels = audio.fields.get_string("encoding-params") or 1
    return f"""
        testcardsrc {source} audio-channels={channels} ! {picture_caps(video, "UYVP")}
        ! smptetcoverlay marks=0 ! tee name=frames
        frames. ! queue ! rtpvrawpay {send(video)}
        frames. ! queue ! rtpatcpay {send(timecode)}
        testcardaudiosrc {source}
        ! audio/x-raw,format=S24BE,rate={audio.fields.get_value("clock-rate")},channels={channels}
        ! queue ! rtpL24pay min-ptime=1000000 max-ptime=1000000 {send(audio)}
    """


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("sdp", type=Path, help="st2110.sdp, raw.sdp or h264.sdp")
parser.add_argument("--frames", type=int, default=-1, help="stop after this many")
arguments = parser.parse_args()
streams = read_sdp(arguments.sdp)
if len(streams) > 1:
    messages = run(card(streams, arguments.frames))
else:
    messages = run(zone_plate(streams[0], arguments.frames), streams[0].fields)
for _ in messages:
    pass
