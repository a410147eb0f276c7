// The fields of chainanalyzer's messages, and a verdict in them.
#pragma once

#include "common/card/verdict/verdict.h"

namespace testsignal {

std::span<const Field> chain_fields();

// `stream_lead` is stream time less running time, in seconds.
struct Wording {
  const std::set<Fault>& allowed;
  double stream_lead;
};

// Sets `diagnoses` and `diagnosis`, and returns the sentences of the faults that are not allowed.
std::string write_faults(const Verdict& verdict, const Wording& wording, Record& record);
void write_summary(const Verdict& verdict, const Wording& wording, Record& summary);

}  // namespace testsignal
