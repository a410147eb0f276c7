common_sources += files(
  'blanking.cpp',
  'encoder.cpp',
  'encoder_rows.cpp',
  'meter/composite_meter.cpp',
  'meter/composite_rows.cpp',
  'meter/composite_signal.cpp',
  'meter/sample_stream.cpp',
  'meter/sync_separator.cpp',
  'picture_lines.cpp',
  'raster.cpp',
  'resampler.cpp',
)
