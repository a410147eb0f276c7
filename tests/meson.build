common_tests = files('common/workers_test.cpp')
element_tests = files('elements/stress_test.cpp')
foreach folder : [
  'card', 'composite', 'draw', 'levels', 'patterns', 'readers', 'report', 'scope', 'timecode', 'video',
]
  subdir('common' / folder)
endforeach
foreach folder : ['analyzers', 'base', 'card', 'composite', 'sources', 'timecode']
  subdir('elements' / folder)
endforeach

support_sources = files(
  'support/check.cpp',
  'support/harness.cpp',
  'support/kernel.cpp',
  'support/picture.cpp',
  'support/pipeline.cpp',
  'support/subjects.cpp',
  'support/thread_sanitizer.cpp',
)

common_tests += [
  custom_target(input: 'support/rivals.orc', output: 'rivals_orc.h',
    command: orc_command + '--header'),
  custom_target(input: 'support/rivals.orc', output: 'rivals_orc.c',
    command: orc_command + '--implementation'),
]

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
    c_args: orc_c_args,
    link_whole: support,
    override_options: ['optimization=1'],
  )
  test(name, program, env: test_env, depends: plugin, timeout: 600)
endforeach

subdir('benchmarks')
subdir('fuzz')
