common_sources += files(
  'diagnoses.cpp',
  'json.cpp',
  'record.cpp',
  'report_file.cpp',
)
