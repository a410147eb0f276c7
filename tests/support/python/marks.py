"""Writers of VITC and of the block mark that share nothing with the plugin's.

The block writer follows docs/block-format.md alone.
"""

import os
import zlib

import numpy as np
from pipelines import raw_source, readings

FULL = os.environ.get("TESTSIGNAL_FULL") == "1"


def labels(count, rate=25, start=0):
    """Hours, minutes, seconds and frames of non-drop frame numbers."""
    numbers = range(start, start + count)
    return [(n // rate // 3600 % 24, n // rate // 60 % 60, n // rate % 60, n % rate) for n in numbers]


def spelled(label, drop=False):
    return "{:02}:{:02}:{:02}{}{:02}".format(*label[:3], ";" if drop else ":", label[3])


def vitc_bits(label, user_bits=0, ones=()):
    """`ones` are further bits to set, as VITC numbers them: 14 drop frame, 35 or 75 field mark."""
    bits = np.zeros(90, int)
    bits[::10] = 1
    digits = [digit for number in reversed(label) for digit in (number % 10, number // 10)]
    for group, digit in enumerate(digits):
        byte = digit | (user_bits >> 4 * group & 15) << 4
        bits[10 * group + 2 : 10 * group + 10] = [byte >> bit & 1 for bit in range(8)]
    bits[list(ones)] = 1
    remainder = np.concatenate([bits[:82], np.zeros(8, int)])
    for bit in range(82):  # Long division by x^8 + 1.
        remainder[bit + 8] ^= remainder[bit]
    bits[82:] = remainder[82:]
    return bits


def vitc_row(bits, width=720, first=24.0, period=7.5, zero=16, one=191):
    """Each pixel is the mean of the bits that it covers."""
    boundaries = first + period * np.arange(91)
    area = np.interp(np.arange(width + 1), boundaries, period * np.append(0, np.cumsum(bits)))
    return zero + (one - zero) * np.diff(area)


def field_product(a, b):
    product = 0
    for bit in range(8):
        product ^= a * (b >> bit & 1)
        a = a << 1 ^ (0x11D if a & 0x80 else 0)
    return product


def parity(message):
    generator, root = [1], 1
    for _ in range(12):
        generator = [a ^ field_product(b, root) for a, b in zip(generator + [0], [0] + generator)]
        root = field_product(root, 2)
    rest = list(message) + [0] * 12
    for place in range(len(message)):
        factor = rest[place]
        for offset, coefficient in enumerate(generator):
            rest[place + offset] ^= field_product(coefficient, factor)
    return bytes(rest[-12:])


def block_bytes(label, rate=25, slowed=0, drop=0, user_bits=0, clock=0, version=1):
    values = (version, rate, slowed, drop, user_bits, *label, clock)
    lengths = (4, 10, 1, 1, 32, 5, 6, 6, 10, 53)
    bits = "".join(f"{value:0{length}b}" for value, length in zip(values, lengths))
    payload = int(bits, 2).to_bytes(16, "big")
    message = payload + zlib.crc32(payload).to_bytes(4, "big")
    return message + parity(message)


def block_cells(codeword):
    cells = np.zeros((6, 66), np.uint8)
    cells[0, 1::2] = cells[5, ::2] = 1
    cells[1:5, 1:65] = np.unpackbits(np.frombuffer(codeword, np.uint8)).reshape(64, 4).T
    return cells


def parse(folder, frames, rate="25/1", properties="", pixel_format="GRAY8"):
    """What smptetcparse makes of an array of grey frames whose rows need no padding."""
    frames = np.clip(np.round(frames), 0, 255).astype(np.uint8) if pixel_format == "GRAY8" else frames
    _, height, width = frames.shape
    caps = f"video/x-raw,format={pixel_format},width={width},height={height},framerate={rate}"
    return readings(f"{raw_source(folder / 'frames.raw', frames, caps)} ! smptetcparse {properties}")


def timecodes(records):
    return [record.get("timecode") for record in records]
