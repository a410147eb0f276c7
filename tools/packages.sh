# shellcheck shell=bash disable=SC2034,SC2154
# The Debian packages that ./dev needs, and their installation. ./dev gives die() and build_dir.

build_packages=(
  g++ meson ninja-build pkg-config libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev
  liborc-0.4-dev liborc-0.4-dev-bin libhwy-dev libjson-glib-dev libcairo2-dev libltc-dev
  libsqlite3-dev libavformat-dev libavcodec-dev libavutil-dev libswscale-dev
)
run_packages=(
  gstreamer1.0-tools gstreamer1.0-plugins-base gstreamer1.0-plugins-good gstreamer1.0-plugins-bad
  gstreamer1.0-plugins-ugly gstreamer1.0-libav python3 python3-gi gir1.2-gstreamer-1.0
  ffmpeg
)
test_packages=(
  gir1.2-gst-plugins-base-1.0
  hacktv gstreamer1.0-x python3-pytest python3-pytest-xdist python3-numpy python3-scipy
  python3-pil chromium fonts-dejavu-core
)
package_packages=(git build-essential debhelper xz-utils)
lint_packages=(git clang-format clang-tidy libclang-rt-dev mypy shellcheck python3-numpy)

is_debian() {
  grep -qx 'ID=debian' /etc/os-release 2>/dev/null
}

# Names what the packages provide and this system lacks, as far as can be told without dpkg.
missing_elsewhere() {
  local package
  for package in "$@"; do
    case $package in
      g++) command -v c++ ;;
      meson | pkg-config | ffmpeg | chromium | hacktv | git | clang* | mypy | shellcheck | python3) command -v "$package" ;;
      ninja-build) command -v ninja ;;
      liborc-0.4-dev-bin) command -v orcc ;;
      gstreamer1.0-tools) command -v gst-launch-1.0 ;;
      libgstreamer1.0-dev) pkg-config --exists 'gstreamer-1.0 >= 1.22' ;;
      libgstreamer-plugins-base1.0-dev) pkg-config --exists gstreamer-video-1.0 ;;
      liborc-0.4-dev) pkg-config --exists orc-0.4 ;;
      libhwy-dev) pkg-config --exists libhwy ;;
      libjson-glib-dev) pkg-config --exists json-glib-1.0 ;;
      libcairo2-dev) pkg-config --exists cairo ;;
      libltc-dev) pkg-config --exists ltc ;;
      libsqlite3-dev) pkg-config --exists sqlite3 ;;
      libav*-dev | libswscale-dev) pkg-config --exists "${package%-dev}" ;;
      gstreamer1.0-plugins-base) gst-inspect-1.0 --exists videoconvert ;;
      gstreamer1.0-plugins-good) gst-inspect-1.0 --exists pngenc ;;
      gstreamer1.0-plugins-bad) gst-inspect-1.0 --exists h264parse ;;
      gstreamer1.0-plugins-ugly) gst-inspect-1.0 --exists x264enc ;;
      gstreamer1.0-libav) gst-inspect-1.0 --exists avdec_h264 ;;
      gstreamer1.0-x) gst-inspect-1.0 --exists timeoverlay ;;
      gir1.2-gstreamer-1.0) python3 -c 'import gi; gi.require_version("Gst", "1.0")' ;;
      python3-pil) python3 -c 'import PIL' ;;
      python3-*) python3 -c "import ${package##*-}" ;;
    esac >/dev/null 2>&1 || echo "$package"
  done
}

missing_on_debian() {
  local package
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      echo "$package"
  done
}

need() {
  local missing as_root=()
  if ! is_debian; then
    mapfile -t missing < <(missing_elsewhere "$@")
    ((${#missing[@]} == 0)) || die "Install these, given by their Debian names: ${missing[*]}"
    return
  fi
  mapfile -t missing < <(missing_on_debian "$@")
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null || die "As root, run: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  local log=$build_dir/packages.log
  mkdir -p "$build_dir"
  echo "Installing ${#missing[@]} packages and what they need; the log is $log" >&2
  {
    echo "Missing: ${missing[*]}"
    "${as_root[@]}" apt-get update &&
      "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y --no-install-recommends "${missing[@]}"
  } >"$log" 2>&1 || die "$(cat "$log")"$'\n'"The packages could not be installed."
}
