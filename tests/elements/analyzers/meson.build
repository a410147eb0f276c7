element_tests += files(
  'ieee205analyzer_test.cpp',
  'scope_test.cpp',
)
