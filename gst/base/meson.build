plugin_sources += files(
  'analyzer.cpp',
  'element.cpp',
  'frame_converter.cpp',
  'properties.cpp',
  'reporter.cpp',
  'source/frame_clock.cpp',
  'source/source_caps.cpp',
  'stream/messages.cpp',
  'stream/times.cpp',
  'video_buffer.cpp',
  'video_source.cpp',
)
