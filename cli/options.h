// The command line.
#pragma once

#include <optional>

#include "cli/drive/elements.h"

namespace testsignal::cli {

struct Options {
  enum class Action { make, check, trial, help, version };

  Action action = Action::help;
  std::string file;                  // To make, or to check.
  std::vector<std::string> command;  // To try.
  std::string signal;
  std::optional<double> seconds;
  Settings settings;
  bool force = false;

  // Of making.
  std::string format = "1080p25";
  std::string aspect;
  std::string field_order;
  std::string colorimetry;
  std::string pixels;
  std::string codec;
  std::string timecode;
  int channels = 2;

  // Of checking.
  std::string limits = "broadcast";
  std::vector<std::string> allow;
  bool json = false;
  std::string html;
  std::string junit;
  std::string readings;
  std::string keep;
};

// Throws Error.
Options parse_options(const std::vector<std::string>& words);
extern const char* const kHelp;

}  // namespace testsignal::cli
