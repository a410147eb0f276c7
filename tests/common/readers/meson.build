common_tests += files(
  'colour/colour_judge_test.cpp',
  'zone_plate/column_sums_test.cpp',
)
