common_sources += files(
  'charts/rp27_2.cpp',
  'charts/rp32.cpp',
  'charts/rp38_1.cpp',
  'charts/te179.cpp',
  'ieee205_calibration.cpp',
  'line_signal.cpp',
  'rp10.cpp',
  'rp133.cpp',
  'rp133_layout.cpp',
  'zone_plate/wave_rows.cpp',
  'zone_plate/zone_plate.cpp',
  'zone_plate/zone_plate_phase.cpp',
)
subdir('bars')
