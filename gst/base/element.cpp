#include "gst/base/element.h"

#include "gst/base/handles.h"
#include "gst/base/stream/stopping.h"

namespace testsignal {
namespace {

std::pair<GQuark, int> error_code(const std::exception& error) {
  const auto* ours = dynamic_cast<const Error*>(&error);
  if (ours == nullptr) return {GST_CORE_ERROR, GST_CORE_ERROR_FAILED};
  switch (ours->cause()) {
    case Error::Cause::settings:
      return {GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS};
    case Error::Cause::format:
      return {GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT};
    case Error::Cause::open:
      return {GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_OPEN_WRITE};
    case Error::Cause::write:
      return {GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_WRITE};
    case Error::Cause::no_space:
      return {GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT};
    default:
      return {GST_STREAM_ERROR, GST_STREAM_ERROR_FAILED};
  }
}

}  // namespace

GstDebugCategory* debug_category() {
  static GstDebugCategory* const category = [] {
    GstDebugCategory* made = nullptr;
    GST_DEBUG_CATEGORY_INIT(made, "testsignal", 0, "Test signals, timecode and analyzers");
    return made;
  }();
  return category;
}

Element::Element(GstElement* element) : element_(element) { stop_without_error(element); }

GQuark Element::quark() {
  static const GQuark quark = g_quark_from_static_string("testsignal-element");
  return quark;
}

void Element::refuse_property(const std::string& name, const std::string& sentence) {
  const std::lock_guard lock(refusals_mutex_);
  if (sentence.empty()) {
    refusals_.erase(name);
  } else {
    refusals_[name] = sentence;
  }
}

void Element::check_properties() const {
  const std::lock_guard lock(refusals_mutex_);
  if (!refusals_.empty()) throw Error(Error::Cause::settings, refusals_.begin()->second);
}

void Element::post_error(const std::exception& error) const noexcept {
  const auto [domain, code] = error_code(error);
  gst_element_message_full(element_, GST_MESSAGE_ERROR, domain, code,
                           g_utf8_make_valid(error.what(), -1), nullptr, __FILE__, GST_FUNCTION,
                           __LINE__);
}

void describe(GstElementClass* klass, const char* name, const char* classification,
              const char* description) {
  gst_element_class_set_static_metadata(klass, name, classification, description,
                                        "The gst-testsignal project");
}

void add_pad(GstElementClass* klass, GstPadDirection direction, const std::string& caps) {
  const CapsPtr parsed(gst_caps_from_string(caps.c_str()));
  gst_element_class_add_pad_template(
      klass, gst_pad_template_new(direction == GST_PAD_SRC ? "src" : "sink", direction,
                                  GST_PAD_ALWAYS, parsed.get()));
}

GType register_element_type(GType parent, const char* name, GClassInitFunc class_init,
                            GInstanceInitFunc instance_init) {
  GTypeQuery sizes;
  g_type_query(parent, &sizes);
  return g_type_register_static_simple(parent, name, sizes.class_size, class_init,
                                       sizes.instance_size, instance_init, GTypeFlags{});
}

}  // namespace testsignal
