element_tests += files(
  '../../../gst/base/stream/colour_tags.cpp',
  'analyzer_test.cpp',
  'colour_tags_test.cpp',
  'seeking_test.cpp',
  'single_fields_test.cpp',
  'video_source_test.cpp',
)
