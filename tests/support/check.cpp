#include "tests/support/check.h"

// This turns some instruction sets off.
#include "common/simd.h"

// The list of those that are on.
#include <hwy/targets.h>
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

#include <vector>

#include "common/error.h"
#include "tests/support/kernel.h"

namespace testsignal::test {
namespace {

struct Test {
  const char* name;
  void (*body)();
};

std::vector<Test>& tests() {
  static std::vector<Test> all;
  return all;
}

std::string current_context;
const char* current_target = "";

}  // namespace

bool add_test(const char* name, void (*body)()) {
  tests().push_back({name, body});
  return true;
}

int run_length(int usual, int full) {
  return g_strcmp0(g_getenv("TESTSIGNAL_FULL"), "1") == 0 ? full : usual;
}

void set_context(const std::string& context) { current_context = context; }

void fail_at(const char* file, int line, const std::string& message) {
  _ck_assert_failed(file, line, "failed", "%s %s: %s", current_target, current_context.c_str(),
                    message.c_str(), nullptr);
  abort();
}

std::string error_from(const std::function<void()>& body) {
  try {
    body();
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

void for_each_simd_target(const std::function<void()>& body) {
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    current_target = hwy::TargetName(target);
    body();
  }
  hwy::SetSupportedTargetsForTest(0);
  current_target = "";
}

const char* simd_target() { return current_target; }

}  // namespace testsignal::test

#ifdef __SANITIZE_ADDRESS__
// GLib and gst_init() lose a few blocks for good, so LeakSanitizer counts only from there on.
[[gnu::used, gnu::section(".preinit_array")]] static void (*const kBeforeGlib)() = __lsan_disable;
#endif

int main(int argc, char** argv) {
  using testsignal::test::tests;
  // Its warning at the end of a test fails the test. GST_DEBUG=GST_TRACER:7 names the objects.
  g_setenv("GST_TRACERS", "leaks", TRUE);
  gst_check_init(&argc, &argv);
#ifdef __SANITIZE_ADDRESS__
  __lsan_enable();
#endif
  if (argc > 1 && g_str_equal(argv[1], "time")) {
    testsignal::test::time_kernels({argv + 2, argv + argc});
    return EXIT_SUCCESS;
  }
  Suite* suite = suite_create("testsignal");
  TCase* all = tcase_create("all");
  tcase_set_timeout(all, testsignal::test::run_length(120, 1800));
  suite_add_tcase(suite, all);
  for (int i = 0; i < static_cast<int>(tests().size()); ++i) {
    __gst_tcase_add_test(
        all,
        [](int index) {
          tcase_fn_start(tests()[index].name, __FILE__, __LINE__);
          tests()[index].body();
        },
        tests()[i].name, 0, 0, i, i + 1);
  }
  return gst_check_run_suite(suite, "testsignal", __FILE__);
}
