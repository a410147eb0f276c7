"""Colour in NumPy: the expected values for the gamut meter and the colour scope."""

from dataclasses import dataclass

import numpy as np
from pipelines import raw_source
from scipy.ndimage import correlate1d

WEIGHTS = {"bt601": (0.299, 0.114), "bt709": (0.2126, 0.0722), "bt2020": (0.2627, 0.0593)}
SAMPLING = {"Y444": (1, 1), "I422": (2, 1), "I420": (2, 2), "Y41B": (4, 1)}


@dataclass(frozen=True)
class Coding:
    """Planar Y'CbCr of limited range."""

    sampling: str = "I420"
    depth: int = 10
    colorimetry: str = "bt709"
    site: str = "mpeg2"
    interlaced: bool = False

    @property
    def weights(self):
        kr, kb = WEIGHTS.get(self.colorimetry, WEIGHTS["bt2020"])
        return np.array([kr, 1 - kr - kb, kb])

    def caps(self, width, height):
        name = f"{self.sampling}_{self.depth}LE" if self.depth > 8 else self.sampling.replace("I422", "Y42B")
        scan = "interleaved,field-order=top-field-first" if self.interlaced else "progressive"
        return (
            f"video/x-raw,format={name},width={width},height={height},framerate=25/1,"
            f"colorimetry={self.colorimetry},chroma-site={self.site},interlace-mode={scan}"
        )

    def encode(self, rgb):
        """The planes' codes for [row, column, R'G'B'] from 0 to 1. Chroma is a plain mean."""
        (kr, _, kb), (across, down) = self.weights, SAMPLING[self.sampling]
        luma = rgb @ self.weights
        planes = [16 + 219 * luma]
        for chroma in ((rgb[..., 2] - luma) / (2 - 2 * kb), (rgb[..., 0] - luma) / (2 - 2 * kr)):
            planes.append(128 + 224 * chroma.reshape(len(luma) // down, down, -1, across).mean(axis=(1, 3)))
        dtype = np.uint8 if self.depth == 8 else np.uint16
        return [np.round(p * 2 ** (self.depth - 8)).clip(0, 2**self.depth - 1).astype(dtype) for p in planes]

    def fields(self):
        return [slice(0, None, 2), slice(1, None, 2)] if self.interlaced else [slice(None)]

    def upsampled(self, chroma):
        """Linear, within each field, from where the siting puts the samples."""
        across, down = SAMPLING[self.sampling]
        x = np.arange(chroma.shape[1]) * across + ((across - 1) / 2 if self.site == "jpeg" else 0)
        y = np.arange(chroma.shape[0]) * down + (0 if self.site == "cosited" else (down - 1) / 2)
        wide = np.array([np.interp(np.arange(len(x) * across), x, row) for row in chroma])
        rows = np.arange(len(y) * down)
        full = np.empty((len(rows), wide.shape[1]))
        for field in self.fields():
            full[field] = np.array([np.interp(rows[field], y[field], column) for column in wide[field].T]).T
        return full

    def decode(self, planes):
        """[row, column, R'G'B'Y'] from 0 to 1, unclipped."""
        (kr, kg, kb), step = self.weights, 2 ** (self.depth - 8)
        luma = (planes[0] / step - 16) / 219
        cb, cr = (self.upsampled((plane / step - 128) / 224) for plane in planes[1:])
        red, blue = luma + (2 - 2 * kr) * cr, luma + (2 - 2 * kb) * cb
        return np.stack([red, (luma - kr * red - kb * blue) / kg, blue, luma], axis=-1)

    def r103(self, signals):
        filtered = correlate1d(signals, np.array([1, 2, 3, 4, 3, 2, 1]) / 16, axis=1, mode="nearest")
        for field in self.fields():
            filtered[field] = correlate1d(filtered[field], [0.25, 0.5, 0.25], axis=0, mode="nearest")
        return filtered

    def source(self, folder, *frames, more=""):
        """The start of a pipeline that plays frames of planes, whose rows are multiples of 4 bytes."""
        caps = self.caps(*frames[0][0].shape[::-1])
        data = np.concatenate([plane.ravel() for planes in frames for plane in planes])
        return f"{raw_source(folder / 'frames.yuv', data, caps)} ! capssetter caps={caps}{more}"


def pq_signal(nits):
    power = (np.asarray(nits) / 10000) ** (2610 / 16384)
    return ((3424 / 4096 + 2413 / 128 * power) / (1 + 2392 / 128 * power)) ** (2523 / 32)


def pq_nits(signal):
    root = np.clip(signal, 0, 1) ** (32 / 2523)
    return 10000 * (np.maximum(root - 3424 / 4096, 0) / (2413 / 128 - 2392 / 128 * root)) ** (16384 / 2610)


def hlg_nits(rgb, peak=1000):
    rgb = np.maximum(rgb, 0)
    scene = np.where(rgb <= 0.5, rgb**2 / 3, (np.exp((rgb - 0.55991073) / 0.17883277) + 0.28466892) / 12)
    luminance = scene @ Coding(colorimetry="bt2020").weights
    return peak * luminance[..., None] ** (0.2 + 0.42 * np.log10(peak / 1000)) * scene
