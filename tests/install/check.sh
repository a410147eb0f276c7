#!/usr/bin/env bash
# ./dev test-install [WAY...]: builds the last commit in each way that the manual offers, removes
# the source, and runs a zone plate into the analyzer from another folder. It changes nothing outside
# a temporary folder. Each way is a whole build, so this is no part of ./dev test.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset GST_PLUGIN_PATH TESTSIGNAL_BUILD
plain=(-Dwerror=true -Dtests=disabled -Dexamples=disabled)

# measure LAUNCHER...: the plate must reach from black to white.
measure() {
  rm -rf source
  mkdir -p elsewhere
  (cd elsewhere && "$@" smptezoneplate num-buffers=3 ! ieee205analyzer filter=flat \
    on-violation=error report-location=levels.jsonl ! fakesink)
  tail -n 1 elsewhere/levels.jsonl | grep '"frames":3,.*"white-peak":100.0,"black-peak":0.0,'
}

# try_command PREFIX: the card must come back whole through a copy.
try_command() {
  (cd elsewhere && "$1/bin/gst-testsignal" try --format 360p25 --duration 1 --limits lossless \
    -- cp '{in}' '{out}.mkv')
  ls "$1"/share/man/man1/gst-testsignal.1*
}

# install_and_measure [MESON OPTION...]: into the user's own plugin folder.
install_and_measure() {
  meson setup source/build source "${plain[@]}" --prefix="$PWD/prefix" \
    -Dplugindir="$XDG_DATA_HOME/gstreamer-1.0/plugins" "$@"
  meson install -C source/build
  measure gst-launch-1.0 -q
  [[ $* == *command=disabled* ]] || try_command "$PWD/prefix"
  gst-inspect-1.0 testsignal | tee elements | grep -F "$XDG_DATA_HOME"
}

way_git() {
  install_and_measure -Dauto_features=enabled
}

way_tarball() {
  meson setup source/build source "${plain[@]}"
  meson dist -C source/build --no-tests
  tar -xf source/build/meson-dist/*.tar.xz
  rm -rf source
  mv gst-testsignal-* source
  install_and_measure
}

way_package() {
  dpkg-deb -x "$(source/dev package)" unpacked
  local folder
  folder=$(pkg-config --variable=pluginsdir gstreamer-1.0)
  GST_PLUGIN_SYSTEM_PATH=$PWD/unpacked$folder:$folder measure gst-launch-1.0 -q
  try_command "$PWD/unpacked/usr"
}

way_subproject() {
  cp -r source/tests/install/application parent
  mkdir parent/subprojects
  mv source parent/subprojects/gst-testsignal
  meson setup parent/build parent
  meson compile -C parent/build
  mv parent/build/application .
  rm -rf parent
  measure "$PWD/application"
}

way_static() {
  meson setup source/build source "${plain[@]}" --default-library=static --prefix="$PWD/prefix" --libdir=lib
  meson install -C source/build
  # shellcheck disable=SC2046
  cc source/tests/install/application/main.c -o application \
    $(PKG_CONFIG_PATH=$PWD/prefix/lib/gstreamer-1.0/pkgconfig pkg-config --cflags --libs gsttestsignal)
  measure "$PWD/application"
}

# without FEATURE ELEMENT
without() {
  install_and_measure -D"$1"=disabled
  if grep " $2:" elements; then return 1; fi
}
way_no_cairo() { without cairo testchartsrc; }
way_no_ltc() { without ltc ltcparse; }
way_clang() { CC=clang CXX=clang++ install_and_measure; }
way_clang_bare() {
  CC=clang CXX=clang++ install_and_measure -D{cairo,ltc,sqlite,command}=disabled
}

ways=("$@")
(($# > 0)) || ways=(git tarball package subproject static no_cairo no_ltc clang clang_bare)
failed=0
for way in "${ways[@]}"; do
  # Every way builds at one path, which lets a compiler cache help.
  rm -rf "$scratch/work"
  mkdir "$scratch/work"
  set +e
  (
    set -e
    cd "$scratch/work"
    export XDG_DATA_HOME=$PWD/data GST_REGISTRY=$PWD/registry.bin
    git clone -q "file://$root" source
    "way_$way"
  ) >"$scratch/log" 2>&1
  status=$?
  set -e
  if ((status == 0)); then
    echo "$way: passed"
  else
    tail -n 30 "$scratch/log"
    echo "$way: FAILED"
    failed=$((failed + 1))
  fi
done
echo "$((${#ways[@]} - failed)) passed, $failed failed"
((failed == 0))
