// testchartsrc: camera and film test charts, and the calibration signals of IEEE 205.
//
//   gst-launch-1.0 testchartsrc chart=rp38-1 grating=over ! videoconvert ! autovideosink

#include "common/patterns/charts/test_chart.h"
#include "gst/base/video_source.h"

namespace testsignal {
namespace {

class TestChartSource : public VideoSource {
 public:
  static constexpr const char* kTypeName = "GstTestChartSrc";
  using VideoSource::VideoSource;

  static void class_init(GstElementClass* klass) {
    VideoSource::class_init(klass);
    describe(klass, "Test charts", "Source/Video",
             "Makes charts for registration, linearity and steadiness, and calibration signals");
    Properties(klass, &TestChartSource::settings_)
        .choice(&TestChart::chart, "chart", "The chart to draw", "GstTestChartSrcChart",
                {{Chart::rp27_2, "rp27-2", "SMPTE RP 27.2 registration grid"},
                 {Chart::rp32, "rp32", "SMPTE RP 32 steadiness and registration target"},
                 {Chart::rp38_1, "rp38-1", "SMPTE RP 38.1 linearity rings"},
                 {Chart::te179, "te179", "TE179 V marks for colour registration"},
                 {Chart::ieee205_calibration, "ieee205-calibration",
                  "IEEE 205 square wave, 2T pulse, T step and subcarriers"}})
        .string(&TestChart::label, "label", "A line of text to letter on the chart")
        .choice(&TestChart::grating, "grating", "The electronic grating of chart=rp38-1",
                "GstTestChartSrcGrating",
                {{Grating::off, "off", "The chart alone"},
                 {Grating::over, "over", "The grating over the chart"},
                 {Grating::alone, "alone", "The grating on black"}})
        .number(&TestChart::sample_rate_hz, "sample-rate", kSampleRateBlurb, 0, kMaxSampleRate);
  }

 private:
  void draw(const Frame& frame, long double) override { paint_test_chart(settings_.get(), frame); }

  Locked<TestChart> settings_;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(testchartsrc, testsignal::TestChartSource)
