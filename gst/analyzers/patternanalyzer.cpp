// patternanalyzer: reads a test signal back, and says what the chain did to it.
//
//   gst-launch-1.0 -m smptezoneplate num-buffers=1 ! videoscale ! video/x-raw,width=1280,height=720
//       ! patternanalyzer pattern=zoneplate ! fakesink

#include "common/readers/pattern_reader.h"
#include "gst/analyzers/pattern_fields.h"
#include "gst/base/analyzer.h"

namespace testsignal {
namespace {

class PatternAnalyzer : public Analyzer {
 public:
  static constexpr const char* kTypeName = "GstPatternAnalyzer";
  explicit PatternAnalyzer(GstElement* element)
      : Analyzer(element,
                 {.message = "pattern", .fields = kPatternFields, .needs_both_fields = true}) {}

  static void class_init(GstElementClass* klass) {
    Analyzer::class_init(klass);
    describe(klass, "Test pattern analyzer", "Filter/Analyzer/Video",
             "Reads a test pattern back and checks what the chain did to it");
    constexpr double kNoLimit = 1000;
    using S = PatternSettings;
    Properties(klass, &PatternAnalyzer::settings_)
        .choice(
            &S::pattern, "pattern", "The pattern to look for", "GstPatternAnalyzerPattern",
            {{Pattern::zone_plate, "zoneplate", "Zone plate: response and aliasing"},
             {Pattern::rp10, "rp10", "SMPTE RP 10: linearity, multiburst, pulse and bar"},
             {Pattern::rp133, "rp133", "SMPTE RP 133: levels, gamma and resolution"},
             {Pattern::rp38_1, "rp38-1", "SMPTE RP 38.1: geometric distortion"},
             {Pattern::rp32, "rp32", "SMPTE RP 32: jump and weave"},
             {Pattern::te179, "te179", "TE179: colour registration"},
             {Pattern::bars, "bars", "Anyone's colour bars: levels, matrix, hue and saturation"}})
        .number(&S::sample_rate_hz, "sample-rate", kSampleRateBlurb, 0, kMaxSampleRate)
        .number(&S::threads, "n-threads", kThreadsBlurb, 0, kMaxThreads)
        .number(&S::min_bandwidth, "min-bandwidth",
                "zoneplate: the lowest -3 dB point, as a fraction of the lower of the source's and "
                "the picture's Nyquist frequencies",
                0, 1)
        .number(&S::max_aliasing_db, "max-aliasing", "zoneplate: the most aliasing, in dB", -60, 60)
        .number(&S::max_peaking_db, "max-peaking",
                "zoneplate: the highest rise of the response, in dB", 0, 60)
        .number(&S::max_level_error, "max-level-error",
                "rp10, rp133, bars: how far black, white or a grey step may be off, in per cent", 0,
                kNoLimit)
        .number(&S::max_nonlinearity, "max-nonlinearity",
                "rp10: how much the staircase's steps may differ, in per cent, beyond two codes", 0,
                kNoLimit)
        .number(&S::max_multiburst_error_db, "max-multiburst-error",
                "rp10: how far a burst may be from its level, in dB", 0, 60)
        .number(&S::max_pulse_error, "max-pulse-error",
                "rp10: how far pulse-to-bar may be from 100 per cent", 0, kNoLimit)
        .number(&S::max_tilt, "max-tilt", "rp10: the most tilt, in per cent", 0, kNoLimit)
        .number(&S::max_overshoot, "max-overshoot", "rp10: the most overshoot, in per cent", 0,
                kNoLimit)
        .number(&S::max_gamma_error, "max-gamma-error", "rp133, bars: how far gamma may be from 1",
                0, 10)
        .number(&S::min_modulation, "min-modulation",
                "rp133: the least that may be left of any high-contrast bars, in per cent", 0, 100)
        .flag(&S::allow_scaling, "allow-scaling",
              "rp133: pass a picture that was rescaled or filtered")
        .flag(&S::invert, "invert", "rp133: expect the inverted pattern")
        .number(&S::max_distortion, "max-distortion",
                "rp38-1: how far a ring may be out of place, in per cent of the height", 0, 100)
        .number(&S::max_jump, "max-jump",
                "rp32: the most vertical movement, in per cent of the height", 0, 100)
        .number(&S::max_weave, "max-weave",
                "rp32: the most sideways movement, in per cent of the width", 0, 100)
        .number(&S::max_misregistration, "max-misregistration",
                "te179: how far red or blue may lie from green, in per cent of the height", 0, 100)
        .number(&S::max_cast, "max-cast",
                "How far the (Cb, Cr) of a grey may be from neutral, in per cent", 0, kNoLimit)
        .number(&S::max_saturation_error, "max-saturation-error",
                "bars: how far saturation may be from 100 per cent", 0, kNoLimit)
        .number(&S::max_hue_error, "max-hue-error", "bars: how far hue may be turned, in degrees",
                0, 180)
        .number(&S::max_colour_error, "max-color-error",
                "bars: how far a wrong matrix may move R', G' or B', in per cent", 0, kNoLimit)
        .number(&S::max_chroma_delay, "max-chroma-delay",
                "bars: how far chroma may lie from luma, in pixels, beyond what the bars leave in "
                "doubt",
                0, kNoLimit);
  }

 private:
  void set_format(const Format& format) override { reader_.set_format(format); }
  void restart() override { reader_.restart(); }

  Reading measure(const Frame& frame, GstBuffer* /*buffer*/) override {
    const Finding finding = reader_.read(frame, settings_.get());
    Record values;
    values.set("found", finding.found);
    values.set_all(finding.values);
    return {values, finding.violation};
  }

  Locked<PatternSettings> settings_;
  PatternReader reader_;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(patternanalyzer, testsignal::PatternAnalyzer)
