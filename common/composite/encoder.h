// Turns pictures into frames of NTSC or PAL at four times the subcarrier.
#pragma once

#include <optional>

#include "common/composite/blanking.h"
#include "common/composite/encoder_rows.h"
#include "common/composite/picture_lines.h"
#include "common/composite/vits/inserter.h"
#include "common/timecode/vitc/vitc_line.h"

namespace testsignal {

struct EncoderSettings {
  Standard standard = Standard::ntsc;
  double setup = 0;
  bool burst = true;
  bool chroma = true;
  bool vits = false;
  double blanking_code = 0;  // 0 for the raster's.
  double white_code = 0;
};

class CompositeEncoder {
 public:
  CompositeEncoder(const Format& format, const Raster& raster);

  // `signal` is GRAY16_LE of the raster's size, and `frame` its place in the colour sequence.
  // Returns whether the picture fitted into 16 bits. Throws Error for codes that leave no room.
  bool encode(const Frame& picture, const EncoderSettings& settings, int frame,
              const Frame& signal);

 private:
  void calibrate(const EncoderSettings& settings);
  void write_burst(const Subcarrier& subcarrier, uint16_t* line) const;
  void write_blanking(const EncoderSettings& settings, int line, const Gate& picture,
                      const Frame& signal) const;
  bool write_picture(const Frame& picture, const EncoderSettings& settings, const Frame& signal);
  void write_vitc(const Frame& picture, const Frame& signal);
  bool write_test_lines(const Frame& signal) const;
  Modulation luma_of(int line, const Gate& gate, double setup) const;

  Format format_;
  const Raster& raster_;
  PictureWindow window_;
  std::optional<PictureLines> picture_;
  LumaReader luma_;
  VitcLineReader vitc_;
  std::vector<Subcarrier> sequence_;         // Of every line in the colour sequence.
  std::span<const Subcarrier> subcarriers_;  // Of this frame's lines.
  Calibration calibration_{};
  std::vector<uint16_t> sync_;
  Gate burst_, whole_line_, first_half_, second_half_;
  std::vector<InsertedLine> test_lines_;
  std::vector<float> sine_, cosine_;  // Of the subcarrier's angle since 0H, at each sample.
};

}  // namespace testsignal
