common_tests += files(
  'levels_test.cpp',
  'packing_test.cpp',
  'patch_writer_test.cpp',
  'rows_test.cpp',
)
