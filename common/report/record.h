// A reading as named values, and how the readings of many frames become one.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace testsignal {

using Value = std::variant<bool, uint32_t, int64_t, uint64_t, double, std::string,
                           std::vector<double>, std::vector<std::string>>;

// Keeps its entries in the order in which they were first set.
class Record {
 public:
  struct Entry {
    std::string name;
    Value value;
  };

  // A number that is not finite was not measured, and is left out.
  void set(std::string_view name, Value value);
  void set_all(const Record& other);
  void erase(std::string_view name);
  const Value* find(std::string_view name) const;
  const std::vector<Entry>& entries() const { return entries_; }

 private:
  std::vector<Entry> entries_;
};

// Which value stands for several frames.
enum class Hold {
  highest,   // For booleans: true if any was.
  lowest,    // For booleans: true if all were.
  farthest,  // From `Field::ideal`, keeping its sign.
  mean,      // Of doubles.
  sum,
  latest,
  // Every name that any frame had, by rank. The first becomes `diagnosis`. If `Field::leader` is
  // held, the `diagnosis` that came with it is put first.
  diagnoses,
  with,  // From the frame that gave the held value of `Field::leader`.
};

struct Field {
  const char* name;
  Hold hold;
  const char* leader = nullptr;
  double ideal = 0;
};

// Holds the values of `fields` over the readings that it is given.
class HeldRecord {
 public:
  explicit HeldRecord(std::span<const Field> fields = {})
      : fields_(fields), counts_(fields.size()) {}

  void add(const Record& reading);
  const Record& record() const { return held_; }

 private:
  void hold_diagnoses(const Field& field, const std::vector<std::string>& added);
  void take(const Field& field, const Record& reading);

  std::span<const Field> fields_;
  std::vector<uint64_t> counts_;
  Record held_;
};

}  // namespace testsignal
