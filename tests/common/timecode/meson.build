common_tests += files(
  'damage_test.cpp',
  'timecode_test.cpp',
)
if ltc_dep.found()
  common_tests += files('ltc/ltc_reader_test.cpp')
endif
