common_sources += files(
  'bt2111.cpp',
  'checkfield.cpp',
  'colour_bars.cpp',
  'patches.cpp',
  'pluge.cpp',
  'rp219.cpp',
  'sd_bars.cpp',
)
