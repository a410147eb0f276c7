// gst-check with tests that register themselves:
//
//   TEST(black_is_16) { CHECK_EQUAL(scale.code(0), 16); }
//
// Each test runs in a process of its own. GST_CHECKS=name picks tests.
#pragma once

#include <gst/check/gstcheck.h>
#undef fail  // The standard streams have a member of this name.

#include <cmath>
#include <functional>
#include <string>
#include <utility>

namespace testsignal::test {

bool add_test(const char* name, void (*body)());

// `usual`, or `full` where TESTSIGNAL_FULL=1 asks for the long run.
int run_length(int usual, int full);

// What a failure's message starts with, for the cases of a loop.
void set_context(const std::string& context);
[[noreturn]] void fail_at(const char* file, int line, const std::string& message);

// The sentence of the Error that `body` throws; empty if it throws none.
std::string error_from(const std::function<void()>& body);

// Runs `body` once for each instruction set that Highway can use here.
void for_each_simd_target(const std::function<void()>& body);
const char* simd_target();

template <class A, class B>
bool same(const A& a, const B& b) {
  if constexpr (std::is_integral_v<A> && std::is_integral_v<B> && !std::is_same_v<A, B>) {
    return std::cmp_equal(a, b);
  } else {
    return a == b;
  }
}

template <class T>
std::string shown(const T& value) {
  if constexpr (std::is_enum_v<T>) {
    return std::to_string(static_cast<int>(value));
  } else if constexpr (std::is_arithmetic_v<T>) {
    return std::to_string(value);
  } else {
    return '"' + std::string(value) + '"';
  }
}

}  // namespace testsignal::test

#define TEST(name)                                                                   \
  static void test_##name();                                                         \
  static const bool added_##name = ::testsignal::test::add_test(#name, test_##name); \
  static void test_##name()

#define CHECK_THAT(passed, message) \
  ((passed) ? void() : ::testsignal::test::fail_at(__FILE__, __LINE__, message))
#define CHECK(condition) CHECK_THAT(condition, #condition " is false")

#define CHECK_PAIR(actual, expected, passed, relation)                                     \
  [](const auto& a, const auto& e) {                                                       \
    CHECK_THAT(passed, #actual " is " + ::testsignal::test::shown(a) + ", not " relation + \
                           ::testsignal::test::shown(e));                                  \
  }(actual, expected)
#define CHECK_EQUAL(actual, expected) \
  CHECK_PAIR(actual, expected, ::testsignal::test::same(a, e), "")
#define CHECK_CONTAINS(actual, part) \
  CHECK_PAIR(actual, part, std::string(a).find(e) != std::string::npos, "a text with ")
#define CHECK_NEAR(actual, expected, tolerance)                                               \
  [](double a, double e, double t) {                                                          \
    CHECK_THAT(std::abs(a - e) <= t, #actual " is " + std::to_string(a) + ", not " +          \
                                         std::to_string(e) + " within " + std::to_string(t)); \
  }(actual, expected, tolerance)
