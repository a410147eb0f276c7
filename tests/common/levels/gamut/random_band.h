// Input for the kernels that take a Band.
#pragma once

#include "common/levels/gamut/band.h"
#include "tests/support/kernel.h"
#include "tests/support/picture.h"

namespace testsignal::test {

inline std::string random_band_caps(Trial& trial) {
  const char* format = trial.pick({"I420", "I420_10LE", "v210", "NV12", "Y444_12LE", "Y444", "RGB",
                                   "GBR_10LE", "GRAY8", "GRAY16_LE", "AYUV64"});
  const std::string site = trial.pick({"mpeg2", "jpeg", "cosited"});
  const std::string scan = trial.pick({"progressive", "interleaved"});
  // Now and then wider than the kernels take at a time.
  const int width = trial.size(1, trial.value<int>(0, 7) == 0 ? 2200 : 150, 1920);
  return video_caps(format, width, trial.size(1, 20, kBandRows),
                    "chroma-site=" + site + ",interlace-mode=" + scan);
}

// The first band of a picture of noise. A calm one has specks, which no tile may overlook.
struct RandomBand {
  RandomBand(Trial& trial, Smoothing smoothing)
      : picture(random_band_caps(trial)),
        decoding(picture.frame(), smoothing),
        reader(picture.frame().format) {
    const Format& format = picture.frame().format;
    const double noise = trial.pick({0.3, 0.02, 0.0});
    picture.fill([&](int, int) {
      const double spread = trial.value<int>(0, 400) == 0 ? 0.5 : noise;
      Codes codes{};
      for (int i = 0; i < (format.is_grey() ? 1 : 3); ++i) {
        const double top = (1 << format.depth(i)) - 1;
        codes[i] = trial.value<int>(top * (0.5 - spread), top * (0.5 + spread));
      }
      return codes;
    });
    band = &reader.read(picture.frame(), decoding, 0);
  }
  size_t pixels() const { return static_cast<size_t>(band->width) * band->rows; }

  Picture picture;
  Decoding decoding;
  BandReader reader;
  const Band* band;
};

}  // namespace testsignal::test
