"""Colour bars from other programs, damaged by FFmpeg or NumPy, and what patternanalyzer reads."""

import numpy as np
from pipelines import ffmpeg
from readback import caps, read_bytes
from scipy import ndimage

SIZE = (896, 504)
WEIGHTS = {"bt601": (0.299, 0.114), "bt709": (0.2126, 0.0722), "bt2020": (0.2627, 0.0593)}
FORMATS = {"yuv420p": "I420", "yuv444p": "Y444"}
# FFmpeg's generators: the matrix that each uses, and its kind.
GENERATORS = {
    "smptehdbars": ("bt709", "rp219"),
    "smptebars": ("bt601", "eg1"),
    "pal75bars": ("bt601", "ebu-75"),
    "pal100bars": ("bt601", "ebu-100"),
}


def generated(name, *graphs, crf=None):
    """A generator's 4:2:0 frame after each filter graph, and after x264 if `crf` is given."""
    source = f"{name}=size={SIZE[0]}x{SIZE[1]},trim=end_frame=1"
    # What a graph says of its own output would let FFmpeg undo the damage.
    untag = "format=yuv420p,setsar=1,setparams=range=tv:colorspace=unknown"
    branches = "".join(f"{source},{graph},{untag}[b{i}];" for i, graph in enumerate(graphs))
    inputs = "".join(f"[b{i}]" for i in range(len(graphs)))
    make = f"-filter_complex {branches}{inputs}concat=n={len(graphs)},setpts=N/25/TB -r 25"
    if crf is None:
        data = ffmpeg(f"{make} -f rawvideo -")
    else:
        coded = ffmpeg(f"{make} -c:v libx264 -threads 1 -g 1 -crf {crf} -f h264 -")
        data = ffmpeg("-f h264 -i - -f rawvideo -", coded)
    return [frame.tobytes() for frame in np.frombuffer(data, np.uint8).reshape(len(graphs), -1)]


def read_frames(frames, colorimetry, size=SIZE, pixels="yuv420p", site="mpeg2"):
    video = caps(FORMATS[pixels], size)
    video += f",colorimetry={colorimetry}" if colorimetry else ""
    video += f",chroma-site={site}" if site and "42" in pixels else ""
    return read_bytes(b"".join(frames), video, "bars", len(frames))[0]


def to_ycbcr(rgb, matrix):
    """Three planes in per cent."""
    kr, kb = WEIGHTS[matrix]
    luma = kr * rgb[0] + (1 - kr - kb) * rgb[1] + kb * rgb[2]
    return np.array([luma, (rgb[2] - luma) / (2 - 2 * kb), (rgb[0] - luma) / (2 - 2 * kr)])


def planar(ycbcr):
    """8-bit 4:4:4 in limited range."""
    codes = ycbcr * np.array([2.19, 2.24, 2.24])[:, None, None] + np.array([16, 128, 128])[:, None, None]
    return np.clip(np.rint(codes), 0, 255).astype(np.uint8).tobytes()


def stripes(colours, size=SIZE):
    """Equal upright stripes, as three planes."""
    line = np.array(colours, float)[np.arange(size[0]) * len(colours) // size[0]].T
    return np.repeat(line[:, None, :], size[1], axis=1)


def ebu(level=75, size=SIZE):
    """R'G'B' in per cent."""
    colours = [level * np.array([bar >> 1 & 1, bar >> 2, bar & 1]) for bar in range(6, -1, -1)]
    return stripes([(100, 100, 100), *colours], size)


def decoded(luma, chroma, system, burst):
    """Y'CbCr from lines of a composite signal in IRE, at four samples a cycle of the subcarrier.

    `burst` is the slice of a line that holds it. Lines must follow each other in one field.
    """
    notch = np.array([1, 2, 2, 2, 1]) / 8
    cycles = system.subcarrier_hz / system.line_hz / system.samples * np.arange(luma.shape[1])
    mixed = 2 * (chroma - ndimage.convolve1d(chroma, notch)) * np.exp(-2j * np.pi * cycles)
    base = ndimage.convolve1d(ndimage.convolve1d(mixed, notch), notch)
    bursts = base[:, burst].mean(axis=1)
    colour = -base * np.exp(-1j * np.angle(bursts))[:, None] * system.sync / 2 / np.abs(bursts).mean()
    if system.name == "pal":
        # The burst swings by 45 degrees each way, and V changes its sign with it.
        advance = np.exp(2j * np.pi * system.subcarrier_hz / system.line_hz)
        swing = np.sign(np.angle(np.roll(bursts, -1) / bursts / advance))[:, None]
        colour = colour * np.exp(-0.25j * np.pi * swing)
        colour = colour.real + 1j * swing * colour.imag
    gain = 100 / (100 - system.setup)
    picture = (ndimage.convolve1d(luma, notch) - system.setup) * gain
    return np.array([picture, colour.real * gain / 0.872, colour.imag * gain / 1.230])[:, :-1]
