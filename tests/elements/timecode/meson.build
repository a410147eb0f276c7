element_tests += files(
  'ancillary_test.cpp',
  'picture_marks_test.cpp',
  'rtp_extension_test.cpp',
)
if ltc_dep.found()
  element_tests += files('ltc_elements_test.cpp')
endif
