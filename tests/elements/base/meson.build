element_tests += files(
  'analyzer_test.cpp',
  'colour_tags_test.cpp',
  'seeking_test.cpp',
  'single_fields_test.cpp',
  'video_source_test.cpp',
)
