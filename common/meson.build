common_sources = files('simd_choice.cpp', 'text.cpp', 'workers.cpp')
foreach folder : [
  'card', 'composite', 'draw', 'levels', 'patterns', 'readers', 'report', 'scope', 'timecode', 'video',
]
  subdir(folder)
endforeach

# Included as "common/rows_orc.h".
orc_command = [orcc, '--include', 'stdint.h', '-o', '@OUTPUT@', '@INPUT@']
orc_header = custom_target(input: 'video/rows.orc', output: 'rows_orc.h',
  command: orc_command + '--header')
orc_source = custom_target(input: 'video/rows.orc', output: 'rows_orc.c',
  command: orc_command + '--implementation')

# orcc's plain C fallbacks leave variables unused and let signed sums wrap.
orc_c_args = ['-w', '-fwrapv', '-fno-strict-aliasing', '-fno-sanitize=shift,alignment']
common_parts = [
  static_library('testsignal-orc', orc_source,
    c_args: orc_c_args,
    dependencies: orc_dep,
    gnu_symbol_visibility: 'hidden',
    pic: true,
  ),
]

common_deps = gst_deps + [orc_dep, hwy_dep, json_dep, ltc_dep, sqlite_dep, threads_dep]
common_options = {
  'include_directories': root_inc,
  'gnu_symbol_visibility': 'inlineshidden',
  'pic': true,
}
if cairo_dep.found()
  common_parts += static_library('testsignal-charts', 'draw/cairo_painter.cpp', 'patterns/charts/test_chart.cpp',
    dependencies: common_deps + cairo_dep,
    kwargs: common_options,
  )
endif

common_lib = static_library('testsignal-common', common_sources, orc_header,
  dependencies: common_deps,
  link_whole: common_parts,
  kwargs: common_options,
)
common_dep = declare_dependency(
  link_with: common_lib,
  include_directories: root_inc,
  dependencies: common_deps + cairo_dep.partial_dependency(link_args: true, links: true),
  sources: orc_header,
)
