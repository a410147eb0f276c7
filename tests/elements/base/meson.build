element_tests += files(
  'analyzer_test.cpp',
  'video_source_test.cpp',
)
