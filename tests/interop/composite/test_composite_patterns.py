"""The zone plate and RP 10 as composite signals."""

import numpy as np
import pytest
from composite import NTSC, PAL, column, demodulated, encoded
from scipy import ndimage, optimize


def test_cross_colour_is_where_the_application_note_puts_it():
    plate = (
        "smptezoneplate num-buffers=1 pattern=custom units=raster-625 "
        "kx2=787.7 kx=-320 ky2=393.2 ky=-180.9"
    )
    chroma, _ = demodulated(PAL, encoded(PAL, plate)[0])
    # Colour is what neighbouring lines of a field agree on, as in a delay-line decoder. The rest
    # changes from line to line.
    field = ndimage.gaussian_filter(chroma[23:310, 190:1105], (5, 0))
    strength = ndimage.gaussian_filter(np.abs(field) ** 2, (4, 8))
    middle_line, middle_us = 575 / 2, 10.5 + 26
    # Section 5: 4.43 MHz of the 5 MHz at the line's ends, and 124.2 lines above and below the middle.
    across_us = 26 * 4.4336 / 5
    assert np.abs(chroma[23:310, 500:800]).max() < 0.5
    for left in (0, 457):
        for top in (0, 143):
            quarter = strength[top : top + 144, left : left + 458]
            row, x = ndimage.center_of_mass(quarter * (quarter > quarter.max() / 2))
            us = (190 + left + x) / PAL.per_us - middle_us
            lines = 2 * (top + row + 1) - middle_line
            assert abs(us) == pytest.approx(across_us, abs=0.3)
            assert abs(lines) == pytest.approx(124.2, abs=2)
            assert np.sqrt(quarter.max()) > 10


class TestRp10:
    """The tolerances of SMPTE RP 10, by clause."""

    @pytest.fixture(
        scope="class", params=[(NTSC, 0), (NTSC, 7.5), (PAL, 0)], ids=lambda p: f"{p[0]}-{p[1]}"
    )
    def made(self, request):
        system, setup = request.param
        frame = encoded(system, f"rp10src num-buffers=1 setup={setup}", f"setup={setup}")[0]
        bands = {band: frame[round((band - 0.5) * system.lines / 32) + 8] for band in (3, 6, 12)}
        return system, setup, bands

    @staticmethod
    def section(system, line, number, start=0.0, end=1.0):
        return line[column(system, (number + start) / 11) : column(system, (number + end) / 11)]

    @staticmethod
    def levels(setup):
        return {
            3: np.arange(11) * 10,
            6: np.linspace(setup, 50, 6),
            12: [0] * 6 + [100] * 3 + [0] * 2,
        }

    def test_levels_2_4(self, made):
        system, setup, bands = made
        for band, levels in self.levels(setup).items():
            for number, ire in enumerate(levels):
                flat = self.section(system, bands[band], number, 0.25, 0.4)
                assert np.abs(flat - ire).max() < 0.01

    def test_pulses_2_1_6(self, made):
        system, setup, bands = made
        for band, levels in self.levels(setup).items():
            for number in range(6):
                pulse = self.section(system, bands[band], number, 0.4, 0.6) - levels[number]
                us = (np.arange(pulse.size) - pulse.argmax()) / system.per_us
                ideal = 50 * np.cos(np.pi / 2 * np.clip(us / 0.125, -1, 1)) ** 2
                assert np.abs(pulse - ideal).max() < 0.1

    def test_steps_2_5_and_2_6(self, made):
        system, _, bands = made
        for band, number, low, high in [*((3, n, 10 * n - 10, 10 * n) for n in range(1, 11)), (12, 6, 0, 100)]:
            step = (self.section(system, bands[band], number, -0.1, 0.1) - low) / (high - low)
            assert step.min() > -0.001 and step.max() < 1.001
            rising = np.flatnonzero((step > 0.001) & (step < 0.999))
            around = np.arange(rising[0] - 1, rising[-1] + 2)
            samples = np.diff(np.interp([0.1, 0.9], step[around], around))[0]
            assert samples < 0.003 * system.samples
        trailing = bands[3][column(system, 0.97) : -6]
        assert trailing.min() == 0 and trailing.max() < 100.01

    def test_multiburst_2_1_3_and_2_7(self, made):
        system, _, bands = made
        for number, megahertz in enumerate([4.2, 3.6, 3.0, 2.0, 1.5], 6):
            # RP 10 is for 525 lines. PAL's wider blanking takes a little of the last burst.
            end = 0.82 if system is PAL and number == 10 else 0.875
            burst = self.section(system, bands[6], number, 0.125, end)
            us = np.arange(burst.size) / system.per_us

            def sine(us, megahertz, a, b, axis):
                angle = 2 * np.pi * megahertz * us
                return axis + a * np.sin(angle) + b * np.cos(angle)

            fit = optimize.least_squares(
                lambda p, us=us, burst=burst: sine(us, *p) - burst, [megahertz, 1, 1, 30]
            )
            assert fit.x[0] == pytest.approx(megahertz, rel=0.001)
            assert (2 * np.hypot(*fit.x[1:3]), fit.x[3]) == pytest.approx((40, 30), abs=0.05)
            assert fit.fun.std() / burst.std() < 0.002
