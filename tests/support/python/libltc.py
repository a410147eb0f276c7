"""Plain libltc, as a writer and a reader of LTC that we did not make."""

import ctypes
import ctypes.util

import numpy as np
import pytest

TV_525_60, TV_625_50, TV_FILM_24 = 0, 1, 3
FRAME_EXT_BYTES = 1024  # More than an LTCFrameExt.


class Time(ctypes.Structure):
    _fields_ = [("zone", ctypes.c_char * 6)] + [
        (name, ctypes.c_ubyte) for name in "years months days hours mins secs frame".split()
    ]


def library():
    name = ctypes.util.find_library("ltc")
    if not name:
        pytest.skip("libltc is absent")
    ltc = ctypes.CDLL(name)
    ltc.ltc_decoder_create.restype = ltc.ltc_encoder_create.restype = ctypes.c_void_p
    ltc.ltc_frame_get_user_bits.restype = ctypes.c_ulong
    return ltc


def standard(fps):
    return {24: TV_FILM_24, 25: TV_625_50, 30: TV_525_60}[round(fps)]


def spelling(ltc, frame):
    time = Time()
    ltc.ltc_frame_to_time(ctypes.byref(time), frame, 0)
    mark = ";" if frame.raw[1] & 4 else ":"
    return f"{time.hours:02}:{time.mins:02}:{time.secs:02}{mark}{time.frame:02}"


def decode(blocks, samples_per_word):
    """(timecode, user bits, first sample, the word's ten bytes) from blocks of 16-bit samples."""
    ltc = library()
    decoder = ctypes.c_void_p(ltc.ltc_decoder_create(int(samples_per_word), 4096))
    frame = ctypes.create_string_buffer(FRAME_EXT_BYTES)
    words, position = [], 0
    for block in blocks:
        ltc.ltc_decoder_write_s16(
            decoder, block.tobytes(), ctypes.c_size_t(len(block)), ctypes.c_longlong(position)
        )
        position += len(block)
        while ltc.ltc_decoder_read(decoder, frame):
            start = ctypes.c_longlong.from_buffer(frame, 16).value
            user_bits = ltc.ltc_frame_get_user_bits(frame)
            words.append((spelling(ltc, frame), user_bits, start, frame.raw[:10]))
    ltc.ltc_decoder_free(decoder)
    return words


def encode(start, count, fps=25, rate=48000, user_bits=0):
    """Samples that peak at 1, and {first sample: timecode}. Drop frame is as `start` spells it."""
    ltc = library()
    encoder = ctypes.c_void_p(
        ltc.ltc_encoder_create(ctypes.c_double(rate), ctypes.c_double(fps), standard(fps), 0)
    )
    ltc.ltc_encoder_set_volume(encoder, ctypes.c_double(0))
    ltc.ltc_encoder_set_user_bits(encoder, ctypes.c_ulong(user_bits))
    frame = ctypes.create_string_buffer(16)
    ltc.ltc_encoder_get_frame(encoder, frame)
    frame[1] = frame.raw[1] & ~4 | (4 if ";" in start else 0)
    ltc.ltc_encoder_set_frame(encoder, frame)
    time = Time(b"+0000", 0, 0, 0, *map(int, start.replace(";", ":").split(":")))
    ltc.ltc_encoder_set_timecode(encoder, ctypes.byref(time))

    block = ctypes.create_string_buffer(rate)
    wave, words = bytearray(), {}
    for _ in range(count):
        ltc.ltc_encoder_get_frame(encoder, frame)
        words[len(wave)] = spelling(ltc, frame)
        ltc.ltc_encoder_encode_frame(encoder)
        length = ltc.ltc_encoder_copy_buffer(encoder, block)
        wave += block[:length]
        ltc.ltc_encoder_inc_timecode(encoder)
    ltc.ltc_encoder_free(encoder)
    return (np.frombuffer(wave, np.uint8) - 128.0) / 127, words
