// A composite capture: a .tbc file and its metadata.
#pragma once

#include <memory>

#include "cli/drive/elements.h"
#include "cli/media/input.h"

namespace testsignal::cli {

// Takes those of the settings that are tbcsrc's.
std::unique_ptr<Input> open_capture(const std::string& path, const Settings& settings);

}  // namespace testsignal::cli
