// Reads JSON of any length in constant memory. JSON-GLib would hold the whole tree, which for a
// long tape is gigabytes.
#pragma once

#include <functional>
#include <istream>
#include <string>
#include <variant>
#include <vector>

namespace testsignal {

// std::monostate is null.
using JsonScalar = std::variant<std::monostate, bool, double, std::string>;

// Each function reads one value, and throws Error with the path to it, such as `fields[3].seqNo`.
// The text is UTF-8, or UTF-16 with a byte order mark. Only the ASCII of strings is kept.
class JsonStream {
 public:
  explicit JsonStream(std::istream& input);

  // The callbacks have to read or skip one value.
  void object(const std::function<void(const std::string& name)>& member);
  void array(const std::function<void()>& element);
  JsonScalar scalar();
  void skip();
  // Nothing may follow.
  void finish();

 private:
  struct Step {
    std::string name;
    int64_t index = -1;  // In an array.
  };
  static constexpr int kEnd = -1;

  [[noreturn]] void refuse(const std::string& complaint) const;
  [[noreturn]] void expected(const char* what);
  bool refill();
  int peek() { return next_ < end_ || refill() ? static_cast<uint8_t>(buffer_[next_]) : kEnd; }
  int peek_token();
  bool take(char token);
  void enter(char bracket, const char* what);
  void read_string(std::string& words);
  char read_escape();

  std::istream& input_;
  std::vector<char> buffer_;
  size_t next_ = 0;
  size_t end_ = 0;
  int low_byte_ = -1;  // Of each pair, in UTF-16.
  std::vector<Step> path_;
};

}  // namespace testsignal
