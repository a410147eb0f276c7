"""The card and its sound, read with NumPy by docs/card-format.md alone."""

import zlib

import numpy as np
import pytest
from cards import Card, judge
from pipelines import ROOT, ffmpeg, output

TONES = [500, 300, 700, 50, 420, 620, 380, 580, 220, 340, 460, 540, 660, 260, 740, 780]
STORED = ROOT / "tests/interop/card/version-1.mkv"


def planes(card, more=""):
    """Y', Cb and Cr of each frame."""
    data = output(card.video(more), "<u2").reshape(-1, 2 * card.width * card.height)
    luma, cb, cr = np.split(data, [card.width * card.height, card.width * card.height * 3 // 2], axis=1)
    return [part.reshape(len(data), card.height, -1) for part in (luma, cb, cr)]


def at(plane, x, y, rows_down=0):
    return plane[int(y * plane.shape[0] / 60) + rows_down, int(x * plane.shape[1] / 96)]


def mark_bytes(luma):
    def cell(byte, bit):
        return at(luma, 16.5 + 2 * byte + bit // 4, 47.5 + bit % 4) > 200

    return bytes(sum(int(cell(byte, bit)) << 7 - bit for bit in range(8)) for byte in range(32))


def instant(luma, parity):
    def level(x, y):
        return int(at(luma, x, y, (int(y * luma.shape[0] / 60) + parity) % 2))

    count = 0
    for pair in range(33):
        count = count << 1 | (count & 1) ^ (level(15.5 + 2 * pair, 45) < level(16.5 + 2 * pair, 45))
    lamp = np.argmax([level(15 + 66 / 16 * (index + 0.5), 42.5) for index in range(16)])
    assert lamp // 4 == count % 4
    return 4 * count + lamp % 4


def test_the_mark_holds_the_documented_bits():
    card = Card(720, 486, "30000/1001", "bottom", colorimetry="bt2100-hlg", aspect="10/11", channels=6, seconds=0.1)
    message = mark_bytes(planes(card)[0][0])
    bits = "".join(f"{byte:08b}" for byte in message)
    fields = []
    for length in [4, 14, 14, 8, 8, 12, 7, 1, 2, 4, 1, 4, 3, 5, 5, 5, 25, 22, 16]:
        fields.append(int(bits[:length], 2))
        bits = bits[length:]
    checksum = zlib.crc32(message[:18]) & 0xFFFF
    assert fields == [1, 719, 485, 10, 11, 30, 1, 1, 2, 9, 0, 3, 2, 18, 9, 6, 3, 0, checksum]


@pytest.mark.parametrize("first_field, parities", [("", [0]), ("top", [0, 1]), ("bottom", [1, 0])])
def test_each_field_has_its_own_number(first_field, parities):
    luma = planes(Card(first_field=first_field, seconds=0.8))[0]
    assert [instant(frame, parity) for frame in luma for parity in parities] == list(range(20 * len(parities)))


def test_each_field_has_the_hand_at_its_own_instant():
    luma = planes(Card(1280, 720, first_field="top", seconds=0.64))[0]
    y, x = np.mgrid[-359.5:360, -639.5:640]
    for frame in (3, 9, 15):
        for field in (0, 1):
            hand = (np.hypot(x, y) > 45) & (np.hypot(x, y) < 85) & (luma[frame] > 850) & (np.arange(720)[:, None] % 2 == field)
            turns = np.arctan2(x[hand].mean(), -y[hand].mean()) / (2 * np.pi) % 1
            assert turns == pytest.approx((2 * frame + field) / 50, abs=0.002)


@pytest.mark.parametrize(
    "colorimetry, kr, kb, level",
    [("bt709", 0.2126, 0.0722, 0.75), ("bt601", 0.299, 0.114, 0.75), ("bt2100-pq", 0.2627, 0.0593, 0.58)],
)
def test_flat_patches_have_the_nearest_codes(colorimetry, kr, kb, level):
    luma, cb, cr = (plane[0] for plane in planes(Card(colorimetry=colorimetry, seconds=0.04)))
    assert [at(luma, 18 + 6 * step, 14) for step in range(11)] == [round(64 + 87.6 * step) for step in range(11)]
    beyond = {50: -4, 46: 0, 42: 2, 38: 5, 22: 95, 18: 98, 14: 100, 10: 104}
    assert [at(luma, 89, y) for y in beyond] == [round(64 + 8.76 * percent) for percent in beyond.values()]
    for index, lit in enumerate([(1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1)]):
        for y, low in [(6, 0), (10.5, 0.4 * level)]:
            red, green, blue = (level if on else low for on in lit)
            grey = kr * red + (1 - kr - kb) * green + kb * blue
            exact = [64 + 876 * grey, 512 + 448 * (blue - grey) / (1 - kb), 512 + 448 * (red - grey) / (1 - kr)]
            assert [at(plane, 20.5 + 11 * index, y) for plane in (luma, cb, cr)] == pytest.approx(exact, abs=0.5)


def sound(rate, channels, more="duration=3000000000"):
    caps = f"audio/x-raw,format=F64LE,rate={rate},channels={channels}"
    return output(f"testcardaudiosrc {more} ! {caps}", "<f8").reshape(-1, channels)


@pytest.mark.parametrize("rate, level", [(48000, -18), (44100, -20), (8000, -1)])
def test_the_sound_is_the_documented_formula(rate, level):
    samples = sound(rate, 16, f"duration=3000000000 level={level}")
    assert len(samples) == 3 * rate and np.abs(samples).max() < 1
    time = np.arange(rate) / rate
    pip = np.sin(np.pi / 2 * np.clip(np.minimum(time, 0.08 - time) / 0.005, 0, 1)) ** 2
    for second in range(3):
        word = second << 7 | -2 * level
        # The remainder of a division, with the first eight bits inverted.
        crc = (word ^ 0xFF << 7) << 8
        for bit in range(22, 7, -1):
            crc ^= (crc >> bit & 1) * 0x12F << bit - 8
        ticks = np.zeros(rate, complex)
        for tick, bit in enumerate(f"{word << 8 | crc:023b}"):
            away = time - 0.1 - 0.04 * tick
            hann = np.where(abs(away) < 0.008, np.cos(np.pi * away / 0.016) ** 2, 0)
            ticks += hann * np.exp(2j * np.pi * (2400, 3200)[int(bit)] * away) / 16
        for channel, hz in enumerate(TONES):
            tone = (np.sin(2 * np.pi * hz * time) + np.sin(4 * np.pi * hz * time) / 8) / np.hypot(1, 1 / 8)
            share = 0 if channel == 3 else pip
            wave = (1 - share) * tone + share * np.sin(2000 * np.pi * time) + (ticks.imag if channel % 2 else ticks.real)
            assert np.abs(samples[second * rate :][:rate, channel] - wave * 10 ** (level / 20)).max() < 1e-9


@pytest.mark.parametrize("encoder", ["opusenc ! opusdec", "audioconvert ! vorbisenc ! vorbisdec"])
def test_the_sound_is_stereo_wherever_it_may_be(tmp_path, encoder):
    sound = f"testcardaudiosrc duration=1200000000 ! {encoder}"
    assert judge(tmp_path, Card(seconds=1.2).video(), sound)["audio-channels"] == 2


def test_the_sound_is_at_line_up_level():
    samples = sound(48000, 2)
    assert 10 * np.log10(2 * np.mean(samples**2, axis=0)) == pytest.approx([-18, -18], abs=0.05)
    assert 20 * np.log10(np.abs(samples).max()) < -17.2


def test_a_recording_of_version_1_still_passes(tmp_path):
    video, audio = tmp_path / "stored.y4m", tmp_path / "stored.wav"
    ffmpeg(f"-i {STORED} {video} {audio}")
    summary = judge(
        tmp_path,
        f"filesrc location={video} ! y4mdec ! capssetter caps=video/x-raw,colorimetry=bt709",
        f"filesrc location={audio} ! wavparse",
    )
    assert summary["source-format"] == "640x360p25, 16:9, 10-bit 4:2:2, BT.709, limited range"
    assert summary["diagnoses"] == [] and summary["identified"] == 30 and abs(summary["av-offset"]) < 0.1
    assert {"truncated", "wrong-matrix", "audio-level", "soft", "chroma-shifted"} <= set(summary["checked"])


def test_any_number_of_threads_draws_the_same_card():
    card = Card(720, 486, "30000/1001", "bottom", seconds=0.2)
    one, *more = (output(card.video(f"n-threads={count}")) for count in (1, 0, 5))
    assert one.size > 0 and all(np.array_equal(one, other) for other in more)
