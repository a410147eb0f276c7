plugin_sources += files(
  'analyzer.cpp',
  'element.cpp',
  'frame_clock.cpp',
  'frame_converter.cpp',
  'messages.cpp',
  'properties.cpp',
  'reporter.cpp',
  'source_caps.cpp',
  'times.cpp',
  'video_buffer.cpp',
  'video_source.cpp',
)
