plugin_sources += files(
  'screen_filter.cpp',
)
elements += files(
  'gamutanalyzer.cpp',
  'ieee205analyzer.cpp',
  'ieee205scope.cpp',
  'patternanalyzer.cpp',
)
