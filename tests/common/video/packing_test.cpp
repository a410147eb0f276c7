// The packers against the formats' definitions.

#include "common/video/packing.h"

#include "rivals_orc.h"
#include "tests/support/kernel.h"

using namespace testsignal;
using namespace testsignal::test;

namespace {

// Both formats hold Cb, Y', Cr, Y' and so on. The last pixel fills its group.
int sample_at(const std::vector<uint16_t>& luma, int width, size_t index) {
  return index % 2 == 0 ? 512 : luma[std::min<size_t>(index / 2, width - 1)];
}

// v210 has three samples in each little-endian word of 32 bits.
void pack_v210(const std::vector<uint16_t>& luma, int width, std::vector<uint8_t>& line) {
  for (size_t at = 0; at < line.size(); at += 4) {
    uint32_t word = 0;
    for (size_t i = 0; i < 3; ++i) word |= sample_at(luma, width, at / 4 * 3 + i) << 10 * i;
    for (size_t i = 0; i < 4; ++i) line[at + i] = word >> 8 * i;
  }
}

// UYVP has four samples in five bytes, the highest bit first.
void pack_uyvp(const std::vector<uint16_t>& luma, int width, std::vector<uint8_t>& line) {
  for (size_t at = 0; at < line.size(); at += 5) {
    uint64_t bits = 0;
    for (size_t i = 0; i < 4; ++i) bits = bits << 10 | sample_at(luma, width, at / 5 * 4 + i);
    for (size_t i = 0; i < 5; ++i) line[at + i] = bits >> 8 * (4 - i);
  }
}

struct TenBitRow {
  TenBitRow(Trial& trial, int (*line_bytes)(int))
      : width(trial.size(1, 400, 1920)),
        luma(trial.values<uint16_t>(width + kPackingSlack, 0, 1023)),
        line(line_bytes(width)) {}
  int width;
  std::vector<uint16_t> luma;
  std::vector<uint8_t> line;
};

template <class Kernel, class Plain>
void try_packing(Trial& trial, TenBitRow row, Kernel kernel, Plain plain) {
  // The bytes after the line must stay as they are.
  std::vector<uint8_t> fast(row.line.size() + 64, 7);
  trial.run(
      row.width, [&] { kernel(row.luma.data(), fast.data(), row.width); },
      [&] { plain(row.luma, row.width, row.line); });
  row.line.resize(fast.size(), 7);
  CHECK_ALL_NEAR(fast, row.line, 0);
}

// Its reference is the packing that it undoes.
template <class Kernel, class Plain>
void try_unpacking(Trial& trial, TenBitRow row, Kernel kernel, Plain plain) {
  const auto pack = [&] { plain(row.luma, row.width, row.line); };
  pack();
  std::vector<uint16_t> fast(row.luma.size());
  trial.run(
      row.width, [&] { kernel(row.line.data(), fast.data(), row.width); }, pack);
  CHECK_ALL_NEAR(std::span(fast).first(row.width), std::span(row.luma).first(row.width), 0);
}

// `sample(line, i)` is the line's sample i, of whichever component.
template <class Kernel, class Sample>
void try_chroma(Trial& trial, int (*line_bytes)(int), Kernel kernel, Sample sample) {
  const int count = trial.size(1, 200, 960);
  const int component = trial.pick({1, 2});
  const auto line = trial.values<uint8_t>(line_bytes(2 * count), 0, 255);
  std::vector<uint16_t> fast(count + kPackingSlack);
  std::vector<uint16_t> plain(count);
  trial.run(
      count, [&] { kernel(line.data(), component, fast.data(), count); },
      [&] {
        for (int x = 0; x < count; ++x) plain[x] = sample(line.data(), 4 * x + 2 * component - 2);
      });
  CHECK_ALL_NEAR(std::span(fast).first(count), plain, 0);
}

}  // namespace

KERNEL(pack_grey_v210) { try_packing(trial, {trial, v210_line_bytes}, pack_grey_v210, pack_v210); }

KERNEL(pack_grey_uyvp) { try_packing(trial, {trial, uyvp_line_bytes}, pack_grey_uyvp, pack_uyvp); }

KERNEL(unpack_luma_v210) {
  try_unpacking(trial, {trial, v210_line_bytes}, unpack_luma_v210, pack_v210);
}

KERNEL(unpack_luma_uyvp) {
  try_unpacking(trial, {trial, uyvp_line_bytes}, unpack_luma_uyvp, pack_uyvp);
}

KERNEL(unpack_chroma_v210) {
  try_chroma(trial, v210_line_bytes, unpack_chroma_v210, [](const uint8_t* line, int i) {
    return GST_READ_UINT32_LE(line + i / 3 * 4) >> i % 3 * 10 & 1023;
  });
}

KERNEL(unpack_chroma_uyvp) {
  try_chroma(trial, uyvp_line_bytes, unpack_chroma_uyvp, [](const uint8_t* line, int i) {
    const uint8_t* bytes = line + i * 10 / 8;
    return (bytes[0] << 8 | bytes[1]) >> (6 - i * 10 % 8) & 1023;
  });
}

KERNEL(pack_grey_pairs) {
  const int width = trial.size(1, 200, 1920);
  const bool luma_first = trial.pick({false, true});
  const auto luma = trial.values<uint8_t>(width, 0, 255);
  std::vector<uint8_t> fast(2 * width + 64, 128);
  std::vector<uint8_t> plain = fast;
  std::fill_n(fast.begin(), 2 * width, 0);
  trial.rival("ORC", [&] { rival_pack_pairs(fast.data(), luma.data(), width); });
  trial.run(
      width, [&] { pack_grey_pairs(luma.data(), luma_first, fast.data(), width); },
      [&] {
        for (int x = 0; x < width; ++x) plain[2 * x + (luma_first ? 0 : 1)] = luma[x];
      });
  CHECK_ALL_NEAR(fast, plain, 0);
}

KERNEL(pack_grey_rgb24) {
  const int width = trial.size(1, 200, 1920);
  const auto luma = trial.values<uint8_t>(width + kPackingSlack, 0, 255);
  std::vector<uint8_t> fast(3 * width + 64);
  std::vector<uint8_t> plain = fast;
  trial.run(
      width, [&] { pack_grey_rgb24(luma.data(), fast.data(), width); },
      [&] {
        for (int i = 0; i < 3 * width; ++i) plain[i] = luma[i / 3];
      });
  CHECK_ALL_NEAR(fast, plain, 0);
}
