// Records as JSON.
#pragma once

#include <json-glib/json-glib.h>

#include "common/owned.h"
#include "common/report/record.h"

namespace testsignal {

// The cases of a std::visit over a Value.
template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

// Bytes that are not UTF-8 become U+FFFD.
std::string valid_utf8(const std::string& words);

using JsonObjectPtr = Owned<JsonObject, json_object_unref>;

JsonObjectPtr json_of(const Record& record);
// One line, with its end.
std::string json_line(const JsonObjectPtr& object);

}  // namespace testsignal
