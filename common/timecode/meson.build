common_sources += files(
  'bit_clock.cpp',
  'blocks/block_code.cpp',
  'blocks/block_reader.cpp',
  'blocks/block_track.cpp',
  'blocks/block_writer.cpp',
  'blocks/reed_solomon.cpp',
  'burn_in.cpp',
  'continuity.cpp',
  'frame_counter.cpp',
  'latency_statistics.cpp',
  'ltc/ltc_gear.cpp',
  'ltc/ltc_runs.cpp',
  'ltc/ltc_shuttle.cpp',
  'ltc/ltc_signal.cpp',
  'ltc/ltc_waveform.cpp',
  'mark_reader.cpp',
  'row_signal.cpp',
  'rtp/rtp_timecode.cpp',
  'timecode.cpp',
  'vitc/vitc.cpp',
  'vitc/vitc_line.cpp',
  'vitc/vitc_rate.cpp',
  'vitc/vitc_reader.cpp',
  'word.cpp',
)
if ltc_dep.found()
  common_sources += files('ltc/ltc_channel.cpp', 'ltc/ltc_decoder.cpp', 'ltc/ltc_reader.cpp')
endif
