common_sources += files(
  'level_filter.cpp',
  'level_histogram.cpp',
  'level_meter.cpp',
  'level_rows.cpp',
  'quarter_rate.cpp',
)
subdir('gamut')
