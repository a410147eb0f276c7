#include "cli/drive/elements.h"

#include <algorithm>

#include "cli/report/wording.h"
#include "common/text.h"

extern "C" {
GST_PLUGIN_STATIC_DECLARE(testsignal);
}

namespace testsignal::cli {
namespace {

GParamSpec* find_property(GstElement* element, const std::string& name) {
  GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(element), name.c_str());
  const bool settable = spec != nullptr && (spec->flags & G_PARAM_WRITABLE) != 0 &&
                        spec->owner_type != GST_TYPE_OBJECT;
  return settable ? spec : nullptr;
}

// What the property takes, to follow a refusal.
std::string values_of(GParamSpec* spec) {
  if (G_IS_PARAM_SPEC_DOUBLE(spec)) {
    return text(": it must be from %g to %g", G_PARAM_SPEC_DOUBLE(spec)->minimum,
                G_PARAM_SPEC_DOUBLE(spec)->maximum);
  }
  if (!G_IS_PARAM_SPEC_ENUM(spec)) return "";
  std::vector<std::string> names;
  const GEnumClass& choices = *G_PARAM_SPEC_ENUM(spec)->enum_class;
  for (guint i = 0; i < choices.n_values; ++i) names.emplace_back(choices.values[i].value_nick);
  return ": give one of " + joined(names);
}

void apply(GstElement* element, const Setting& setting) {
  GParamSpec* spec = find_property(element, setting.name);
  if (spec == nullptr) {
    throw Error(Error::Cause::settings,
                text("%s has no property '%s'", G_OBJECT_TYPE_NAME(element), setting.name.c_str()));
  }
  if (spec->value_type == G_TYPE_STRING) {
    return g_object_set(element, spec->name, setting.value.c_str(), nullptr);
  }
  GValue value = G_VALUE_INIT;
  const Owned<GValue, g_value_unset> owner(g_value_init(&value, spec->value_type));
  // GStreamer would wrap a negative count, and GLib only warn of a number out of range.
  const bool wraps = setting.value.starts_with('-') &&
                     (G_IS_PARAM_SPEC_UINT(spec) || G_IS_PARAM_SPEC_UINT64(spec));
  if (wraps || setting.value.empty() || !gst_value_deserialize(&value, setting.value.c_str()) ||
      g_param_value_validate(spec, &value)) {
    throw Error(Error::Cause::settings, text("'%s' is not a value of %s%s", setting.value.c_str(),
                                             spec->name, values_of(spec).c_str()));
  }
  g_object_set_property(G_OBJECT(element), spec->name, &value);
}

}  // namespace

void start_gstreamer(bool with_other_plugins) {
  constexpr const char* kSwitch = "GST_REGISTRY_DISABLE";
  const bool switched = !with_other_plugins && g_getenv(kSwitch) == nullptr;
  if (switched) g_setenv(kSwitch, "yes", TRUE);
  gst_init(nullptr, nullptr);
  // The command that `try` runs may be a pipeline.
  if (switched) g_unsetenv(kSwitch);
  GST_PLUGIN_STATIC_REGISTER(testsignal);
}

bool has_element(const std::string& name) {
  return ObjectPtr<GstElementFactory>(gst_element_factory_find(name.c_str())) != nullptr;
}

ObjectPtr<GstElement> make_element(const std::string& name, const Settings& settings) {
  GstElement* made = gst_element_factory_make(name.c_str(), nullptr);
  if (made == nullptr) {
    throw Error(Error::Cause::settings, "this needs the element " + name + ", which is missing");
  }
  ObjectPtr<GstElement> element(GST_ELEMENT(gst_object_ref_sink(made)));
  for (const Setting& setting : settings) apply(made, setting);
  return element;
}

Settings settings_for(const std::string& element, const Settings& settings) {
  if (settings.empty() || !has_element(element)) return {};
  const ObjectPtr<GstElement> example = make_element(element);
  Settings known = settings;
  std::erase_if(known, [&](const Setting& setting) {
    return find_property(example.get(), setting.name) == nullptr;
  });
  return known;
}

void check_settings(const std::vector<std::string>& elements, const Settings& settings) {
  for (const Setting& setting : settings) {
    bool known = false;
    for (const std::string& element : elements) {
      if (settings_for(element, {setting}).empty()) continue;
      make_element(element, {setting});
      known = true;
    }
    if (!known) {
      throw Error(Error::Cause::settings, text("'%s' is not a property of %s", setting.name.c_str(),
                                               joined(elements).c_str()));
    }
  }
}

Error error_of(GstMessage* message) {
  GError* error = nullptr;
  gst_message_parse_error(message, &error, nullptr);
  return {Error::Cause::format, Owned<GError, g_error_free>(error)->message};
}

}  // namespace testsignal::cli
