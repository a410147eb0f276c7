common_tests += files(
  'level_meter_test.cpp',
  'level_rows_test.cpp',
)
subdir('gamut')
