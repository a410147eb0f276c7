// A verdict for programs: JSON and JUnit XML.

#include <algorithm>

#include "cli/report/verdict.h"
#include "cli/report/wording.h"
#include "common/report/json.h"
#include "common/text.h"

namespace testsignal::cli {
namespace {

JsonObjectPtr json_of(const Verdict::Finding& fault) {
  Record fields;
  fields.set("name", fault.name);
  fields.set("text", fault.whole_text());
  if (fault.time) fields.set("time", *fault.time);
  JsonObjectPtr object = json_of(fields);
  if (fault.ranges.empty()) return object;
  JsonArray* ranges = json_array_new();
  json_object_set_array_member(object.get(), "ranges", ranges);
  for (const auto& [start, end] : fault.ranges) {
    Record range;
    range.set("start", start);
    range.set("end", end);
    json_array_add_object_element(ranges, json_of(range).release());
  }
  return object;
}

bool is_in(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

}  // namespace

std::string to_json(const Verdict& verdict) {
  Record fields;
  fields.set("version", kVerdictVersion);
  fields.set("passed", verdict.outcome() == Verdict::Outcome::passed);
  fields.set("input", verdict.input);
  if (!verdict.signal.empty()) {
    fields.set("signal", verdict.signal);
    fields.set("format", verdict.description);
  }
  if (!verdict.error.empty()) fields.set("error", verdict.error);
  fields.set("changes", verdict.changes);
  fields.set("notes", verdict.notes);
  fields.set("allowed", verdict.allowed);
  fields.set("checked", verdict.checked);
  const JsonObjectPtr object = json_of(fields);
  JsonArray* faults = json_array_new();
  json_object_set_array_member(object.get(), "faults", faults);
  for (const Verdict::Finding& fault : verdict.faults) {
    json_array_add_object_element(faults, json_of(fault).release());
  }
  json_object_set_object_member(object.get(), "figures", json_of(verdict.figures).release());
  return json_line(object);
}

std::string to_junit(const Verdict& verdict) {
  const std::string input = markup_text(verdict.input);
  std::string cases;
  std::vector<std::string> done;
  const auto add = [&](const std::string& name, const char* tag, const std::string& message,
                       const std::string& detail = "") {
    cases += text(R"(    <testcase classname="%s" name="%s">)", input.c_str(),
                  markup_text(name).c_str());
    if (tag != nullptr) {
      cases += text(R"(<%s message="%s">%s</%s>)", tag, markup_text(message).c_str(),
                    markup_text(detail).c_str(), tag);
    }
    cases += "</testcase>\n";
    done.push_back(name);
  };
  add("measured", verdict.error.empty() ? nullptr : "error", verdict.error);
  for (const Verdict::Finding& fault : verdict.faults) {
    add(fault.name, "failure", fault.whole_text(), ranges_text(fault.ranges, TimeRanges::kMost));
  }
  for (const std::string& name : verdict.allowed) add(name, "skipped", "Found, and allowed.");
  for (const std::string& name : verdict.checked) {
    if (!is_in(done, name)) add(name, nullptr, "");
  }
  return text(R"(<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="gst-testsignal">
  <testsuite name="%s" tests="%zu" failures="%zu" errors="%d" skipped="%zu">
%s    <system-out>%s</system-out>
  </testsuite>
</testsuites>
)",
              input.c_str(), done.size(), verdict.faults.size(), verdict.error.empty() ? 0 : 1,
              verdict.allowed.size(), cases.c_str(),
              verdict.signal.empty() ? "" : markup_text(to_terminal(verdict, false)).c_str());
}

}  // namespace testsignal::cli
