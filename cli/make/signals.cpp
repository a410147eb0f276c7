#include "cli/make/signals.h"

#include "cli/report/wording.h"

namespace testsignal::cli {
namespace {

constexpr Signal kSignals[] = {
    {"card", "testcardsrc", nullptr, nullptr, "card", "testcardaudiosrc"},
    {"bars", "colorbarsrc", "pattern", "rp219", "bars"},
    {"rp219", "colorbarsrc", "pattern", "rp219", "bars"},
    {"eg1", "colorbarsrc", "pattern", "eg1", "bars"},
    {"ebu-75", "colorbarsrc", "pattern", "ebu-75", "bars"},
    {"ebu-100", "colorbarsrc", "pattern", "ebu-100", "bars"},
    {"bt2111", "colorbarsrc", "pattern", "bt2111", "bars"},
    {"pluge", "colorbarsrc", "pattern", "pluge", "programme"},
    {"checkfield", "colorbarsrc", "pattern", "checkfield", "programme"},
    {"zoneplate", "smptezoneplate", "pattern", "elliptical", "zoneplate"},
    {"rp133", "rp133src", nullptr, nullptr, "rp133"},
    {"rp10", "rp10src", nullptr, nullptr, "rp10"},
    {"rp27-2", "testchartsrc", "chart", "rp27-2", "programme"},
    {"rp32", "testchartsrc", "chart", "rp32", "rp32"},
    {"rp38-1", "testchartsrc", "chart", "rp38-1", "rp38-1"},
    {"te179", "testchartsrc", "chart", "te179", "te179"},
    {"calibration", "testchartsrc", "chart", "ieee205-calibration", "programme"},
    {"ltc", nullptr, nullptr, nullptr, "ltc", "ltcsrc"},
};

}  // namespace

const Signal& signal_named(const std::string& name) {
  std::vector<std::string> names;
  for (const Signal& signal : kSignals) {
    if (name == signal.name) return signal;
    names.emplace_back(signal.name);
  }
  throw Error(Error::Cause::settings,
              "there is no signal '" + name + "'; there are " + joined(names));
}

}  // namespace testsignal::cli
