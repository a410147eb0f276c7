common_tests += files(
  'damage_test.cpp',
  'ltc/ltc_filter_test.cpp',
  'time_of_day_test.cpp',
  'timecode_test.cpp',
)
if ltc_dep.found()
  common_tests += files('ltc/ltc_reader_test.cpp')
endif
