// The plain forms of the loops in phosphor.cpp.

#include <algorithm>
#include <cmath>
#include <vector>

#include "common/scope/phosphor.h"

namespace testsignal {
namespace {

// A logarithm that is exact at the powers of two and straight between them.
float doublings(float value) {
  int exponent = 0;
  const float mantissa = std::frexp(value, &exponent);
  return static_cast<float>(exponent) - 2 + 2 * mantissa;
}

}  // namespace

CodeRange charge_cells_reference(std::span<const CodeRow> rows, const RowPlace* places,
                                 const BeamPass& pass, uint16_t* cells) {
  const Deflection& beam = pass.deflection;
  const auto cell = [&](double code, int shift) {
    const double y = beam.y_at_zero + code * beam.y_per_code + shift;
    return static_cast<int>(
        std::clamp(y + kHiddenCells + 0.5, 0.0, beam.height + 2.0 * kHiddenCells - 1));
  };
  CodeRange range;
  for (size_t r = 0; r < rows.size(); ++r) {
    std::vector<float> line(rows[r].size);
    for (int x = 0; x < rows[r].size; ++x) line[x] = static_cast<float>(rows[r][x]);
    pass.filter.apply(line);
    const auto at = [&](const SpanEdge& edge) {
      return std::lerp(line[edge.sample], line[std::max(edge.sample - 1, 0)], edge.before);
    };
    for (size_t i = 0; i + 1 < pass.edges.size(); ++i) {
      auto [low, high] = std::minmax({at(pass.edges[i]), at(pass.edges[i + 1])});
      for (int x = pass.edges[i].sample; x < pass.edges[i + 1].sample; ++x) {
        low = std::min(low, line[x]);
        high = std::max(high, line[x]);
      }
      range.add({low, high});
      const int begin = cell(high, -beam.spot);
      const int end = cell(low, beam.spot) + 1;
      const int share = places[r].times * pass.shares[end - begin - 1];
      uint16_t* column = cells + places[r].start + i * pass.cells_per_span;
      column[begin] += share;
      column[end] -= share;
    }
  }
  return range;
}

void glow_from_cells_reference(const uint16_t* const* columns, const float* gains, int height,
                               uint8_t* glow, int stride) {
  std::vector<float> own(height + 2 * kHiddenCells);
  for (int x = 0; x < kPhosphorBatch; ++x) {
    uint16_t held = 0;
    for (size_t i = 0; i < own.size(); ++i) {
      held += columns[x][i];
      const float rise = kGlowPerDoubling * doublings(1 + static_cast<float>(held) * gains[x]);
      own[i] = held == 0 ? 0 : std::min(kFaintestGlow + rise, 255.0F);
    }
    for (int y = 0; y < height; ++y) {
      const float* here = &own[y + kHiddenCells];
      glow[y * stride + x] =
          static_cast<uint8_t>(std::max({here[0], kHalo * here[-1], kHalo * here[1]}));
    }
  }
}

void add_light_reference(const uint8_t* glow, Tint tint, const uint32_t* under, uint32_t* pixels,
                         int count) {
  for (int x = 0; x < count; ++x) {
    const uint32_t linear = glow[x];
    const uint32_t hot = linear * linear * linear >> 16;
    uint32_t pixel = 0;
    for (int shift = 0; shift < 32; shift += 8) {
      const auto byte = [&](uint32_t colour) { return colour >> shift & 0xff; };
      const uint32_t lit = (linear * byte(tint.linear) + hot * byte(tint.hot)) >> 8;
      pixel |= std::min(byte(under[x]) + lit, 255U) << shift;
    }
    pixels[x] = pixel;
  }
}

}  // namespace testsignal
