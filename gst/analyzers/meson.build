plugin_sources += files(
  'screen_filter.cpp',
)
elements += files(
  'colorscope.cpp',
  'gamutanalyzer.cpp',
  'ieee205analyzer.cpp',
  'ieee205scope.cpp',
  'patternanalyzer.cpp',
)
