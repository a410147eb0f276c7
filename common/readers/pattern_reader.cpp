#include "common/readers/pattern_reader.h"

#include <utility>

#include "common/error.h"
#include "common/readers/colour/neutrality.h"
#include "common/readers/swapped_lines.h"

namespace testsignal {
namespace {

// For the patterns that are not symmetrical.
template <class Read>
Finding read_any_way_up(const Plane& picture, const Read& read) {
  Finding finding = read(picture);
  if (finding.found) return finding;
  for (const auto& [plane, how] : {std::pair{picture.upside_down(), "upside down"},
                                   {picture.mirrored(), "mirrored"},
                                   {picture.mirrored().upside_down(), "turned by 180 degrees"}}) {
    Finding flipped = read(plane);
    if (!flipped.found) continue;
    flipped.violate(Fault::flipped, text("the picture is %s", how));
    return flipped;
  }
  return finding;
}

}  // namespace

void PatternReader::set_format(const Format& format) {
  tools_.emplace(format);
  frames_ = 0;
}

void PatternReader::restart() {
  steadiness_ = {};
  frames_ = 0;
}

Finding PatternReader::read(const Frame& frame, const PatternSettings& settings) {
  if (!tools_) throw Error(Error::Cause::format, "A frame came before its format");
  if (settings.pattern != Pattern::rp32) steadiness_ = {};
  Finding finding = settings.pattern == Pattern::bars ? tools_->bars.read(frame, settings, settings)
                                                      : read_grey(frame, *tools_, settings);
  finding.diagnoses.write(finding.values);
  return finding;
}

Finding PatternReader::read_grey(const Frame& frame, Tools& tools,
                                 const PatternSettings& settings) {
  // A search for marks costs more than most readers. It is made now and then, and when the verdict
  // changes.
  constexpr uint64_t kSearchEvery = 32;
  LumaPlane& luma = tools.luma;
  MarkFinder& marks = tools.marks;
  luma.read(frame, settings.threads);
  const bool search_first = frames_++ % kSearchEvery == 0;
  bool marked = marks.hide_marks(frame, luma, search_first);
  const Rp32Reader before = steadiness_;
  Finding finding = read_fields(frame, luma, settings);
  if (!search_first && !finding.diagnoses.empty() && finding.diagnoses.names() != last_names_) {
    luma.read(frame, settings.threads);
    const bool was_marked = std::exchange(marked, marks.hide_marks(frame, luma, true));
    if (marked || was_marked) {
      steadiness_ = before;
      finding = read_fields(frame, luma, settings);
    }
  }
  last_names_ = finding.diagnoses.names();

  if (marked && !finding.found) {
    finding.violation +=
        text(", and timecode covers %.1f %% of the picture", luma.hidden_percent());
  }
  if (!finding.found) return finding;
  if (marked) finding.values.set("covered", luma.hidden_percent());
  check_neutrality(frame, luma.plane(), inside_box(luma.plane()), settings.max_cast, finding);
  if (settings.pattern == Pattern::rp133) finding.values.set("faults", finding.sentences);
  return finding;
}

// Lines that were swapped in pairs look like many other faults, so they are put back.
Finding PatternReader::read_fields(const Frame& frame, LumaPlane& luma,
                                   const PatternSettings& settings) {
  const Rp32Reader before = steadiness_;
  Finding finding = read_pattern(frame, luma.plane(), settings);
  const bool plate = settings.pattern == Pattern::zone_plate;
  if (plate && finding.diagnoses.empty()) return finding;
  // A plate's finest rings are smoother when they are swapped.
  const int skipped = plate ? frame.format.height / 6 * 2 : 0;
  const auto first = first_swapped_row(
      luma.plane().part({0, skipped, frame.format.width, frame.format.height - 2 * skipped}));
  if (!first) return finding;

  const Rp32Reader after = std::exchange(steadiness_, before);
  luma.swap_rows(*first);
  Finding restored = read_pattern(frame, luma.plane(), settings);
  luma.swap_rows(*first);
  const bool better = !finding.found || restored.sentences < finding.sentences + (plate ? 0 : 1);
  if (!restored.found || !better) {
    steadiness_ = after;
    return finding;
  }
  // A response is that of the picture as it came.
  if (plate && finding.found) restored.values = finding.values;
  restored.violate(Fault::field_order,
                   "the lines are swapped in pairs: each field lies on the other's");
  return restored;
}

Finding PatternReader::read_pattern(const Frame& frame, const Plane& luma,
                                    const PatternSettings& settings) {
  if (settings.pattern == Pattern::rp32) return steadiness_.read(luma, frame.format, settings);
  if (settings.pattern == Pattern::zone_plate) return read_zone_plate(luma, frame.format, settings);
  if (settings.pattern == Pattern::rp10) {
    return read_any_way_up(luma, [&](const Plane& picture) {
      return read_rp10(picture, frame.format, settings.sample_rate_hz, settings, settings);
    });
  }

  // The others are light at their edges, and are laid out from them.
  const Rect area = inside_box(luma);
  if (settings.pattern == Pattern::te179) return read_te179(frame, luma, area, settings);
  Format format = frame.format;
  format.width = area.width;
  format.height = area.height;
  if (settings.pattern == Pattern::rp38_1) return read_rp38(luma.part(area), format, settings);
  return read_any_way_up(luma.part(area), [&](const Plane& picture) {
    return read_rp133(picture, format, settings, settings);
  });
}

}  // namespace testsignal
