// Making elements and setting them up from text. All of these throw Error.
#pragma once

#include <string>
#include <vector>

#include "common/error.h"
#include "gst/base/handles.h"

namespace testsignal::cli {

struct Setting {
  std::string name;
  std::string value;
};
using Settings = std::vector<Setting>;

// Starts GStreamer with the elements that are linked into the command. Looking for other plugins
// can take seconds, so it is done only on request.
void start_gstreamer(bool with_other_plugins);

// Elements that need an optional library may be missing from a build.
bool has_element(const std::string& name);
ObjectPtr<GstElement> make_element(const std::string& name, const Settings& settings = {});
// Those of the settings that the element has a property for.
Settings settings_for(const std::string& element, const Settings& settings);
// Refuses a setting that none of the elements has, or a value that one of them does not take.
void check_settings(const std::vector<std::string>& elements, const Settings& settings);

// The sentence of an error message.
Error error_of(GstMessage* message);

}  // namespace testsignal::cli
