command_sources = files(
  'check/card_exam.cpp',
  'check/check.cpp',
  'check/exam.cpp',
  'check/pattern_exam.cpp',
  'check/programme_exam.cpp',
  'check/timecode_exam.cpp',
  'console.cpp',
  'drive/elements.cpp',
  'drive/outlet.cpp',
  'drive/piece_queue.cpp',
  'drive/rig.cpp',
  'drive/source.cpp',
  'main.cpp',
  'make/make.cpp',
  'make/signals.cpp',
  'make/trial.cpp',
  'make/video_format.cpp',
  'media/capture_input.cpp',
  'media/media_input.cpp',
  'media/media_writer.cpp',
  'media/pictures.cpp',
  'media/pixels.cpp',
  'media/rtp_input.cpp',
  'media/sounds.cpp',
  'options.cpp',
  'output_file.cpp',
  'report/history.cpp',
  'report/page.cpp',
  'report/plot.cpp',
  'report/verdict.cpp',
  'report/verdict_data.cpp',
  'report/verdict_text.cpp',
  'report/wording.cpp',
)

# Without this, ThreadSanitizer cannot see GLib's locks, and takes what they guard for races.
if get_option('b_sanitize') == 'thread'
  command_sources += files('../tests/support/thread_sanitizer.cpp')
endif

# The elements are linked in, so the command runs from anywhere and never meets another version.
program = executable('gst-testsignal', command_sources,
  objects: plugin.extract_all_objects(recursive: false),
  cpp_args: '-DTESTSIGNAL_VERSION="@0@"'.format(meson.project_version()),
  dependencies: [common_dep, command_deps],
  override_options: ['optimization=2'],
  install: true,
)
if not is_disabler(program)
  install_man('gst-testsignal.1')
endif
