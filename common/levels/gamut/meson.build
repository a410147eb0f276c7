common_sources += files(
  'band.cpp',
  'gamut_meter.cpp',
  'gamut_rows.cpp',
  'light_rows.cpp',
)
