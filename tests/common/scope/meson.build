common_tests += files(
  'phosphor_test.cpp',
)
