plugin_sources += files(
  'encoder_caps.cpp',
  'signal_caps.cpp',
)
elements += files(
  'compositeenc.cpp',
  'tbcsrc.cpp',
  'vitsanalyzer.cpp',
)
