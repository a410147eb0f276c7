// rp10src: the SMPTE RP 10 alignment signal: staircases, multiburst, window and T pulses.
//
//   gst-launch-1.0 rp10src ! video/x-raw,width=720,height=486 ! videoconvert ! autovideosink

#include "common/patterns/rp10.h"
#include "gst/base/video_source.h"
#include "gst/composite/encoder_caps.h"

namespace testsignal {
namespace {

class Rp10Source : public VideoSource {
 public:
  static constexpr const char* kTypeName = "GstRp10Src";
  using VideoSource::VideoSource;

  static void class_init(GstElementClass* klass) {
    VideoSource::class_init(klass);
    describe(klass, "SMPTE RP 10 signal", "Source/Video",
             "Makes the SMPTE RP 10 alignment signal: staircases, multiburst, window and T pulses");
    Properties(klass, &Rp10Source::settings_)
        .number(&Rp10::setup, "setup", kSetupBlurb, 0, kMaxSetup)
        .number(&Rp10::sample_rate_hz, "sample-rate", kSampleRateBlurb, 0, kMaxSampleRate);
  }

 private:
  CapsPtr preferred_caps(CapsPtr allowed) const override {
    return deepest_for_encoder(std::move(allowed));
  }
  void draw(const Frame& frame, long double) override { paint_rp10(settings_.get(), frame); }

  Locked<Rp10> settings_;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(rp10src, testsignal::Rp10Source)
