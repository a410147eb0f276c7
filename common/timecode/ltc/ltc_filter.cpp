#include "common/timecode/ltc/ltc_filter.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "common/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/timecode/ltc/ltc_filter.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace testsignal::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, 8> kFloats;  // So that a mask fits a byte.
constexpr int kLanes = hn::MaxLanes(kFloats);

void slice(const double* sums, LtcBand band, LtcEnvelope& envelope, float* values,
           std::span<LtcChunk> chunks) {
  const int count = static_cast<int>(chunks.size()) * kLtcChunk;
  for (int i = 0; i < count; ++i) values[i] = band.value(sums + i);
  LtcEnvelope levels = envelope;
  for (LtcChunk& chunk : chunks) {
    auto total = hn::Zero(kFloats);
    auto most = hn::Zero(kFloats);
    for (int i = 0; i < kLtcChunk; i += kLanes) {
      const auto size = hn::Abs(hn::LoadU(kFloats, values + i));
      total = hn::Add(total, size);
      most = hn::Max(most, size);
    }
    chunk = {levels.follow(hn::GetLane(hn::SumOfLanes(kFloats, total)),
                           hn::GetLane(hn::MaxOfLanes(kFloats, most))),
             {}};
    for (int slicer = 0; slicer < kLtcSlicers; ++slicer) {
      const auto threshold = hn::Set(kFloats, chunk.thresholds[slicer]);
      const auto bits_above = [&](auto samples) HWY_ATTR {
        uint8_t bits[8];
        hn::StoreMaskBits(kFloats, hn::Gt(samples, threshold), bits);
        return bits[0];
      };
      for (int i = 0; i < kLtcChunk; i += kLanes) {
        const auto samples = hn::LoadU(kFloats, values + i);
        chunk.beyond[slicer][0] |= bits_above(hn::Neg(samples)) << i;
        chunk.beyond[slicer][1] |= bits_above(samples) << i;
      }
    }
    values += kLtcChunk;
  }
  envelope = levels;
}

}  // namespace
}  // namespace testsignal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace testsignal {
namespace {

constexpr double kFollowLongAverages = 4.0 / 3;
constexpr size_t kChunksInMask = 64 / kLtcChunk;

}  // namespace

HWY_EXPORT(slice);

void slice_ltc(const double* sums, LtcBand band, LtcEnvelope& envelope, float* values,
               std::span<LtcChunk> chunks) {
  HWY_DYNAMIC_DISPATCH(slice)(sums, band, envelope, values, chunks);
}

void slice_ltc_reference(const double* sums, LtcBand band, LtcEnvelope& envelope, float* values,
                         std::span<LtcChunk> chunks) {
  for (LtcChunk& chunk : chunks) {
    float total = 0;
    float most = 0;
    for (int i = 0; i < kLtcChunk; ++i) {
      values[i] = band.value(sums++);
      total += std::abs(values[i]);
      most = std::max(most, std::abs(values[i]));
    }
    chunk = {envelope.follow(total, most), {}};
    for (int slicer = 0; slicer < kLtcSlicers; ++slicer) {
      for (int i = 0; i < kLtcChunk; ++i) {
        if (std::abs(values[i]) > chunk.thresholds[slicer])
          chunk.beyond[slicer][values[i] > 0] |= 1 << i;
      }
    }
    values += kLtcChunk;
  }
}

LtcFilter::LtcFilter(double short_length, double long_length, double kept)
    : band_{static_cast<int>(short_length / 2), static_cast<int>(long_length / 2)},
      envelope_{static_cast<float>(1 - std::exp(-kLtcChunk / (kFollowLongAverages * long_length)))},
      recent_(std::bit_ceil(static_cast<size_t>(kept))),
      mask_(std::ssize(recent_) - 1),
      sums_(band_.delay + 1) {}

void LtcFilter::push(std::span<const float> samples) {
  const size_t place = count_ & mask_;
  const auto wrap =
      samples.begin() + std::ssize(samples.first(std::min(samples.size(), recent_.size() - place)));
  std::copy(samples.begin(), wrap, &recent_[place]);
  std::copy(wrap, samples.end(), recent_.begin());
  count_ += std::ssize(samples);

  size_t next = sums_.size();
  double sum = sums_.back();
  sums_.resize(next + samples.size());
  for (const float sample : samples) sums_[next++] = sum += sample;

  chunks_.resize(std::max<ptrdiff_t>(std::ssize(sums_) - 2 * band_.delay - 1, 0) / kLtcChunk);
  const ptrdiff_t count = std::ssize(chunks_) * kLtcChunk;
  values_.front() = values_.back();
  values_.resize(1 + count);
  slice_ltc(sums_.data(), band_, envelope_, values_.data() + 1, chunks_);
  for (int slicer = 0; slicer < kLtcSlicers; ++slicer) find_edges(slicer);
  sliced_ += count;

  // The sums start from 0 again, so that an offset cannot wear their precision away.
  const double base = sums_[count];
  std::transform(sums_.begin() + count, sums_.end(), sums_.begin(),
                 [&](double total) { return total - base; });
  sums_.resize(sums_.size() - count);
}

void LtcFilter::find_edges(int slicer) {
  Edges& edges = edges_.at(slicer);
  edges.positions.clear();
  for (size_t first = 0; first < chunks_.size(); first += kChunksInMask) {
    uint64_t below = 0;
    uint64_t above = 0;
    for (size_t i = 0; i < std::min(kChunksInMask, chunks_.size() - first); ++i) {
      below |= uint64_t{chunks_[first + i].beyond[slicer][0]} << (i * kLtcChunk);
      above |= uint64_t{chunks_[first + i].beyond[slicer][1]} << (i * kLtcChunk);
    }
    if (!edges.has_begun) {
      edges.has_begun = (below | above) != 0;
      edges.last_rising = std::countr_zero(below) < std::countr_zero(above);
    }
    // A carry runs from each sample above the threshold to the next one below it.
    const uint64_t was_high = edges.last_rising;
    const uint64_t high = (((~below + above + was_high) ^ ~below) | above) & ~below;
    edges.last_rising = high >> 63 != 0;
    for (uint64_t turns = high ^ (high << 1 | was_high); turns != 0; turns &= turns - 1) {
      const size_t sample = first * kLtcChunk + std::countr_zero(turns);
      const float value = values_[sample + 1];
      const float beyond = std::abs(value) - chunks_[sample / kLtcChunk].thresholds[slicer];
      const float rise = (value - values_[sample]) * std::copysign(1.0F, value);
      edges.positions.push_back(static_cast<double>(sliced_ + static_cast<int64_t>(sample)) -
                                beyond / std::max(rise, beyond));
    }
  }
}

}  // namespace testsignal
#endif
