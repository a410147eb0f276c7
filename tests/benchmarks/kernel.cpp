// The zone plate's inner loops over a 1080p plane of two bytes a pixel: bench-kernel WAY TIMES

#include <hwy/aligned_allocator.h>

#include <cstdlib>
#include <string_view>
#include <vector>

#include "common/patterns/zone_plate/wave_rows.h"
#include "common/video/packing.h"
#include "kernel_orc.h"

int main(int argc, char** argv) {
  if (argc != 3) return EXIT_FAILURE;
  constexpr int kWidth = 1920;
  constexpr int kHeight = 1080;
  const std::string_view way = argv[1];
  const auto plane = hwy::AllocateAligned<uint16_t>(size_t{kWidth} * kHeight);
  const auto floats = hwy::AllocateAligned<float>(size_t{2} * kWidth);
  std::fill_n(floats.get(), 2 * kWidth, 0.5F);
  const std::vector<int16_t> words(size_t{2} * kWidth, 16384);
  const std::vector<uint8_t> bytes(kWidth, 2);
  for (long turn = std::strtol(argv[2], nullptr, 10); turn > 0; --turn) {
    for (int y = 0; y < kHeight; ++y) {
      uint16_t* row = &plane[y * kWidth];
      if (way == "highway") {
        testsignal::separable_row({&floats[0], &floats[kWidth]}, {}, 300, 200, 502,
                                  {nullptr, row, kWidth});
      } else if (way == "orc-float") {
        bench_separable_row(row, &floats[0], &floats[kWidth], 300, 200, 502.5F, kWidth);
      } else if (way == "highway-pairs") {
        testsignal::pack_grey_pairs(bytes.data(), false, reinterpret_cast<uint8_t*>(row), kWidth);
      } else if (way == "orc-pairs") {
        bench_pack_pairs(reinterpret_cast<uint8_t*>(row), bytes.data(), kWidth);
      } else {
        bench_separable_row_fixed(row, &words[0], &words[kWidth], 19200, 12800, 16080, kWidth);
      }
    }
  }
  return plane[0] == (way.ends_with("pairs") ? 0x280 : 752) ? EXIT_SUCCESS : EXIT_FAILURE;
}
