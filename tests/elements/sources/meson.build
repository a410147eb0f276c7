element_tests += files(
  'colorbarsrc_test.cpp',
)
