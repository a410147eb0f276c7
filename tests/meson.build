common_tests = files(
  'common/composite/encoder_kernels_test.cpp',
  'common/draw/lettering_test.cpp',
  'common/composite/meter/composite_rows_test.cpp',
  'common/levels/level_rows_test.cpp',
  'common/report/record_test.cpp',
  'common/patterns/pattern_geometry_test.cpp',
  'common/patterns/zone_plate/zone_plate_test.cpp',
  'common/scope/phosphor_test.cpp',
  'common/timecode/damage_test.cpp',
  'common/timecode/timecode_test.cpp',
  'common/video/levels_test.cpp',
  'common/video/patch_writer_test.cpp',
  'common/video/rows_test.cpp',
)
element_tests = files(
  'elements/stress_test.cpp',
  'elements/analyzers/ieee205analyzer_test.cpp',
  'elements/analyzers/scope_test.cpp',
  'elements/base/analyzer_test.cpp',
  'elements/base/video_source_test.cpp',
  'elements/composite/compositeenc_test.cpp',
  'elements/timecode/picture_marks_test.cpp',
  'elements/timecode/rtp_extension_test.cpp',
)
if ltc_dep.found()
  common_tests += files('common/timecode/ltc/ltc_reader_test.cpp')
  element_tests += files('elements/timecode/ltc_elements_test.cpp')
endif
support_sources = files(
  'support/check.cpp',
  'support/harness.cpp',
  'support/picture.cpp',
  'support/pipeline.cpp',
  'support/subjects.cpp',
  'support/thread_sanitizer.cpp',
)

test_deps = [common_dep, check_dep, dependency('gstreamer-controller-1.0', include_type: 'system')]
support = static_library('testsignal-test-support', support_sources, dependencies: test_deps)

# ./dev sanitize thread preloads this into gst-launch and the other programs that load the plugin.
if get_option('b_sanitize') == 'thread'
  shared_library('glib-locks', 'support/thread_sanitizer.cpp', dependencies: dependency('glib-2.0'))
endif

test_env = environment()
test_env.prepend('GST_PLUGIN_PATH', plugin_dir)
test_env.set('GST_REGISTRY', meson.project_build_root() / 'registry.bin')

foreach name, sources : {'common': common_tests, 'elements': element_tests}
  program = executable('check-' + name, sources,
    dependencies: test_deps,
    link_whole: support,
    override_options: ['optimization=1'],
  )
  test(name, program, env: test_env, depends: plugin, timeout: 600)
endforeach

subdir('benchmarks')
subdir('fuzz')
