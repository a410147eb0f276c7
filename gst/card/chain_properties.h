// chainanalyzer's settings.
#pragma once

#include <set>

#include "common/card/verdict/limits.h"
#include "common/report/diagnoses.h"
#include "gst/base/reporter.h"

namespace testsignal {

struct ChainSettings {
  LimitPreset preset = LimitPreset::broadcast;
  std::vector<std::pair<double ChainLimits::*, double>> named_limits;  // They win over the preset.
  std::string allow;
  std::set<Fault> allowed;
  bool require_audio = false;
  bool partial = false;
  unsigned threads = 1;

  ChainLimits limits() const;
};

// The part of chainanalyzer that holds them.
class ChainProperties : public Reporter {
 public:
  using Reporter::Reporter;
  static void class_init(GstElementClass* klass);

 protected:
  ChainSettings settings() const { return chain_settings_.get(); }

 private:
  Locked<ChainSettings> chain_settings_;
};

}  // namespace testsignal
