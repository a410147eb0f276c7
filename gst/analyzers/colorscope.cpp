// colorscope: a vectorscope, and parades of R'G'B' and Y'CbCr, as a video stream.
//
//   gst-launch-1.0 colorbarsrc ! colorscope ! videoconvert ! autovideosink

#include "common/scope/colour/colour_scope.h"
#include "gst/analyzers/screen_filter.h"
#include "gst/base/properties.h"

namespace testsignal {
namespace {

class ColourMonitor : public ScreenFilter {
 public:
  static constexpr const char* kTypeName = "GstColorScope";
  using ScreenFilter::ScreenFilter;

  static void class_init(GstElementClass* klass) {
    using Settings = ColourScopeSettings;
    ScreenFilter::class_init(klass);
    describe(klass, "Colour scope", "Filter/Analyzer/Visualization/Video",
             "Draws a vectorscope, or a parade of R'G'B' or Y'CbCr");
    Properties(klass, &ColourMonitor::settings_)
        .choice(&Settings::view, "display", "What the screen shows", "GstColorScopeDisplay",
                {{ColourView::vector, "vector", "Cb against Cr, with targets for colour bars"},
                 {ColourView::rgb_parade, "rgb-parade", "R', G' and B' side by side"},
                 {ColourView::ycbcr_parade, "ycbcr-parade", "Y', Cb and Cr side by side"}})
        .number(&Settings::gain, "gain", "Magnification of Cb and Cr", 1, 20)
        .controllable()
        .number(&Settings::intensity, "intensity", "The brightness of the trace", 0.01, 100)
        .controllable()
        .flag(&Settings::readings, "readings",
              "Show the limits and the readings of EBU R 103 with a parade")
        .number(&Settings::max_area, "max-area",
                "Per cent of the picture that may lie outside the limits", 0, 100)
        .string(&Settings::label, "label", "Text to show, such as the source's name");
  }

 private:
  void set_format(const Format& format) override { scope_.emplace(format); }
  void stop() override { scope_.reset(); }

  void paint(const Frame& frame, const Moment& moment, const Screen& screen) override {
    scope_->paint(frame, settings_.get(), moment.clock, screen);
  }

  Locked<ColourScopeSettings> settings_;
  std::optional<ColourScope> scope_;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(colorscope, testsignal::ColourMonitor)
