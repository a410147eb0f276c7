plugin_sources += files(
  'chain_properties.cpp',
  'chain_records.cpp',
  'live_start.cpp',
  'pad_pair.cpp',
)
elements += files(
  'chainanalyzer.cpp',
  'testcardaudiosrc.cpp',
  'testcardsrc.cpp',
)
