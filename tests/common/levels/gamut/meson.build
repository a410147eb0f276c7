common_tests += files(
  'band_kernels_test.cpp',
)
