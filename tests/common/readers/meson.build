common_tests += files(
  'colour/colour_judge_test.cpp',
)
