element_tests += files(
  'compositeenc_test.cpp',
)
