// The signals that the command knows by name.
#pragma once

#include <span>

#include "cli/drive/elements.h"

namespace testsignal::cli {

struct Signal {
  const char* name;
  const char* picture_source;  // Null for sound alone.
  const char* choice;          // The source's property that picks it, if it has several.
  const char* value;
  const char* reader;  // What `check` calls it: patternanalyzer's pattern, where that reads it.
  const char* sound_source = nullptr;
};

// Throws Error, with the names that there are.
const Signal& signal_named(const std::string& name);

}  // namespace testsignal::cli
