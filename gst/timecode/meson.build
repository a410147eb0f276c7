plugin_sources += files(
  'ltc_audio.cpp',
  'rtphdrext_packet.cpp',
  'stream_reporter.cpp',
  'timecode_meta.cpp',
)
elements += files(
  'ltcsrc.cpp',
  'rtphdrextsmptetc.cpp',
  'rtpsmptetcfill.cpp',
  'smptetcoverlay.cpp',
  'smptetcparse.cpp',
)
if ltc_dep.found()
  elements += files('ltcparse.cpp')
endif
