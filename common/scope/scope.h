// The waveform monitor of IEEE 205 5.2: a frame goes in, and the instrument's screen comes out.
#pragma once

#include "common/composite/meter/composite_meter.h"
#include "common/scope/face.h"
#include "common/scope/waveform/composite_feed.h"
#include "common/scope/waveform/trace.h"

namespace testsignal {

class Scope {
 public:
  explicit Scope(const Format& format) : reader_(format), meter_(format), composite_(format) {}

  // Paints every pixel of `screen`. `clock` is the time to show. Throws Error for settings that
  // cannot be followed.
  void paint(const Frame& frame, const ScopeSettings& settings, const std::string& clock,
             const Screen& screen);
  // The next frame does not follow the last one.
  void restart();

 private:
  void measure(const Frame& frame, const ScopeSettings& settings, const Tally& traced);
  void follow(const FaceSpec& spec);
  void paint_traces(const ScopeSignal& signal, const ScopeSettings& settings, TraceTally* tally,
                    const Screen& screen);

  LumaReader reader_;
  LevelMeter meter_;
  CompositeSignal composite_;
  CompositeMeter composite_meter_;
  CompositeFeed feed_;
  CompositeLevels levels_;

  FaceSpec spec_;
  Layout layout_;
  std::vector<uint32_t> face_;
  // For each row of the plot, the first row of the face that is alike there. The few that differ
  // stay in the cache.
  std::vector<const uint32_t*> plot_rows_;
  Typesetter typesetter_;
  std::array<Trace, 2> traces_;
};

}  // namespace testsignal
