common_sources += files(
  'colour/primaries.cpp',
  'colour/transfer.cpp',
  'format.cpp',
  'packing.cpp',
  'patch_writer.cpp',
  'row_reader.cpp',
  'row_writer.cpp',
  'storage.cpp',
  'wide_row.cpp',
  'woven_frame.cpp',
)
