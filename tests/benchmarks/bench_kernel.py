"""The zone plate's inner loops in Highway and in ORC"""

from collections.abc import Iterator

from timing import BUILD, HD, Job, Row, memory, milliseconds

WAYS = {
    "highway": "10-bit luma, Highway",
    "orc-float": "10-bit luma, ORC in floats",
    "orc-16-bit": "10-bit luma, ORC in 16-bit integers",
    "highway-pairs": "luma into UYVY, Highway",
    "orc-pairs": "luma into UYVY, ORC",
}


def rows() -> Iterator[Row]:
    for way, work in WAYS.items():
        yield Row(
            f"1080p {work}",
            milliseconds(Job(f"{BUILD}/tests/benchmarks/bench-kernel {way} {{n}}")),
            floor=milliseconds(memory("memset", "GRAY16_LE", HD)),
        )
