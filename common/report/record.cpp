#include "common/report/record.h"

#include <algorithm>
#include <cmath>

#include "common/report/diagnoses.h"

namespace testsignal {
namespace {

bool is_finite(const Value& value) {
  if (const auto* number = std::get_if<double>(&value)) return std::isfinite(*number);
  const auto* numbers = std::get_if<std::vector<double>>(&value);
  return numbers == nullptr ||
         std::all_of(numbers->begin(), numbers->end(), [](double x) { return std::isfinite(x); });
}

Value sum_of(const Value& held, const Value& added) {
  return std::visit(
      [&]<class T>(const T& value) -> Value {
        if constexpr (std::is_arithmetic_v<T> && !std::is_same_v<T, bool>) {
          return static_cast<T>(value + std::get<T>(added));
        } else {
          return added;
        }
      },
      held);
}

bool replaces(const Field& field, const Value& held, const Value& value) {
  switch (field.hold) {
    case Hold::highest:
      return held < value;
    case Hold::lowest:
      return value < held;
    case Hold::farthest:
      return std::abs(std::get<double>(value) - field.ideal) >
             std::abs(std::get<double>(held) - field.ideal);
    default:
      return true;
  }
}

}  // namespace

void Record::set(std::string_view name, Value value) {
  if (!is_finite(value)) return erase(name);
  for (Entry& entry : entries_) {
    if (entry.name == name) {
      entry.value = std::move(value);
      return;
    }
  }
  entries_.push_back({std::string(name), std::move(value)});
}

void Record::set_all(const Record& other) {
  for (const Entry& entry : other.entries_) set(entry.name, entry.value);
}

void Record::erase(std::string_view name) {
  std::erase_if(entries_, [&](const Entry& entry) { return entry.name == name; });
}

const Value* Record::find(std::string_view name) const {
  for (const Entry& entry : entries_) {
    if (entry.name == name) return &entry.value;
  }
  return nullptr;
}

void HeldRecord::add(const Record& reading) {
  for (size_t i = 0; i < fields_.size(); ++i) {
    const Field& field = fields_[i];
    const Value* value = reading.find(field.name);
    if (value == nullptr || field.hold == Hold::with) continue;
    const Value* held = held_.find(field.name);
    ++counts_[i];
    if (held != nullptr && field.hold == Hold::sum) {
      held_.set(field.name, sum_of(*held, *value));
    } else if (held != nullptr && field.hold == Hold::mean) {
      const double mean = std::get<double>(*held);
      held_.set(field.name, mean + (std::get<double>(*value) - mean) / counts_[i]);
    } else if (field.hold == Hold::diagnoses) {
      hold_diagnoses(field, std::get<std::vector<std::string>>(*value));
    } else if (held == nullptr || replaces(field, *held, *value)) {
      take(field, reading);
    }
  }
}

void HeldRecord::hold_diagnoses(const Field& field, const std::vector<std::string>& added) {
  using Names = std::vector<std::string>;
  const auto* held = std::get_if<Names>(held_.find(field.name));
  Names names = merged_diagnoses(held != nullptr ? *held : Names(), added);
  const auto* chosen = std::get_if<std::string>(held_.find("diagnosis"));
  if (chosen != nullptr && field.leader != nullptr && held_.find(field.leader) != nullptr) {
    const auto place = std::find(names.begin(), names.end(), *chosen);
    if (place != names.end()) std::rotate(names.begin(), place, place + 1);
  }
  held_.set("diagnosis", names.empty() ? "ok" : names.front());
  held_.set(field.name, std::move(names));
}

void HeldRecord::take(const Field& field, const Record& reading) {
  held_.set(field.name, *reading.find(field.name));
  for (const Field& follower : fields_) {
    if (follower.hold != Hold::with || std::string_view(follower.leader) != field.name) continue;
    if (const Value* value = reading.find(follower.name)) {
      held_.set(follower.name, *value);
    } else {
      held_.erase(follower.name);
    }
  }
}

}  // namespace testsignal
