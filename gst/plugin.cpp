// The plugin's entry point. The list of elements is in meson.build.

#include <gst/gst.h>

#include "config.h"

#define DECLARE(name) bool testsignal_register_##name(GstPlugin* plugin);
TESTSIGNAL_EACH_ELEMENT(DECLARE)

static gboolean plugin_init(GstPlugin* plugin) {
#define REGISTER(name) \
  if (!testsignal_register_##name(plugin)) return FALSE;
  TESTSIGNAL_EACH_ELEMENT(REGISTER)
  return TRUE;
}

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, testsignal,
                  "Makes and measures standard video test signals and SMPTE timecode", plugin_init,
                  VERSION, "LGPL", PACKAGE, "The gst-testsignal project")
