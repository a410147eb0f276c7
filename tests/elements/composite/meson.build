element_tests += files(
  'compositeenc_test.cpp',
  'tbcsrc_test.cpp',
)
