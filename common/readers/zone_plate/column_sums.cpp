#include "common/readers/zone_plate/column_sums.h"

#include "common/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/readers/zone_plate/column_sums.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace testsignal::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<float, 8>;
constexpr int kLanes = static_cast<int>(hn::MaxLanes(Tag()));

// Where a row's pixels lie side by side: two vectors of columns at a time. The last pair may
// overlap the one before.
void sum_across(const Plane& plane, int first, int end, const SplitPhasors& weights,
                SplitPhasors& sums) {
  static_assert(2 * kLanes <= Plane::kNarrowestBand);
  const Tag tag;
  for (int next = first; next < end; next += 2 * kLanes) {
    const int x = std::min(next, end - 2 * kLanes);
    auto real_left = hn::Zero(tag);
    auto real_right = real_left;
    auto imaginary_left = real_left;
    auto imaginary_right = real_left;
    for (int y = 0; y < plane.height; ++y) {
      const float* levels = plane.data + y * plane.y_step + x;
      const auto left = hn::LoadU(tag, levels);
      const auto right = hn::LoadU(tag, levels + kLanes);
      const auto real = hn::Set(tag, weights.real[y]);
      const auto imaginary = hn::Set(tag, weights.imaginary[y]);
      real_left = hn::MulAdd(left, real, real_left);
      real_right = hn::MulAdd(right, real, real_right);
      imaginary_left = hn::MulAdd(left, imaginary, imaginary_left);
      imaginary_right = hn::MulAdd(right, imaginary, imaginary_right);
    }
    hn::StoreU(real_left, tag, &sums.real[x]);
    hn::StoreU(real_right, tag, &sums.real[x + kLanes]);
    hn::StoreU(imaginary_left, tag, &sums.imaginary[x]);
    hn::StoreU(imaginary_right, tag, &sums.imaginary[x + kLanes]);
  }
}

// Where a column's do.
void sum_down(const Plane& plane, int first, int end, const SplitPhasors& weights,
              SplitPhasors& sums) {
  const Tag tag;
  for (int x = first; x < end; ++x) {
    const float* levels = plane.data + x * plane.x_step;
    auto real = hn::Zero(tag);
    auto imaginary = real;
    int y = 0;
    for (; y + kLanes <= plane.height; y += kLanes) {
      const auto some = hn::LoadU(tag, levels + y);
      real = hn::MulAdd(some, hn::LoadU(tag, &weights.real[y]), real);
      imaginary = hn::MulAdd(some, hn::LoadU(tag, &weights.imaginary[y]), imaginary);
    }
    float real_sum = hn::GetLane(hn::SumOfLanes(tag, real));
    float imaginary_sum = hn::GetLane(hn::SumOfLanes(tag, imaginary));
    for (; y < plane.height; ++y) {
      real_sum += levels[y] * weights.real[y];
      imaginary_sum += levels[y] * weights.imaginary[y];
    }
    sums.real[x] = real_sum;
    sums.imaginary[x] = imaginary_sum;
  }
}

void sum_any_way(const Plane& plane, const SplitPhasors& weights, SplitPhasors& sums) {
  const bool across = plane.x_step == 1 && plane.width >= 2 * kLanes;
  if (!across && plane.y_step != 1) return sum_columns_reference(plane, weights, sums);
  plane.share_columns([&](int first, int end) {
    (across ? sum_across : sum_down)(plane, first, end, weights, sums);
  });
}

}  // namespace
}  // namespace testsignal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace testsignal {

HWY_EXPORT(sum_any_way);

void sum_columns(const Plane& plane, const SplitPhasors& weights, SplitPhasors& sums) {
  sums.real.resize(plane.width);
  sums.imaginary.resize(plane.width);
  HWY_DYNAMIC_DISPATCH(sum_any_way)(plane, weights, sums);
}

void sum_columns_reference(const Plane& plane, const SplitPhasors& weights, SplitPhasors& sums) {
  sums = {};
  for (int x = 0; x < plane.width; ++x) {
    std::complex<double> sum;
    for (int y = 0; y < plane.height; ++y) sum += weights[y] * double{plane.at(x, y)};
    sums.push_back(sum);
  }
}

}  // namespace testsignal
#endif
