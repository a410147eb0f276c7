// The result of checking one input, and its four forms. docs/command.md describes them.
#pragma once

#include <optional>

#include "cli/report/history.h"
#include "common/report/record.h"

namespace testsignal::cli {

constexpr uint32_t kVerdictVersion = 1;

struct Illustration {
  std::string caption;
  std::string media_type;
  std::string bytes;  // Empty where there is no picture.
};

struct Plot {
  struct Curve {
    std::string name;
    Series series;
  };

  std::string title;
  std::string unit;
  std::string x_title;  // Empty for time.
  std::vector<Curve> curves;
  std::vector<double> limits;  // Drawn as dashed lines.
  double least_span = 1;       // So that noise on a steady reading does not fill the plot.
};

struct Verdict {
  struct Finding {
    std::string name;
    std::string text;            // With the figure and its limit.
    std::string cause;           // To follow "Usual cause: ".
    std::optional<double> time;  // Of the first occurrence, in seconds.
    std::vector<TimeRange> ranges;
    Illustration picture;

    std::string whole_text() const;
  };
  // A line of figures for people to read.
  struct Row {
    std::string title;
    std::string text;
  };
  enum class Outcome { passed, failed, unmeasured };

  std::string input;
  std::string signal;       // "card", "bars", …, or "programme". Empty if nothing was read.
  std::string source;       // The format in which the card was made.
  std::string description;  // Of the format that arrived.
  std::string error;        // Why the input could not be measured, or not to its end.
  std::vector<Finding> faults;
  std::vector<std::string> allowed;  // Faults that were found, and let pass.
  std::vector<std::string> checked;  // Faults that were looked for.
  std::vector<std::string> changes;
  std::vector<std::string> notes;
  Record figures;
  std::vector<Row> rows;
  std::vector<Plot> plots;
  std::vector<Illustration> pictures;

  // A fault that was found stands, even if the rest could not be measured.
  Outcome outcome() const;
  // "PASSED", "FAILED: 2 faults" or "NOT MEASURED".
  std::string headline() const;
};

std::string to_terminal(const Verdict& verdict, bool colour);
std::string to_json(const Verdict& verdict);
std::string to_junit(const Verdict& verdict);
// One page that needs no other file.
std::string to_html(const Verdict& verdict);

}  // namespace testsignal::cli
