// A vectorscope and two parades: a frame goes in, and the instrument's screen comes out.
#pragma once

#include "common/scope/colour/parade.h"
#include "common/scope/colour/vector_trace.h"

namespace testsignal {

class ColourScope {
 public:
  explicit ColourScope(const Format& format) : rows_(format), meter_(format) {}

  // Paints every pixel of `screen`. `clock` is the time to show.
  void paint(const Frame& frame, const ColourScopeSettings& settings, const std::string& clock,
             const Screen& screen);

 private:
  // All that the face depends on, within one format.
  struct Spec {
    int width = 0;
    int height = 0;
    ColourDisplay display;
    std::string input;
    bool operator==(const Spec&) const = default;
  };

  void follow(const Spec& spec, const Format& format);
  void paint_readings(const Frame& frame, double max_area, const Screen& screen);
  Screen face() { return {face_.data(), spec_.width, spec_.width, spec_.height}; }

  ComponentRows rows_;
  GamutMeter meter_;

  Spec spec_;
  Layout layout_;
  VectorPlane plane_;
  std::vector<uint32_t> face_;
  Typesetter typesetter_;
  VectorTrace vectors_;
  Trace trace_;
};

}  // namespace testsignal
