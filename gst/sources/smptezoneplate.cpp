// smptezoneplate: a zone plate with all ten coefficients, computed at the output's depth.
//
//   gst-launch-1.0 smptezoneplate pattern=circular kt=1 ! videoconvert ! autovideosink

#include "common/patterns/zone_plate/zone_plate.h"
#include "gst/base/video_source.h"

namespace testsignal {
namespace {

struct Coefficient {
  double ZoneCoefficients::*member;
  const char* name;
  const char* blurb;
};

constexpr Coefficient kCoefficients[] = {
    {&ZoneCoefficients::kphi, "kphi", "Phase at the origin, in degrees"},
    {&ZoneCoefficients::kx, "kx", "Horizontal frequency at the origin, in cycles per width"},
    {&ZoneCoefficients::ky, "ky", "Vertical frequency at the origin, in cycles per height"},
    {&ZoneCoefficients::kt, "kt", "Motion, in cycles per second"},
    {&ZoneCoefficients::kxt, "kxt", "Rise of the horizontal frequency per second"},
    {&ZoneCoefficients::kyt, "kyt", "Rise of the vertical frequency per second"},
    {&ZoneCoefficients::kxy, "kxy", "Rise of the horizontal frequency over one height"},
    {&ZoneCoefficients::kx2, "kx2", "Rise of the horizontal frequency over one width"},
    {&ZoneCoefficients::ky2, "ky2", "Rise of the vertical frequency over one height"},
    {&ZoneCoefficients::kt2, "kt2", "Rise of the motion's frequency per second"},
};

class ZonePlateSource : public VideoSource {
 public:
  static constexpr const char* kTypeName = "GstSmpteZonePlate";
  using VideoSource::VideoSource;

  static void class_init(GstElementClass* klass) {
    VideoSource::class_init(klass);
    describe(klass, "Zone plate", "Source/Video",
             "Makes still and moving zone plates and frequency sweeps");
    Properties properties(klass, &ZonePlateSource::settings_);
    properties.choice(
        &ZonePlate::pattern, "pattern", "The plate that the coefficients are added to",
        "GstSmpteZonePlatePattern",
        {{ZonePattern::circular, "circular", "Round rings, Nyquist at the left and right edges"},
         {ZonePattern::elliptical, "elliptical", "Rings that reach Nyquist at all four edges"},
         {ZonePattern::h_sweep, "h-sweep", "From 0 at the left edge to Nyquist at the right"},
         {ZonePattern::v_sweep, "v-sweep", "From 0 at the top edge to Nyquist at the bottom"},
         {ZonePattern::hyperbolic_diagonal, "hyperbolic-diagonal",
          "Hyperbolas about the diagonals"},
         {ZonePattern::hyperbolic_vertical, "hyperbolic-vertical", "Hyperbolas about the axes"},
         {ZonePattern::custom, "custom", "The coefficients alone"}});
    for (const auto& [member, name, blurb] : kCoefficients) {
      properties.number(member, name, blurb, -kMaxZoneCoefficient, kMaxZoneCoefficient)
          .controllable();
    }
    properties
        .choice(&ZonePlate::units, "units", "The width and height that the coefficients refer to",
                "GstSmpteZonePlateUnits",
                {{ZoneUnits::picture, "picture", "The picture's"},
                 {ZoneUnits::raster_625, "raster-625", "A whole line of 64 µs, and 625 lines"},
                 {ZoneUnits::raster_525, "raster-525", "A whole line of 63.6 µs, and 525 lines"}})
        .number(&ZonePlate::offset, "offset", "The wave's middle level, in per cent", -100, 200)
        .controllable()
        .number(&ZonePlate::amplitude, "amplitude", "The wave's peak above its middle, in per cent",
                -200, 200)
        .controllable()
        .choice(
            &ZonePlate::waveform, "waveform", "The wave's shape", "GstSmpteZonePlateWaveform",
            {{Waveform::sine, "sine", "Sine wave"}, {Waveform::square, "square", "Square wave"}})
        .number(&ZonePlate::gamma, "gamma",
                "The display gamma to correct for, so that its light is the wave (1 = none)", 0.1,
                10)
        .controllable()
        .choice(&ZonePlate::component, "component", "The component that carries the wave",
                "GstSmpteZonePlateComponent",
                {{ZoneComponent::luma, "luma", "Luma, with neutral chroma"},
                 {ZoneComponent::cb, "cb", "Cb, on 50 % luma"},
                 {ZoneComponent::cr, "cr", "Cr, on 50 % luma"}})
        .number(&ZonePlate::threads, "n-threads", kThreadsBlurb, 0, kMaxThreads);
  }

 private:
  void draw(const Frame& frame, long double seconds) override {
    painter_.paint(settings_.get(), frame, seconds);
  }
  bool is_still() const override { return !settings_.get().moves(); }

  Locked<ZonePlate> settings_;
  ZonePlatePainter painter_;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(smptezoneplate, testsignal::ZonePlateSource)
