#include "common/composite/tbc/json_stream.h"

#include <glib.h>

#include <charconv>

#include "common/error.h"
#include "common/text.h"

namespace testsignal {
namespace {

constexpr size_t kBufferBytes = 1 << 16;
constexpr size_t kDeepest = 64;
constexpr size_t kLongestKept = 256;  // Of a string or a number.

}  // namespace

JsonStream::JsonStream(std::istream& input) : input_(input), buffer_(kBufferBytes) {
  const int first = input_.peek();
  if (first == 0xFF || first == 0xFE) {
    low_byte_ = first == 0xFF ? 0 : 1;
    input_.ignore(2);
  } else if (first == 0xEF) {
    input_.ignore(3);
  }
}

void JsonStream::refuse(const std::string& complaint) const {
  std::string place;
  for (const Step& step : path_) {
    if (step.index >= 0) {
      place += "[" + std::to_string(step.index) + "]";
    } else if (!step.name.empty()) {
      place += (place.empty() ? "" : ".") + step.name;
    }
  }
  throw Error(Error::Cause::format, complaint + (place.empty() ? "" : ", at " + place));
}

void JsonStream::expected(const char* what) {
  const int found = peek();
  if (found == kEnd) refuse("the JSON is cut short");
  refuse(text("the JSON has '%c' where %s belongs", g_ascii_isprint(found) ? found : '?', what));
}

bool JsonStream::refill() {
  input_.read(buffer_.data(), kBufferBytes);
  if (input_.bad()) throw Error(Error::Cause::open, "it cannot be read");
  next_ = 0;
  end_ = input_.gcount();
  if (low_byte_ >= 0) {
    end_ /= 2;
    for (size_t i = 0; i < end_; ++i) {
      buffer_[i] = buffer_[2 * i + 1 - low_byte_] == 0 ? buffer_[2 * i + low_byte_] : '?';
    }
  }
  return end_ > 0;
}

int JsonStream::peek_token() {
  for (;; ++next_) {
    const int c = peek();
    if (c != ' ' && c != '\n' && c != '\r' && c != '\t') return c;
  }
}

bool JsonStream::take(char token) {
  if (peek_token() != token) return false;
  ++next_;
  return true;
}

void JsonStream::enter(char bracket, const char* what) {
  if (!take(bracket)) expected(what);
  if (path_.size() == kDeepest) {
    path_.resize(1);
    refuse(text("the JSON is nested more than %zu deep", kDeepest));
  }
  path_.emplace_back();
}

void JsonStream::object(const std::function<void(const std::string&)>& member) {
  enter('{', "an object");
  if (!take('}')) {
    std::string name;
    do {
      read_string(name);
      path_.back().name = name;
      if (!take(':')) expected("a colon");
      member(name);
    } while (take(','));
    if (!take('}')) expected("a comma or '}'");
  }
  path_.pop_back();
}

void JsonStream::array(const std::function<void()>& element) {
  enter('[', "an array");
  if (!take(']')) {
    do {
      ++path_.back().index;
      element();
    } while (take(','));
    if (!take(']')) expected("a comma or ']'");
  }
  path_.pop_back();
}

// After the backslash.
char JsonStream::read_escape() {
  const int kind = peek();
  if (kind == kEnd) expected("an escape");
  ++next_;
  if (kind != 'u') return g_ascii_isalpha(kind) ? ' ' : static_cast<char>(kind);
  int code = 0;
  for (int digit = 0; digit < 4; ++digit, ++next_) {
    if (peek() == kEnd || !g_ascii_isxdigit(peek())) expected("a hexadecimal digit");
    code = code * 16 + g_ascii_xdigit_value(static_cast<char>(peek()));
  }
  return code < 0x80 ? static_cast<char>(code) : '?';
}

void JsonStream::read_string(std::string& words) {
  if (!take('"')) expected("a name in double quotes");
  words.clear();
  for (int c = peek(); c != '"'; c = peek()) {
    if (c == kEnd) expected("a quote");
    ++next_;
    if (c == '\\') c = static_cast<uint8_t>(read_escape());
    if (words.size() < kLongestKept) words += c >= ' ' && c <= '~' ? static_cast<char>(c) : '?';
  }
  ++next_;
}

JsonScalar JsonStream::scalar() {
  std::string word;
  if (peek_token() == '"') {
    read_string(word);
    return word;
  }
  const auto belongs = [](int c) {
    return c != kEnd && (g_ascii_isalnum(c) || c == '-' || c == '+' || c == '.');
  };
  for (; belongs(peek()) && word.size() < kLongestKept; ++next_) word += buffer_[next_];
  if (word.empty() || (peek() == kEnd && !path_.empty())) expected("a single value");
  if (word == "null") return {};
  if (word == "true" || word == "false") return word == "true";
  // This also takes the NaN and Infinity that Python writes.
  double number = 0;
  const auto [end, fault] = std::from_chars(word.data(), word.data() + word.size(), number);
  if (fault != std::errc() || end != word.data() + word.size()) {
    refuse(text("the JSON has %s, which is no number", word.c_str()));
  }
  return number;
}

void JsonStream::skip() {
  if (peek_token() == '{') {
    object([&](const std::string&) { skip(); });
  } else if (peek_token() == '[') {
    array([&] { skip(); });
  } else {
    scalar();
  }
}

void JsonStream::finish() {
  if (peek_token() != kEnd) expected("its end");
}

}  // namespace testsignal
