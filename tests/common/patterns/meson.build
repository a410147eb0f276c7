common_tests += files(
  'pattern_geometry_test.cpp',
  'zone_plate/wave_rows_test.cpp',
  'zone_plate/zone_plate_test.cpp',
)
