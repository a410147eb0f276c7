common_tests += files(
  'record_test.cpp',
)
