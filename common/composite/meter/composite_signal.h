// A frame or field of composite video as lines in IRE, with DC restored.
#pragma once

#include "common/composite/meter/composite_settings.h"
#include "common/composite/meter/sync_separator.h"

namespace testsignal {

// Positions count samples through the rows: row * width + column.
class CompositeSignal {
 public:
  explicit CompositeSignal(const Format& format) : reader_(format) {}

  // Copies the picture and finds its lines. Throws Error for settings that contradict each other
  // and for a picture that is too large. The rest describes the last picture read.
  void read(const Frame& frame, const CompositeSettings& settings);

  bool has_sync() const { return has_sync_; }
  // Without sync there is one for each row, starting at its first sample.
  std::span<const CompositeLine> lines() const { return lines_; }
  const Raster& raster() const { return *raster_; }
  double sample_rate_hz() const { return sample_rate_hz_; }
  double samples_per_line() const { return sample_rate_hz_ / raster_->line_hz(); }
  // A time after 0H at which the lines hold nothing but noise: on the tip, or else on the porch.
  double quiet_us() const { return quiet_us_; }
  // The sample nearest to a time after the line's 0H.
  int position(const CompositeLine& line, double us) const;
  const SampleStream& stream() const { return stream_; }

  // The calibration, in the codes of stream() and CompositeLine.
  double blanking_code() const { return blanking_code_; }
  double codes_per_ire() const { return codes_per_ire_; }
  // The code of 0 IRE in a line: its own blanking level if DC is restored.
  double zero_code(const CompositeLine& line) const;
  // Fills `ire` from position `first` on.
  void read_ire(const CompositeLine& line, int first, std::span<float> ire) const;

  // Whether `field`, `first_line`, `last_line`, `top` and `bottom` select the line. With both line
  // numbers set, that is any whole line with sync between them; otherwise only a picture line.
  bool is_selected(const CompositeLine& line) const;

 private:
  void calibrate(const Format& format);

  LumaReader reader_;
  SampleStream stream_;
  CompositeSettings settings_;
  const Raster* raster_ = &kNtsc;
  double sample_rate_hz_ = 0;
  double blanking_code_ = 0;
  double codes_per_ire_ = 1;
  double quiet_us_ = 0;
  bool has_sync_ = false;
  std::vector<CompositeLine> lines_;
};

}  // namespace testsignal
