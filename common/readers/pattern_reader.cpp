#include "common/readers/pattern_reader.h"

namespace testsignal {

Finding PatternReader::read(const Frame& frame, const PatternSettings& settings) {
  const Plane luma = luma_->read(frame);
  if (settings.pattern == Pattern::rp32) return steadiness_.read(luma, frame.format, settings);
  restart();
  if (settings.pattern == Pattern::zone_plate) {
    return read_zone_plate(luma, frame.format.scan != Scan::progressive, settings);
  }
  if (settings.pattern == Pattern::rp10) {
    return read_rp10(luma, frame.format, settings.sample_rate_hz, settings, settings);
  }

  // The others are light at their edges, and are laid out from them.
  const Rect area = inside_box(luma);
  if (settings.pattern == Pattern::te179) return read_te179(frame, luma, area, settings);
  Format format = frame.format;
  format.width = area.width;
  format.height = area.height;
  return settings.pattern == Pattern::rp133
             ? read_rp133(luma.part(area), format, settings, settings)
             : read_rp38(luma.part(area), format, settings);
}

}  // namespace testsignal
