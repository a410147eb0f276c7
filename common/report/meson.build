common_sources += files(
  'diagnoses.cpp',
  'record.cpp',
  'report_file.cpp',
)
