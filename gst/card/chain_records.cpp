#include "gst/card/chain_records.h"

#include <cmath>

#include "common/text.h"
#include "gst/base/stream/times.h"

namespace testsignal {
namespace {

using Texts = std::vector<std::string>;

constexpr Field kFields[] = {{"found", Hold::highest},
                             {"diagnosis", Hold::latest},
                             {"diagnoses", Hold::latest},
                             {"instant", Hold::latest},
                             {"source-time", Hold::latest},
                             {"cadence-error", Hold::farthest},
                             {"dropped", Hold::sum},
                             {"repeated", Hold::sum},
                             {"av-offset", Hold::farthest},
                             {"latency", Hold::highest},
                             {"black-level", Hold::farthest},
                             {"white-level", Hold::farthest, nullptr, 100},

                             // The summary alone has these.
                             {"fault-texts", Hold::latest},
                             {"fault-times", Hold::latest},
                             {"allowed", Hold::latest},
                             {"checked", Hold::latest},
                             {"changes", Hold::latest},
                             {"unmeasured", Hold::latest},
                             {"source-format", Hold::latest},
                             {"output-format", Hold::latest},
                             {"identified", Hold::latest},
                             {"speed", Hold::latest},
                             {"latency-min", Hold::latest},
                             {"latency-max", Hold::latest},
                             {"av-drift", Hold::latest},
                             {"audio-channels", Hold::latest},
                             {"audio-gain", Hold::latest},
                             {"gain", Hold::latest},
                             {"gamma", Hold::latest},
                             {"grey-curve", Hold::latest},
                             {"effective-bits", Hold::latest},
                             {"saturation", Hold::latest},
                             {"hue", Hold::latest},
                             {"cast", Hold::latest},
                             {"color-error", Hold::latest},
                             {"matrix", Hold::latest},
                             {"chroma-delay", Hold::latest},
                             {"chroma-drop", Hold::latest},
                             {"crop", Hold::latest},
                             {"aspect-error", Hold::latest},
                             {"h-bandwidth", Hold::latest},
                             {"v-bandwidth", Hold::latest},
                             {"h-reach", Hold::latest},
                             {"v-reach", Hold::latest},
                             {"aliasing", Hold::latest},
                             {"h-frequencies", Hold::latest},
                             {"h-response", Hold::latest},
                             {"v-frequencies", Hold::latest},
                             {"v-response", Hold::latest}};

double first_time(const Verdict& verdict, Fault fault, const Wording& wording) {
  return std::max(verdict.first_times.at(fault) + wording.stream_lead, 0.0);
}

std::string fault_text(const Verdict& verdict, const Diagnoses::Entry& entry,
                       const Wording& wording) {
  std::string sentence = entry.sentence;
  sentence[0] = g_ascii_toupper(sentence[0]);
  const double microseconds = std::round(1e6 * first_time(verdict, entry.fault, wording));
  return text("%s. First at %s. Usual cause: %s.", sentence.c_str(),
              to_milliseconds_text(static_cast<GstClockTime>(microseconds) * GST_USECOND).c_str(),
              info_of(entry.fault).cause);
}

Diagnoses not_allowed(const Verdict& verdict, const Wording& wording) {
  Diagnoses faults = verdict.faults;
  for (const Fault fault : wording.allowed) faults.remove(fault);
  return faults;
}

}  // namespace

std::span<const Field> chain_fields() { return kFields; }

std::string write_faults(const Verdict& verdict, const Wording& wording, Record& record) {
  const Diagnoses faults = not_allowed(verdict, wording);
  faults.write(record);
  std::string all;
  for (const Diagnoses::Entry& entry : faults.entries()) {
    all += text("%s%s: %s", all.empty() ? "" : " ", info_of(entry.fault).name,
                fault_text(verdict, entry, wording).c_str());
  }
  return all;
}

void write_summary(const Verdict& verdict, const Wording& wording, Record& summary) {
  // What the frames said in passing gives way to the verdict.
  for (const Field& field : kFields) {
    if (std::string_view(field.name) != "found") summary.erase(field.name);
  }
  const std::string violation = write_faults(verdict, wording, summary);
  summary.set("passed", violation.empty());
  if (!violation.empty()) summary.set("violation", violation);

  Texts texts;
  std::vector<double> times;
  Texts allowed;
  for (const Diagnoses::Entry& entry : verdict.faults.entries()) {
    if (wording.allowed.contains(entry.fault)) {
      allowed.emplace_back(info_of(entry.fault).name);
      continue;
    }
    texts.push_back(fault_text(verdict, entry, wording));
    times.push_back(first_time(verdict, entry.fault, wording));
  }
  Texts checked;
  for (const FaultInfo& row : fault_table()) {
    if (verdict.checked.contains(row.fault) || verdict.faults.has(row.fault))
      checked.emplace_back(row.name);
  }
  summary.set("fault-texts", texts);
  summary.set("fault-times", times);
  summary.set("allowed", allowed);
  summary.set("checked", checked);
  summary.set("changes", verdict.changes);
  summary.set("unmeasured", verdict.unmeasured);
  summary.set_all(verdict.figures);
}

}  // namespace testsignal
