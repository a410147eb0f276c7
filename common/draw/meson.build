common_sources += files(
  'canvas.cpp',
  'colour_canvas.cpp',
  'drawing.cpp',
  'glyphs.cpp',
  'lettering.cpp',
)
