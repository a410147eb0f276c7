// colorbarsrc: colour bars, PLUGE and the SDI checkfield, with every code exact.
//
//   gst-launch-1.0 colorbarsrc label="STUDIO 2" ! videoconvert ! autovideosink
//   gst-launch-1.0 colorbarsrc pattern=bt2111 num-buffers=1 !
//       video/x-raw,format=I422_10LE,colorimetry=bt2100-pq ! filesink location=pq.yuv

#include "common/patterns/bars/colour_bars.h"
#include "gst/base/video_source.h"

namespace testsignal {
namespace {

template <auto Member>
auto& rp219(ColourBars& bars) {
  return bars.rp219.*Member;
}

constexpr const char* kCheckfieldFormats =
    "format={ v210, UYVP, I422_10LE, I422_10BE, Y210, NV16_10LE32, A422_10LE, A422_10BE }";
// Converters leave R'G'B' of limited range as it is, and screens then take it for full range.
constexpr const char* kSubBlackFormats =
    "format={ I422_10LE, v210, P010_10LE, I420_10LE, Y444_10LE, I420, NV12, UYVY, YUY2, Y444 }";

// Where downstream names the colorimetries that it takes, an HDR one is chosen among them.
CapsPtr without_sdr(CapsPtr allowed) {
  if (!gst_structure_has_field(gst_caps_get_structure(allowed.get(), 0), "colorimetry")) {
    return allowed;
  }
  return narrow_if_possible(std::move(allowed), "colorimetry={ bt2100-hlg, bt2100-pq }");
}

class ColourBarSource : public VideoSource {
 public:
  static constexpr const char* kTypeName = "GstColorBarSrc";

  explicit ColourBarSource(GstElement* element) : VideoSource(element) {
    g_signal_connect(element, "notify::pattern", G_CALLBACK(negotiate_again), nullptr);
  }

  static void class_init(GstElementClass* klass) {
    VideoSource::class_init(klass);
    describe(klass, "Colour bars", "Source/Video",
             "Makes SMPTE, EBU and HDR colour bars, PLUGE and the SDI checkfield");
    Properties(klass, &ColourBarSource::settings_)
        .choice(&ColourBars::pattern, "pattern", "The signal to make", "GstColorBarSrcPattern",
                {{BarsPattern::rp219, "rp219", "SMPTE RP 219 bars"},
                 {BarsPattern::eg1, "eg1", "SMPTE EG 1 bars"},
                 {BarsPattern::ebu_75, "ebu-75", "EBU bars, 100/0/75/0"},
                 {BarsPattern::ebu_100, "ebu-100", "EBU bars, 100/0/100/0"},
                 {BarsPattern::bt2111, "bt2111", "ITU-R BT.2111 bars, HLG or PQ by the caps"},
                 {BarsPattern::pluge, "pluge", "ITU-R BT.814 PLUGE"},
                 {BarsPattern::checkfield, "checkfield", "SMPTE RP 198 checkfield, 10-bit 4:2:2"}})
        .string(&ColourBars::label, "label",
                "A line of text to letter over any pattern but the checkfield")
        .choice(rp219<&Rp219Options::patch>, "rp219-patch", "The patch under RP 219's white bar",
                "GstColorBarSrcRp219Patch",
                {{Rp219Patch::white_75, "white-75", "75 % white"},
                 {Rp219Patch::white_100, "white-100", "100 % white"},
                 {Rp219Patch::plus_i, "plus-i", "+I"},
                 {Rp219Patch::minus_i, "minus-i", "-I, with +Q below it"}})
        .number(rp219<&Rp219Options::upper_grey>, "rp219-upper-gray",
                "The panels beside RP 219's bars, in per cent", 0, 100)
        .number(rp219<&Rp219Options::lower_grey>, "rp219-lower-gray",
                "The panels in RP 219's bottom corners, in per cent", 0, 100)
        .flag(rp219<&Rp219Options::sub_black>, "rp219-sub-black",
              "Add RP 219's valley down to the lowest code")
        .flag(rp219<&Rp219Options::super_white>, "rp219-super-white",
              "Add RP 219's peak up to the highest code");
  }

 private:
  static void negotiate_again(GstElement* element) {
    gst_pad_mark_reconfigure(GST_BASE_SRC_PAD(element));
  }

  CapsPtr preferred_caps(CapsPtr allowed) const override {
    pattern_ = settings_.get().pattern;
    if (pattern_ == BarsPattern::checkfield) {
      return narrow_if_possible(std::move(allowed), kCheckfieldFormats);
    }
    if (pattern_ == BarsPattern::bt2111) allowed = without_sdr(std::move(allowed));
    if (pattern_ == BarsPattern::bt2111 || pattern_ == BarsPattern::pluge) {
      allowed = narrow_if_possible(std::move(allowed), kSubBlackFormats);
    }
    return allowed;
  }

  std::string preferred_colorimetry(const Format& chosen) const override {
    const GstVideoColorimetry standard = standard_colorimetry(pattern_, *chosen.layout);
    return CharsPtr(gst_video_colorimetry_to_string(&standard)).get();
  }

  bool is_still() const override { return pattern_ != BarsPattern::checkfield; }

  void draw(const Frame& frame, long double seconds) override {
    ColourBars bars = settings_.get();
    bars.pattern = pattern_;
    const bool odd_frame = std::llround(seconds * frame.format.frame_rate.value()) % 2 != 0;
    paint_colour_bars(bars, frame, odd_frame);
  }

  Locked<ColourBars> settings_;
  // The streaming thread's: the pattern that the caps were chosen for.
  mutable BarsPattern pattern_ = BarsPattern::rp219;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(colorbarsrc, testsignal::ColourBarSource)
