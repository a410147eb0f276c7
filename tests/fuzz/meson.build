# A fuzzer is a file NAME_fuzzer.cpp, and its name here.
fuzzers = [
  'atc',
  'blocks',
  'card',
  'card_sound',
  'rtp',
  'tbc',
  'vitc',
]
if ltc_dep.found()
  fuzzers += 'ltc'
endif

foreach name : fuzzers
  # Declared in every build, so that clang-tidy has their commands. Only Clang can compile them.
  executable(name + '-fuzzer', name + '_fuzzer.cpp',
    dependencies: common_dep,
    link_args: '-fsanitize=fuzzer',
    build_by_default: get_option('fuzzers'),
  )
endforeach
