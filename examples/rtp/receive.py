#!/usr/bin/env python3
"""Receives the stream of an SDP file, and prints each frame's timecodes, losses and latency."""

import argparse
from itertools import islice
from pathlib import Path

from session import read_sdp, run

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("sdp", type=Path, help="raw.sdp or h264.sdp")
parser.add_argument("--frames", type=int, help="stop after this many")
arguments = parser.parse_args()
stream = read_sdp(arguments.sdp)[0]

depayload = "rtpvrawdepay" if stream.encoding == "RAW" else "rtph264depay ! avdec_h264 max-threads=1"
# The first analyzer sees the timecode from the RTP header; the second reads the picture's.
pipeline = f"""
    udpsrc name=rtp address={stream.address} port={stream.port} buffer-size=4000000
    ! {depayload} ! queue ! ieee205analyzer ! smptetcparse ! fakesink sync=false
"""
messages = run(pipeline, stream.fields)
levels = (message for message in messages if message.has_name("ieee205"))
marks = (message for message in messages if message.has_name("smptetc"))
for level, mark in islice(zip(levels, marks), arguments.frames):
    line = f"header {level.get_string('timecode')}  average {level.get_value('average'):.1f} IRE"
    if mark.has_field("latency"):
        line += f"  picture {mark.get_value('timecode')}  dropped {mark.get_value('dropped')}"
        line += f"  latency {mark.get_value('latency') / 1e6:.1f} ms"
    print(line, flush=True)
