#include "common/composite/resampler.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#include "common/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/composite/resampler.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace testsignal::HWY_NAMESPACE {
namespace {

#if HWY_TARGET == HWY_SCALAR

void resample(const Resampler& resampler, const Resampler::Rows& in, Resampler::Rows& out) {
  resampler.apply_reference(in, out);
}

#else

namespace hn = hwy::HWY_NAMESPACE;

constexpr int kBlock = Resampler::kBlock;
constexpr int kTaps = Resampler::kTaps;
constexpr int kRows = Resampler::kRows;

using Tag = hn::CappedTag<float, kBlock * kTaps / 2>;
using Floats = hn::Vec<Tag>;

// The sums of the four lanes in each 128 bits of a, b, c and d, side by side in those 128 bits.
HWY_INLINE Floats sums_of_fours(Floats a, Floats b, Floats c, Floats d) {
  const auto fold = [](auto tag, Floats one, Floats other) HWY_ATTR {
    const auto x = hn::BitCast(tag, one);
    const auto y = hn::BitCast(tag, other);
    return hn::Add(hn::BitCast(Tag(), hn::InterleaveLower(tag, x, y)),
                   hn::BitCast(Tag(), hn::InterleaveUpper(tag, x, y)));
  };
  return fold(hn::Repartition<uint64_t, Tag>(), fold(Tag(), a, b), fold(Tag(), c, d));
}

// Each 128 bits of a vector work on one output. Two vectors share the inputs that are fetched.
HWY_FLATTEN void resample(const Resampler& resampler, const Resampler::Rows& in,
                          Resampler::Rows& out) {
  constexpr Tag tag;
  constexpr hn::Half<Tag> half;
  constexpr int kLanes = hn::MaxLanes(tag);
  constexpr bool kWholeBlock = 2 * kLanes == kBlock * kTaps;
  int32_t places[kLanes];
  for (int i = 0; i < kLanes; ++i) places[i] = i % (kLanes / 4) * 4 + i / (kLanes / 4);
  const auto in_order = hn::SetTableIndices(tag, places);
  const float* from[kRows];
  float* to[kRows];
  for (int row = 0; row < kRows; ++row) from[row] = in[row].data(), to[row] = out[row].data();

  const Resampler::Weights* weights = resampler.table().weights.data();
  size_t x = 0;
  for (const Resampler::Block& block : resampler.table().blocks) {
    for (int lane = 0; lane < kBlock * kTaps; lane += 2 * kLanes, x += kLanes / 2) {
      Floats left[kRows];
      Floats right[kRows];
      HWY_UNROLL(6)
      for (int row = 0; row < kRows; ++row) left[row] = right[row] = hn::Zero(tag);
      ptrdiff_t group = 0;
      const auto add_until = [&](int end, bool to_left, bool to_right) HWY_ATTR {
        for (; group < end; ++group) {
          const Floats left_weights = hn::Load(tag, weights[group].lanes + lane);
          const Floats right_weights = hn::Load(tag, weights[group].lanes + lane + kLanes);
          HWY_UNROLL(6)
          for (int row = 0; row < kRows; ++row) {
            const Floats samples = hn::LoadDup128(tag, from[row] + (block.first + group * kTaps));
            if (to_left) left[row] = hn::MulAdd(samples, left_weights, left[row]);
            if (to_right) right[row] = hn::MulAdd(samples, right_weights, right[row]);
          }
        }
      };
      if (kWholeBlock) {
        add_until(block.right_start, true, false);
        add_until(block.left_end, true, true);
        add_until(block.groups, false, true);
      } else {
        const bool in_left_half = 2 * lane < kBlock * kTaps;
        group = in_left_half ? 0 : block.right_start;
        add_until(in_left_half ? block.left_end : block.groups, true, true);
      }
      HWY_UNROLL(3)
      for (int row = 0; row < kRows; row += 2) {
        const Floats sums = hn::TableLookupLanes(
            sums_of_fours(left[row], right[row], left[row + 1], right[row + 1]), in_order);
        hn::StoreU(hn::LowerHalf(half, sums), half, to[row] + x);
        hn::StoreU(hn::UpperHalf(half, sums), half, to[row + 1] + x);
      }
    }
    weights += block.groups;
  }
}

#endif

}  // namespace
}  // namespace testsignal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace testsignal {
namespace {

// A sinc under a Blackman window. `x` counts its zero crossings.
double kernel(double x, int lobes) {
  using std::numbers::pi;
  if (x == 0) return 1;
  if (std::abs(x) >= lobes || x == std::round(x)) return 0;
  const double angle = pi * x / lobes;
  return std::sin(pi * x) / (pi * x) * (0.42 + 0.5 * std::cos(angle) + 0.08 * std::cos(2 * angle));
}

}  // namespace

HWY_EXPORT(resample);

Resampler::Resampler(const Resampling& shape) {
  const bool copies =
      shape.step == 1 && shape.cutoff == 0.5 && shape.origin == std::round(shape.origin);
  const double reach = copies ? 0 : shape.lobes / (2 * shape.cutoff);
  const auto position = [&](int output) { return shape.origin + output * shape.step; };
  const auto first_tap = [&](int output) {
    return static_cast<int>(std::ceil(position(output) - reach));
  };
  const auto last_tap = [&](int output) {
    return static_cast<int>(std::floor(position(output) + reach));
  };
  const auto inside = [&](int input) { return std::clamp(input, 0, shape.inputs - 1); };

  for (int start = 0; start < shape.outputs; start += kBlock) {
    const int last = inside(last_tap(start + kBlock - 1));
    const int groups = (last - inside(first_tap(start))) / kTaps + 1;
    const int count = groups * kTaps;
    const int first = std::clamp(first_tap(start), 0, std::max(0, shape.inputs - count));
    const int middle = start + kBlock / 2;
    table_.blocks.push_back({.first = first,
                             .right_start = (inside(first_tap(middle)) - first) / kTaps,
                             .left_end = (inside(last_tap(middle - 1)) - first) / kTaps + 1,
                             .groups = groups});
    inputs_read_ = std::max(inputs_read_, first + count);
    table_.weights.resize(table_.weights.size() + groups);
    const std::span weights = std::span(table_.weights).last(groups);
    for (int lane = 0; lane < kBlock; ++lane) {
      const int output = start + lane;
      std::vector<double> taps(count);
      double sum = 0;
      for (int input = first_tap(output); input <= last_tap(output); ++input) {
        const double weight = kernel((input - position(output)) * 2 * shape.cutoff, shape.lobes);
        taps[inside(input) - first] += weight;
        sum += weight;
      }
      for (int i = 0; i < count; ++i) {
        weights[i / kTaps].lanes[lane * kTaps + i % kTaps] = static_cast<float>(taps[i] / sum);
      }
    }
  }
}

void Resampler::apply(const Rows& in, Rows& out) const {
  if (std::ssize(in[0]) >= inputs_read_) return HWY_DYNAMIC_DISPATCH(resample)(*this, in, out);
  Rows padded = in;
  for (std::vector<float>& row : padded) row.resize(inputs_read_);
  HWY_DYNAMIC_DISPATCH(resample)(*this, padded, out);
}

void Resampler::apply_reference(const Rows& in, Rows& out) const {
  for (int row = 0; row < kRows; ++row) {
    const Weights* weights = table_.weights.data();
    float* next = out[row].data();
    for (const Block& block : table_.blocks) {
      const int count = std::min(block.groups * kTaps, static_cast<int>(in[row].size()));
      for (int lane = 0; lane < kBlock; ++lane) {
        double sum = 0;
        for (int i = 0; i < count; ++i) {
          sum += in[row][block.first + i] * weights[i / kTaps].lanes[lane * kTaps + i % kTaps];
        }
        *next++ = static_cast<float>(sum);
      }
      weights += block.groups;
    }
  }
}

}  // namespace testsignal
#endif
