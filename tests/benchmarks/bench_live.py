"""Ten minutes live: zone plate, timecode overlay, parse and analyzer in v210 at 59.94"""

import os
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from pathlib import Path
from typing import Any

import gi

from timing import HD, UHD

SECONDS = float(os.environ.get("TESTSIGNAL_LIVE_SECONDS", 600))
SETTLING_SECONDS = 10
ALLOWED_GROWTH_KB = 1024
NAP_SECONDS = 0.001


def resident_kb() -> int:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") // 1024


def run(size: tuple[int, int], origin: float) -> tuple[str, bool]:
    """A frame is late if it reaches the sink after the time at which the sink is to show it."""
    gi.require_version("Gst", "1.0")
    gi.require_version("GstBase", "1.0")
    from gi.repository import Gst, GstBase

    Gst.init([])
    wanted = round(SECONDS * 60000 / 1001)
    pipeline = Gst.parse_launch(
        f"smptezoneplate is-live=true kt=1 num-buffers={wanted} ! "
        f"video/x-raw,format=v210,width={size[0]},height={size[1]},framerate=60000/1001 ! "
        "smptetcoverlay marks=vitc+text+blocks ! smptetcparse on-violation=error ! "
        "ieee205analyzer on-violation=error ! queue ! fakesink name=sink sync=true qos=true"
    )
    frames = late = 0
    worst = (-Gst.SECOND, 0.0)
    first: list[tuple[int, float]] = []

    def count(lateness_ns: int, at: float) -> None:
        nonlocal frames, late, worst
        frames += 1
        late += lateness_ns > 0
        worst = max(worst, (lateness_ns, at))

    def on_event(_pad: Any, info: Any) -> Any:
        if (event := info.get_event()).type == Gst.EventType.QOS:
            count(event.parse_qos()[2], time.monotonic() - origin)
        return Gst.PadProbeReturn.OK

    def on_first_frame(_pad: Any, info: Any) -> Any:
        """A sink sends no QoS event for this one."""
        running_ns = pipeline.get_pipeline_clock().get_time() - pipeline.get_base_time()
        first.append((running_ns - info.get_buffer().pts, time.monotonic() - origin))
        return Gst.PadProbeReturn.REMOVE

    sink = pipeline.get_by_name("sink")
    pad = sink.get_static_pad("sink")
    pad.add_probe(Gst.PadProbeType.BUFFER, on_first_frame)
    pad.add_probe(Gst.PadProbeType.EVENT_UPSTREAM, on_event)
    started, used = time.monotonic(), time.process_time()
    pipeline.set_state(Gst.State.PLAYING)
    settled_kb = None
    ends = Gst.MessageType.EOS | Gst.MessageType.ERROR
    while (message := pipeline.get_bus().timed_pop_filtered(Gst.SECOND, ends)) is None:
        if settled_kb is None and time.monotonic() - started > SETTLING_SECONDS:
            settled_kb = resident_kb()
    share = 100 * (time.process_time() - used) / (time.monotonic() - started)
    growth_kb = resident_kb() - (settled_kb or 0)
    for delay_ns, at in first:
        count(delay_ns - GstBase.BaseSink.get_latency(sink), at)
    pipeline.set_state(Gst.State.NULL)
    if message.type == Gst.MessageType.ERROR:
        raise RuntimeError(message.parse_error()[0].message)
    spare = f"{-worst[0] / 1e6:.1f} | {worst[1]:.1f}"
    row = f"| {size[1]}p | {frames} | {late} | {spare} | {growth_kb} | {share:.1f} |"
    return row, frames != wanted or late > 0 or growth_kb > ALLOWED_GROWTH_KB


def longest_pause(core: int, origin: float) -> tuple[float, float]:
    """How late a process that only sleeps is ever woken, and when: what the machine takes."""
    os.sched_setaffinity(0, {core})
    longest = (0.0, 0.0)
    while (before := time.monotonic()) < origin + SECONDS:
        time.sleep(NAP_SECONDS)
        longest = max(longest, (time.monotonic() - before - NAP_SECONDS, before - origin))
    return longest


def report() -> int:
    print("| Size | Frames | Late | Least time to spare, ms | At, s | Memory growth, kB | % of one core |")
    print("|---|--:|--:|--:|--:|--:|--:|", flush=True)
    cores = sorted(os.sched_getaffinity(0))[:2]
    origin = repeat(time.monotonic())
    with ProcessPoolExecutor(len(cores)) as sleepers, ProcessPoolExecutor(2) as pool:
        pauses = sleepers.map(longest_pause, cores, origin)
        results = list(pool.map(run, (HD, UHD), origin))
    print("\n".join(row for row, _ in results), end="\n\n")
    for core, (pause, at) in zip(cores, pauses):
        print(f"An idle process on core {core} paused for up to {1000 * pause:.1f} ms, at {at:.1f} s.")
    return sum(missed for _, missed in results)
