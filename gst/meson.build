plugin_sources = files('plugin.cpp')
# An element's file has the element's name.
elements = []
foreach folder : [
  'analyzers', 'base', 'card', 'composite', 'sources', 'timecode',
]
  subdir(folder)
endforeach

each_element = []
foreach source : elements
  each_element += 'X(@0@)'.format(fs.stem(source))
endforeach
config = configuration_data()
config.set_quoted('PACKAGE', meson.project_name())
config.set_quoted('VERSION', meson.project_version())
config.set('TESTSIGNAL_EACH_ELEMENT(X)', ' '.join(each_element))
configure_file(output: 'config.h', configuration: config)

install_dir = get_option('plugindir')
if install_dir == ''
  install_dir = get_option('libdir') / 'gstreamer-1.0'
endif

plugin = library('gsttestsignal', plugin_sources, elements,
  dependencies: common_dep,
  gnu_symbol_visibility: 'inlineshidden',
  link_args: cpp.get_supported_link_arguments(
    '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map'),
  link_depends: 'exports.map',
  install: true,
  install_dir: install_dir,
)
plugin_dir = meson.current_build_dir()

# For GST_PLUGIN_STATIC_REGISTER(testsignal), from a parent project or through pkg-config.
gsttestsignal_dep = declare_dependency(link_with: plugin, dependencies: gst_deps[0],
  variables: {'plugindir': plugin_dir})
meson.override_dependency('gsttestsignal', gsttestsignal_dep)
if get_option('default_library') != 'shared'
  import('pkgconfig').generate(plugin,
    description: 'The testsignal GStreamer plugin, for static linking',
    libraries: ['-lstdc++', '-lm'],
    install_dir: install_dir / 'pkgconfig',
  )
endif
