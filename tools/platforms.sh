# shellcheck shell=bash disable=SC2034,SC2154
# The other platforms that ./dev test runs on. Each keeps all that it downloads in its build folder.
# ./dev gives die(), need(), configure(), build(), root, build_dir and python.

newest_packages=(
  'gstreamer=1.28' gst-plugins-{base,good,bad,ugly} gst-libav gstreamer-orc libhwy json-glib cairo
  libsqlite zlib expat pygobject pytest pytest-xdist numpy scipy pillow
)
aarch64_packages=(
  libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev liborc-0.4-dev libhwy-dev libjson-glib-dev
  libcairo2-dev libltc-dev libsqlite3-dev gstreamer1.0-tools gstreamer1.0-plugins-{base,good,bad}
)

# fill_once FOLDER FUNCTION PACKAGE...: has the function put the packages there, unless they are.
fill_once() {
  local folder=$1 function=$2 log=$build_dir/packages.log
  shift 2
  [[ ! -f $folder/packages || $(<"$folder/packages") != "$*" ]] || return 0
  echo "Downloading into $folder; the log is $log" >&2
  rm -rf "$folder"
  mkdir -p "$build_dir"
  "$function" "$folder" "$@" >"$log" 2>&1 ||
    die "$(tail -n 40 "$log")"$'\n'"The packages could not be installed."
  echo "$*" >"$folder/packages"
}

# wrap NAME WORD...: makes a command of that name, which stands for the words.
wrap() {
  local script=$build_dir/bin/$1
  shift
  mkdir -p "${script%/*}"
  printf '#!/usr/bin/env bash\nexec %s "$@"\n' "${*@Q}" >"$script"
  chmod +x "$script"
}

from_conda_forge() {
  micromamba create --yes --override-channels --channel conda-forge --prefix "$@"
}

# conda-forge's GStreamer, Highway, FFmpeg libraries and Python, with the system's Clang.
use_newest() {
  build_dir=$root/build-newest
  local prefix=$build_dir/prefix tool
  command -v micromamba >/dev/null || die "Install micromamba, which gets GStreamer from conda-forge"
  need "${build_packages[@]}" clang
  fill_once "$prefix" from_conda_forge "${newest_packages[@]}"
  # The tests' chains are written for the system's ffmpeg, so that stays first on the PATH.
  for tool in gst-launch-1.0 gst-inspect-1.0 orcc; do wrap "$tool" "$prefix/bin/$tool"; done
  export PATH=$build_dir/bin:$PATH PKG_CONFIG_PATH=$prefix/lib/pkgconfig:$prefix/share/pkgconfig
  python=$prefix/bin/python
  # Its libraries need its own libstdc++.
  CC=clang CXX=clang++ LDFLAGS="-L$prefix/lib -Wl,-rpath,$prefix/lib" configure
}

# With a package list of its own, so that the system's is left as it is.
from_debian_for_aarch64() {
  local sysroot=$1 state=$1/apt package link
  shift
  local apt=(
    apt-get -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o "Dir::State=$state"
    -o "Dir::State::status=$state/status" -o "Dir::Cache=$state"
  )
  mkdir -p "$state"/{lists,archives}/partial && touch "$state/status" &&
    "${apt[@]}" update && "${apt[@]}" install -y --download-only --no-install-recommends "$@" || return
  for package in "$state"/archives/*.deb; do dpkg-deb -x "$package" "$sysroot" || return; done
  rm -rf "$state"
  # An absolute link would lead out to the system's files.
  find "$sysroot" -type l -lname '/*' | while read -r link; do
    ln -sfnr "$sysroot$(readlink "$link")" "$link"
  done
}

# Debian's libraries and cross compiler, with every program of theirs and ours run by QEMU.
use_aarch64() {
  is_debian || die "./dev test --aarch64 needs Debian"
  local triplet=aarch64-linux-gnu tool
  need "${build_packages[@]}" "${run_packages[@]}" "g++-$triplet" qemu-user
  build gst/libgsttestsignal.so
  local native=(env "GST_PLUGIN_PATH=$GST_PLUGIN_PATH" "GST_REGISTRY=$GST_REGISTRY" GST_REGISTRY_UPDATE=yes)
  native+=("$(command -v gst-launch-1.0)")
  build_dir=$root/build-aarch64
  local sysroot=$build_dir/sysroot
  fill_once "$sysroot" from_debian_for_aarch64 "${aarch64_packages[@]}"
  local libraries=$sysroot/usr/lib/$triplet
  wrap native-gst-launch "${native[@]}"
  for tool in gst-launch-1.0 gst-inspect-1.0; do wrap "$tool" qemu-aarch64 "$sysroot/usr/bin/$tool"; done
  export PATH=$build_dir/bin:$PATH TESTSIGNAL_EMULATOR=qemu-aarch64 CK_TIMEOUT_MULTIPLIER=10
  # The plugin scanner would be a program that QEMU does not run.
  export QEMU_CPU=cortex-a72 QEMU_LD_PREFIX=$sysroot
  export QEMU_SET_ENV=GST_REGISTRY_FORK=no,GST_PLUGIN_SYSTEM_PATH=$libraries/gstreamer-1.0
  cat >"$build_dir/cross.ini" <<CROSS
[binaries]
c = '$triplet-gcc'
cpp = '$triplet-g++'
ar = '$triplet-ar'
strip = '$triplet-strip'
pkgconfig = 'pkg-config'
exe_wrapper = 'qemu-aarch64'
[properties]
sys_root = '$sysroot'
pkg_config_libdir = ['$libraries/pkgconfig', '$sysroot/usr/share/pkgconfig']
[built-in options]
c_args = ['--sysroot=$sysroot']
cpp_args = ['--sysroot=$sysroot']
c_link_args = ['--sysroot=$sysroot']
cpp_link_args = ['--sysroot=$sysroot']
[host_machine]
system = 'linux'
cpu_family = 'aarch64'
cpu = 'aarch64'
endian = 'little'
CROSS
  configure --cross-file "$build_dir/cross.ini" -Dcommand=disabled -Dexamples=disabled
}
