elements += files(
  'colorbarsrc.cpp',
  'rp10src.cpp',
  'rp133src.cpp',
  'smptezoneplate.cpp',
)
if cairo_dep.found()
  elements += files('testchartsrc.cpp')
endif
