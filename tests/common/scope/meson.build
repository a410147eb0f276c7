common_tests += files(
  'colour_rows_test.cpp',
  'phosphor_test.cpp',
)
