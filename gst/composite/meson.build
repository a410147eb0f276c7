plugin_sources += files(
  'encoder_caps.cpp',
)
elements += files(
  'compositeenc.cpp',
)
