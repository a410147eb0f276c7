// Every fault that can be named, and the list of those that a reading found.
#pragma once

#include <optional>

#include "common/report/record.h"

namespace testsignal {

// In order of rank: the worst first, and a cause before its symptoms.
enum class Fault {
  not_found,
  flipped,
  inverted,
  frozen,
  no_audio,
  truncated,
  wrong_speed,
  no_chroma,
  channels_swapped,
  chroma_swapped,
  wrong_transfer,
  range_expanded,
  range_compressed,
  wrong_gamma,
  crushed_blacks,
  clipped_whites,
  wrong_levels,
  nonlinear,
  wrong_matrix,
  color_cast,
  wrong_hue,
  wrong_saturation,
  field_order,
  reordered,
  motion_halved,
  combed,
  blended,
  dropped,
  repeated,
  sync_drift,
  lip_sync,
  audio_channels,
  audio_polarity,
  audio_gap,
  audio_level,
  cropped,
  wrong_aspect,
  distorted,
  unsteady,
  rescaled,
  soft,
  aliased,
  sharpened,
  ringing,
  tilt,
  misregistered,
  chroma_shifted,
  low_depth,
  inexact,
};

struct FaultInfo {
  Fault fault;
  const char* name;     // Users' programs match on it.
  const char* kind;     // "Levels", "Colour", "Picture", "Time" or "Sound".
  const char* meaning;  // A sentence without its full stop.
  const char* cause;    // What to look for, to follow "Usual cause: ".
};

// In order of rank.
std::span<const FaultInfo> fault_table();
const FaultInfo& info_of(Fault fault);
std::optional<Fault> fault_named(std::string_view name);

// The faults of one reading, by rank, each once.
class Diagnoses {
 public:
  struct Entry {
    Fault fault;
    std::string sentence;  // With the figure and its limit.
  };

  // An empty sentence adds nothing. A fault keeps its first sentence.
  void add(Fault fault, const std::string& sentence);
  void add_all(const Diagnoses& others);
  void remove(Fault fault);
  bool has(Fault fault) const;
  bool empty() const { return entries_.empty(); }
  const std::vector<Entry>& entries() const { return entries_; }

  std::vector<std::string> names() const;
  // The sentences, with semicolons between them.
  std::string sentences() const;
  // Sets `diagnoses`, the names, and `diagnosis`, the first of them or "ok".
  void write(Record& record) const;

 private:
  std::vector<Entry> entries_;
};

// The names of both lists, by rank, each once.
std::vector<std::string> merged_diagnoses(const std::vector<std::string>& some,
                                          const std::vector<std::string>& others);

}  // namespace testsignal
