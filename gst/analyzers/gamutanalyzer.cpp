// gamutanalyzer: gamut by EBU R 103, and the light levels of PQ and HLG.
//
//   gst-launch-1.0 -m colorbarsrc pattern=eg1 num-buffers=1 ! gamutanalyzer ! fakesink

#include <utility>

#include "common/levels/gamut/gamut_meter.h"
#include "gst/base/analyzer.h"
#include "gst/base/handles.h"

namespace testsignal {
namespace {

constexpr Field kFields[] = {
    {"area-out", Hold::highest},
    {"rgb-max", Hold::highest},
    {"rgb-min", Hold::lowest},
    {"area-too-high", Hold::highest},
    {"area-too-low", Hold::highest},
    {"area-red", Hold::highest},
    {"area-green", Hold::highest},
    {"area-blue", Hold::highest},
    {"area-luma", Hold::highest},
    {"out-left", Hold::with, "area-out"},
    {"out-top", Hold::with, "area-out"},
    {"out-width", Hold::with, "area-out"},
    {"out-height", Hold::with, "area-out"},
    {"light-max", Hold::highest},
    {"light-average", Hold::mean},
    {"max-cll", Hold::highest},
    {"max-fall", Hold::highest},
};

Record record_of(const Gamut& gamut) {
  Record values;
  values.set("area-out", gamut.area_out);
  values.set("rgb-max", gamut.rgb_max);
  values.set("rgb-min", gamut.rgb_min);
  values.set("area-too-high", gamut.area_above);
  values.set("area-too-low", gamut.area_below);
  values.set("area-red", gamut.signal_areas[0]);
  values.set("area-green", gamut.signal_areas[1]);
  values.set("area-blue", gamut.signal_areas[2]);
  values.set("area-luma", gamut.signal_areas[3]);
  if (gamut.area_out == 0) return values;
  values.set("out-left", static_cast<uint32_t>(gamut.place.left));
  values.set("out-top", static_cast<uint32_t>(gamut.place.top));
  values.set("out-width", static_cast<uint32_t>(gamut.place.width));
  values.set("out-height", static_cast<uint32_t>(gamut.place.height));
  return values;
}

class GamutAnalyzer : public Analyzer {
 public:
  static constexpr const char* kTypeName = "GstGamutAnalyzer";
  explicit GamutAnalyzer(GstElement* element) : Analyzer(element, {"gamut", kFields}) {}

  static void class_init(GstElementClass* klass) {
    Analyzer::class_init(klass);
    describe(klass, "Gamut analyzer", "Filter/Analyzer/Video",
             "Checks gamut by EBU R 103, and measures the light levels of PQ and HLG");
    Properties(klass, &GamutAnalyzer::settings_)
        .number(&GamutSettings::max_area, "max-area",
                "Per cent of the picture that may lie outside the limits", 0, 100)
        .number(&GamutSettings::max_level, "max-level",
                "The highest legal R', G', B' and Y', in per cent", -100, 200)
        .number(&GamutSettings::min_level, "min-level",
                "The lowest legal R', G', B' and Y', in per cent", -100, 200)
        .number(&GamutSettings::left, "left", "Columns to leave out at the left", 0, kMaxSize)
        .number(&GamutSettings::right, "right", "Columns to leave out at the right", 0, kMaxSize)
        .number(&GamutSettings::top, "top", "Rows to leave out at the top", 0, kMaxSize)
        .number(&GamutSettings::bottom, "bottom", "Rows to leave out at the bottom", 0, kMaxSize)
        .number(&GamutSettings::hlg_peak_nits, "hlg-peak",
                "The white of the display that HLG is measured for, in cd/m²", 400, 10000)
        .number(&GamutSettings::threads, "n-threads", kThreadsBlurb, 0, kMaxThreads);
  }

 private:
  void set_format(const Format& format) override { meter_.emplace(format); }

  ContentLight declared_light() const {
    const CapsPtr caps(gst_pad_get_current_caps(GST_BASE_TRANSFORM_SINK_PAD(element())));
    GstVideoContentLightLevel level;
    if (!caps || !gst_video_content_light_level_from_caps(&level, caps.get())) return {};
    return {static_cast<double>(level.max_content_light_level),
            static_cast<double>(level.max_frame_average_light_level)};
  }

  Reading measure(const Frame& frame, GstBuffer* /*buffer*/) override {
    const GamutSettings settings = settings_.get();
    const ContentLight declared = declared_light();
    const Gamut gamut = meter_->gamut(frame, settings);
    Reading reading = {record_of(gamut), violation_of(gamut, settings, frame.format)};
    const std::optional<Light> light = meter_->light(frame, settings, declared);
    if (!light) return reading;

    reading.values.set("light-max", light->max);
    reading.values.set("light-average", light->average);
    const ContentLight before = found_.value_or(ContentLight());
    found_ = {std::max(before.max_cll, light->max), std::max(before.max_fall, light->average)};
    const std::string sentence = violation_of(*light, declared, frame.format);
    if (!sentence.empty()) reading.violation += (reading.violation.empty() ? "" : "; ") + sentence;
    return reading;
  }

  void summarise(Record& summary) override {
    const std::optional<ContentLight> found = std::exchange(found_, std::nullopt);
    if (!found) return;
    summary.set("max-cll", found->max_cll);
    summary.set("max-fall", found->max_fall);
  }

  Locked<GamutSettings> settings_;
  std::optional<GamutMeter> meter_;
  std::optional<ContentLight> found_;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(gamutanalyzer, testsignal::GamutAnalyzer)
