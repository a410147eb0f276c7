// Grey rows into packed formats, and components out. Most need byte shuffles, which ORC does not
// have, and its pairs are slower: see ./dev bench kernel.
#pragma once

#include <cstdint>

namespace testsignal {

// The rows of codes need room for this many more than `count`, read or written to no effect.
constexpr int kPackingSlack = 32;

constexpr int v210_line_bytes(int pixels) { return (pixels + 5) / 6 * 16; }
constexpr int uyvp_line_bytes(int pixels) { return (pixels + 1) / 2 * 5; }

// Each code with a byte of neutral chroma, as in YUY2 and UYVY. It needs no slack.
void pack_grey_pairs(const uint8_t* codes, bool luma_first, uint8_t* line, int count);
void pack_grey_v210(const uint16_t* codes, uint8_t* line, int count);
void pack_grey_uyvp(const uint16_t* codes, uint8_t* line, int count);
void pack_grey_rgb24(const uint8_t* codes, uint8_t* line, int count);
void unpack_luma_v210(const uint8_t* line, uint16_t* codes, int count);
void unpack_luma_uyvp(const uint8_t* line, uint16_t* codes, int count);
// `count` samples of Cb (1) or Cr (2), one for each pair of pixels.
void unpack_chroma_v210(const uint8_t* line, int component, uint16_t* codes, int count);
void unpack_chroma_uyvp(const uint8_t* line, int component, uint16_t* codes, int count);

}  // namespace testsignal
