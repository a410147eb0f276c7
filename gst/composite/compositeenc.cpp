// compositeenc: a picture as an NTSC or PAL signal, one whole line in each row.
//
//   gst-launch-1.0 videotestsrc num-buffers=30 ! compositeenc standard=ntsc setup=7.5 !
//       videoconvert ! autovideosink

#include <utility>

#include "common/composite/encoder.h"
#include "gst/base/frame_converter.h"
#include "gst/base/properties.h"
#include "gst/base/stream/times.h"
#include "gst/composite/encoder_caps.h"

namespace testsignal {
namespace {

class CompositeEnc : public FrameConverter {
 public:
  static constexpr const char* kTypeName = "GstCompositeEnc";

  // A frame dropped for being late would leave a hole in the signal.
  explicit CompositeEnc(GstElement* element) : FrameConverter(element) {
    gst_base_transform_set_qos_enabled(base(), FALSE);
  }

  static void class_init(GstElementClass* klass) {
    FrameConverter::class_init(klass);
    describe(klass, "Composite video encoder", "Filter/Converter/Video",
             "Turns a picture into NTSC or PAL, sampled at four times the subcarrier");
    add_pad(klass, GST_PAD_SRC, composite_caps(kNtsc) + "; " + composite_caps(kPal));
    Properties(klass, &CompositeEnc::settings_)
        .choice(&EncoderSettings::standard, "standard", "The signal to make",
                "GstCompositeStandard",
                {{Standard::ntsc, "ntsc", "525 lines of 910 samples"},
                 {Standard::pal, "pal", "625 lines of 1135 samples"}})
        .number(&EncoderSettings::setup, "setup", kSetupBlurb, 0, kMaxSetup)
        .flag(&EncoderSettings::burst, "burst", "Put the colour burst on the back porch")
        .flag(&EncoderSettings::chroma, "chroma", "Add the picture's colour")
        .flag(&EncoderSettings::vits, "vits", "Insert the test lines of ITU-T J.63 or NTC-7")
        .number(&EncoderSettings::blanking_code, "blanking-code",
                "The code of 0 IRE (0 = 15360 for NTSC, 16384 for PAL)", 0, G_MAXUINT16)
        .number(&EncoderSettings::white_code, "white-code",
                "The code of 100 IRE (0 = 51200 for NTSC, 54016 for PAL)", 0, G_MAXUINT16);

    GST_BASE_TRANSFORM_CLASS(klass)->sink_event = [](GstBaseTransform* trans, GstEvent* event) {
      if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT) of<CompositeEnc>(trans).next_frame_.reset();
      return class_of<GstBaseTransformClass>(parent_type())->sink_event(trans, event);
    };
  }

 private:
  void property_changed(const GParamSpec* property) override {
    if (!g_str_equal(property->name, "standard")) return;
    gst_base_transform_reconfigure_src(base());
    gst_base_transform_reconfigure_sink(base());
  }

  CapsPtr possible_caps(GstPad* pad) const override {
    const Raster& raster = raster_for(settings_.get().standard, {});
    const std::string caps = GST_PAD_IS_SRC(pad) ? composite_caps(raster) : picture_caps(raster);
    return CapsPtr(gst_caps_from_string(caps.c_str()));
  }

  void set_caps(const VideoCaps& in, const VideoCaps& out) override {
    encoder_.emplace(in.format, raster_for(Standard::automatic, out.format));
  }

  void stop() override {
    encoder_.reset();
    next_frame_.reset();
    warned_ = false;
  }

  // Frames follow each other in the colour sequence. After a seek, the stream time tells where.
  int place_in_sequence(const GstBuffer* buffer, Fraction rate) {
    constexpr int kLongest = kPal.colour_frames;
    const GstSegment& segment = base()->segment;
    const GstClockTime time = stream_time(segment, GST_BUFFER_PTS(buffer));
    if ((!next_frame_ || segment.rate < 0) && GST_CLOCK_TIME_IS_VALID(time)) {
      next_frame_ =
          gst_util_uint64_scale_round(time, rate.numerator, GST_SECOND * rate.denominator) %
          kLongest;
    }
    const int frame = next_frame_.value_or(0);
    next_frame_ = (frame + 1) % kLongest;
    return frame;
  }

  void convert(const Frame& picture, GstBuffer* buffer, const Frame& signal) override {
    const int place = place_in_sequence(buffer, picture.format.frame_rate);
    const bool fitted = encoder_->encode(picture, settings_.get(), place, signal);
    if (!fitted && !std::exchange(warned_, true)) {
      gst_element_message_full(
          element(), GST_MESSAGE_WARNING, GST_STREAM_ERROR, GST_STREAM_ERROR_ENCODE,
          g_strdup("the signal's peaks are clipped at 16 bits: a lower white-code makes room"),
          nullptr, __FILE__, GST_FUNCTION, __LINE__);
    }
  }

  Locked<EncoderSettings> settings_;

  // The streaming thread's.
  std::optional<CompositeEncoder> encoder_;
  std::optional<int> next_frame_;
  bool warned_ = false;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(compositeenc, testsignal::CompositeEnc)
