common_tests += files(
  'encoder_kernels_test.cpp',
  'meter/composite_rows_test.cpp',
)
