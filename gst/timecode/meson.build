plugin_sources += files(
  'ancillary_meta.cpp',
  'frame_labeller.cpp',
  'rtp/rtphdrext_packet.cpp',
  'start_time.cpp',
  'stream_reporter.cpp',
  'timecode_meta.cpp',
)
elements += files(
  'ltcsrc.cpp',
  'rtp/rtpatcparse.cpp',
  'rtp/rtpatcpay.cpp',
  'rtp/rtphdrextsmptetc.cpp',
  'rtp/rtpsmptetcfill.cpp',
  'smptetcoverlay.cpp',
  'smptetcparse.cpp',
)
if ltc_dep.found()
  elements += files('ltcparse.cpp')
endif
