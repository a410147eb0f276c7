common_tests += files(
  'lettering_test.cpp',
)
