project('gst-testsignal', 'c', 'cpp',
  version: '0.1.0',
  license: 'LGPL-2.1-or-later',
  meson_version: '>= 1.0',
  default_options: ['cpp_std=c++20', 'warning_level=2', 'buildtype=release'],
)

fs = import('fs')
cpp = meson.get_compiler('cpp')
if cpp.get_id() == 'gcc' and cpp.version().version_compare('< 13')
  # GCC 12 sees overlaps in std::string's own operator+ (its bug 105329).
  add_project_arguments('-Wno-restrict', language: 'cpp')
endif
if host_machine.cpu_family() != 'x86_64' or cpp.get_define('__FMA__') != ''
  # A fused multiply-add would settle ties otherwise than plain x86-64 does, and move a pulse or an
  # edge by a pixel. The kernels ask for theirs by name.
  add_project_arguments('-ffp-contract=off', language: 'cpp')
endif
if cpp.get_id() == 'gcc' and host_machine.cpu_family() == 'aarch64'
  # Notes on how GCC before 10.1 passed a std::pair, which no such code is linked with.
  add_project_arguments('-Wno-psabi', language: 'cpp')
endif
root_inc = include_directories('.')

gst_version = '>= 1.22'
gst_deps = []
foreach name : ['', '-base', '-video', '-audio', '-rtp', '-fft']
  gst_deps += dependency('gstreamer@0@-1.0'.format(name), version: gst_version, include_type: 'system')
endforeach
orc_dep = dependency('orc-0.4', version: '>= 0.4.31', include_type: 'system')
hwy_dep = dependency('libhwy', version: '>= 1.0.3', include_type: 'system')
json_dep = dependency('json-glib-1.0', include_type: 'system')
cairo_dep = dependency('cairo', required: get_option('cairo'), include_type: 'system')
ltc_dep = dependency('ltc', required: get_option('ltc'), include_type: 'system')
sqlite_dep = dependency('sqlite3', required: get_option('sqlite'), include_type: 'system')
threads_dep = dependency('threads')
orcc = find_program('orcc')

subdir('common')
subdir('gst')

command = get_option('command').disable_auto_if(meson.is_subproject())
command_deps = []
foreach name, version : {
  'libavformat': '>= 59.27', 'libavcodec': '>= 59.37', 'libavutil': '>= 57.28', 'libswscale': '>= 6.7',
  'gstreamer-sdp-1.0': gst_version,
}
  command_deps += dependency(name, version: version, required: command, include_type: 'system',
    disabler: true)
endforeach
subdir('cli')

if get_option('examples').disable_auto_if(meson.is_subproject()).allowed()
  subdir('examples')
endif

check_dep = dependency('gstreamer-check-1.0', version: gst_version, include_type: 'system',
  required: get_option('tests').disable_auto_if(meson.is_subproject()))
if check_dep.found()
  subdir('tests')
endif
