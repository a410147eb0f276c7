// A composite signal as the waveform monitor's: each line triggered on its sync, with DC restored.
#pragma once

#include "common/composite/meter/composite_signal.h"
#include "common/scope/scope_settings.h"

namespace testsignal {

class CompositeFeed {
 public:
  // Where the pictures are single fields, the signal also has the field before. It stays valid
  // until the next call. Throws Error for more lines than kMaxSize.
  ScopeSignal take(const CompositeSignal& input, const Format& format,
                   const ScopeSettings& settings);
  // The next picture does not follow the last one.
  void restart() { latest_.field = -1; }

 private:
  struct Picture {
    ScopeTiming timing;
    int field = -1;  // Or 0 or 1, if it is one field.
    std::vector<ScopeLine> lines;
    std::vector<uint16_t> codes;
  };

  void resample(const CompositeSignal& input, const CompositeLine& line, double start, int factor,
                std::span<uint16_t> codes);

  Picture latest_;
  Picture before_;
  std::vector<float> ire_;
  std::vector<float> between_;
};

}  // namespace testsignal
