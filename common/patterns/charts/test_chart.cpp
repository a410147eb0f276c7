#include "common/patterns/charts/test_chart.h"

#include "common/draw/cairo_painter.h"
#include "common/patterns/charts/rp27_2.h"
#include "common/patterns/charts/rp32.h"
#include "common/patterns/charts/te179.h"
#include "common/patterns/ieee205_calibration.h"
#include "common/patterns/size_limit.h"

namespace testsignal {
namespace {

// In square pixels. Below this, legible lettering no longer fits between the shapes.
constexpr double kMinWidth = 320;
constexpr double kMinHeight = 240;

void require_room(const Format& format) {
  const double pixel_aspect = format.pixel_aspect.value();
  require_size(format, "this chart", kMinWidth * std::max(1.0, 1 / pixel_aspect),
               kMinHeight * std::max(1.0, pixel_aspect));
  require_size(format, "a chart of that height", format.height / pixel_aspect, format.height);
}

}  // namespace

void paint_test_chart(const TestChart& chart, const Frame& frame) {
  const Format& format = frame.format;
  if (chart.chart != Chart::ieee205_calibration) require_room(format);
  switch (chart.chart) {
    case Chart::rp27_2:
      return paint_drawing(rp27_drawing(format, chart.label), frame);
    case Chart::rp32:
      return paint_drawing(rp32_drawing(format, chart.label), frame);
    case Chart::rp38_1:
      return paint_drawing(rp38_drawing(format, chart.grating, chart.label), frame);
    case Chart::te179:
      return paint_drawing(te179_drawing(format, chart.label), frame);
    case Chart::ieee205_calibration:
      return paint_ieee205_calibration(frame, chart.sample_rate_hz, chart.label);
  }
}

}  // namespace testsignal
