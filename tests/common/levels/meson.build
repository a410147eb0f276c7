common_tests += files(
  'level_rows_test.cpp',
)
subdir('gamut')
