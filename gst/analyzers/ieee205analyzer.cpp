// ieee205analyzer: luminance levels in IRE, through the filters of IEEE 205.
//
//   gst-launch-1.0 -m videotestsrc num-buffers=30 ! ieee205analyzer interval=1000000000 ! fakesink
//   gst-launch-1.0 -m rp10src num-buffers=1 ! compositeenc !
//       ieee205analyzer signal=composite ! fakesink

#include "common/composite/meter/composite_meter.h"
#include "gst/analyzers/level_properties.h"
#include "gst/base/analyzer.h"
#include "gst/composite/signal_caps.h"

namespace testsignal {
namespace {

constexpr Field kFields[] = {
    {"white-peak", Hold::highest},
    {"black-peak", Hold::lowest},
    {"average", Hold::mean},
    {"area-above", Hold::highest},
    {"area-below", Hold::highest},
    {"area-at-white", Hold::highest},
    {"area-at-black", Hold::highest},
    {"sync-found", Hold::lowest},
    {"sync", Hold::mean},
    {"setup", Hold::mean},
    {"burst", Hold::mean},
    {"composite", Hold::highest},
    {"monochrome", Hold::highest},
    {"blanking", Hold::mean},
    {"hum", Hold::highest},
    {"noise", Hold::mean},
    {"lines", Hold::highest},
    {"white", Hold::mean},
};

Record record_of(const Levels& levels) {
  Record values;
  values.set("white-peak", levels.white_peak);
  values.set("black-peak", levels.black_peak);
  values.set("average", levels.average);
  values.set("area-above", levels.area_above);
  values.set("area-below", levels.area_below);
  values.set("area-at-white", levels.area_at_white);
  values.set("area-at-black", levels.area_at_black);
  return values;
}

Record record_of(const CompositeLevels& levels) {
  Record values = record_of(levels.picture);
  values.set("sync-found", levels.has_sync);
  values.set("sync", levels.sync);
  values.set("setup", levels.setup);
  values.set("burst", levels.burst);
  values.set("composite", levels.composite);
  values.set("monochrome", levels.monochrome);
  values.set("blanking", levels.blanking);
  values.set("hum", levels.hum);
  values.set("noise", levels.noise);
  values.set("lines", static_cast<uint32_t>(levels.lines));
  values.set("white", levels.white);
  return values;
}

class LevelAnalyzer : public Analyzer {
 public:
  static constexpr const char* kTypeName = "GstIeee205Analyzer";
  explicit LevelAnalyzer(GstElement* element) : Analyzer(element, {"ieee205", kFields}) {}

  static void class_init(GstElementClass* klass) {
    Analyzer::class_init(klass);
    describe(klass, "IEEE 205 level analyzer", "Filter/Analyzer/Video",
             "Measures luminance levels in IRE and checks them against limits");
    Properties properties(klass, &LevelAnalyzer::settings_);
    declare_level_properties(properties);
    declare_composite_properties(properties);
  }

 private:
  void set_format(const Format& format) override {
    meter_.emplace(format);
    signal_.emplace(format);
  }

  Reading measure(const Frame& frame, GstBuffer* /*buffer*/) override {
    CompositeSettings settings = settings_.get();
    follow_caps(element(), settings);
    if (settings.signal == SignalKind::composite) {
      signal_->read(frame, settings);
      const CompositeLevels levels = composite_meter_.measure(*signal_, settings);
      return {record_of(levels), levels.violation};
    }
    const Levels levels = meter_->measure(frame, settings);
    return {record_of(levels), violation_of(levels, settings)};
  }

  Locked<CompositeSettings> settings_;
  std::optional<LevelMeter> meter_;
  std::optional<CompositeSignal> signal_;
  CompositeMeter composite_meter_;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(ieee205analyzer, testsignal::LevelAnalyzer)
