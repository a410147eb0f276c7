#include "common/scope/waveform/component_feed.h"

#include "common/composite/raster.h"

namespace testsignal {
namespace {

ScopeCalibration calibration_of(const Scale& scale, double setup) {
  const double blanking = scale.exact_code(percent_from_ire(0, setup));
  // Set-up belongs to the 525-line signal, with its 140 IRE to the volt.
  return {.blanking_code = blanking,
          .codes_per_ire = (scale.exact_code(100) - blanking) / 100,
          .millivolts_per_ire = (setup > 0 ? kNtsc : kPal).white_millivolts / 100};
}

}  // namespace

ScopeSignal component_signal(const Frame& frame, LumaReader& reader,
                             const ScopeSettings& settings) {
  const Format& format = frame.format;
  const auto columns = static_cast<unsigned>(format.width);
  ScopeSignal signal;
  signal.timing.samples = format.width;
  signal.timing.sample_rate_hz = line_sample_rate_hz(format.width, settings.sample_rate_hz);
  signal.calibration = calibration_of(format.scale(), settings.setup);
  signal.scale = reader.scale();
  signal.display_aspect = format.pixel_aspect.value() * format.width / format.height;
  signal.measured_first = static_cast<int>(std::min(settings.left, columns));
  signal.measured_end = static_cast<int>(columns - std::min(settings.right, columns));
  signal.read = [&](int row, int slot) { return reader.row(frame, row, slot); };

  const bool split = format.scan != Scan::progressive || settings.field != FieldChoice::both ||
                     settings.display.time_base.sweep == Sweep::two_fields;
  signal.timing.number_step = split ? 2 : 1;
  signal.lines.reserve(format.height);
  for (int y = 0; y < format.height; ++y) {
    const int field = split ? format.field_of_row(frame.top + y) : 0;
    const int position = signal.timing.field_lines[field]++;
    if (position == 0) signal.timing.first_number[field] = y + 1;
    const bool measured = y >= int64_t{settings.top} &&
                          y < int64_t{format.height} - settings.bottom &&
                          settings.field != (field == 0 ? FieldChoice::second : FieldChoice::first);
    signal.lines.push_back(
        {y, field, position, y + 1, measured, signal.scale.lowest, signal.scale.highest});
  }
  return signal;
}

}  // namespace testsignal
