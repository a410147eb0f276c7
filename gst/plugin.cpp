// The plugin's entry point. The list of elements is in meson.build.

#include <gst/gst.h>

#include "common/simd_choice.h"
#include "config.h"
#include "gst/base/element.h"

#define DECLARE(name) bool testsignal_register_##name(GstPlugin* plugin);
TESTSIGNAL_EACH_ELEMENT(DECLARE)

// A failure here would put the plugin on the registry's blacklist, where it stays.
static void choose_simd() {
  try {
    const char* wanted = g_getenv("TESTSIGNAL_SIMD");
    if (wanted != nullptr && *wanted != '\0') testsignal::limit_simd(wanted);
    GST_CAT_INFO(testsignal::debug_category(), "the kernels use %s",
                 testsignal::simd_in_use().c_str());
  } catch (const std::exception& error) {
    g_warning("TESTSIGNAL_SIMD is ignored: %s", error.what());
  }
}

static gboolean plugin_init(GstPlugin* plugin) {
  choose_simd();
#define REGISTER(name) \
  if (!testsignal_register_##name(plugin)) return FALSE;
  TESTSIGNAL_EACH_ELEMENT(REGISTER)
  return TRUE;
}

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, testsignal,
                  "Makes and measures standard video test signals and SMPTE timecode", plugin_init,
                  VERSION, "LGPL", PACKAGE, "The gst-testsignal project")
