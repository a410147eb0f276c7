// The GObject boilerplate, once. An element is a C++ class derived from Element, with
//
//   static constexpr const char* kTypeName;           // "GstSmpteZonePlate"
//   static GType parent_type();                       // often from a base class
//   static void class_init(GstElementClass* klass);
//
// and TESTSIGNAL_ELEMENT(name, Class) at the end of its file.
#pragma once

#include <gst/gst.h>

#include <map>
#include <mutex>
#include <string>

#include "common/error.h"
#include "common/text.h"

namespace testsignal {

// The `testsignal` debug category, for GST_CAT_DEBUG_OBJECT() and its kin.
GstDebugCategory* debug_category();

// The C++ half of a GstElement, which owns it.
class Element {
 public:
  explicit Element(GstElement* element);
  virtual ~Element() = default;
  Element(const Element&) = delete;
  Element& operator=(const Element&) = delete;

  template <class T = Element>
  static T& of(gpointer element) {
    return static_cast<T&>(*static_cast<Element*>(g_object_get_qdata(G_OBJECT(element), quark())));
  }
  static GQuark quark();

  GstElement* element() const { return element_; }

  // Every C callback runs its body through this: an exception becomes an error on the bus, and the
  // callback returns `failure`.
  template <class Result, class Body>
  Result guard(Result failure, const Body& body) noexcept {
    try {
      return body();
    } catch (const std::exception& error) {
      post_error(error);
      return failure;
    }
  }

  // The same for a body without a result: false if it threw.
  template <class Body>
  bool attempt(const Body& body) noexcept {
    return guard(false, [&] {
      body();
      return true;
    });
  }

  // A property setter cannot fail, so a bad value is noted here and stops the stream: call
  // check_properties() for each buffer. An empty `sentence` withdraws the refusal.
  void refuse_property(const std::string& name, const std::string& sentence);
  void check_properties() const;

  // Called on the setter's thread after a property has changed, with no lock held.
  virtual void property_changed(const GParamSpec* /*property*/) {}

 private:
  void post_error(const std::exception& error) const noexcept;

  GstElement* element_;
  mutable std::mutex refusals_mutex_;
  std::map<std::string, std::string> refusals_;
};

// `classification` is GStreamer's "Source/Video" and the like.
void describe(GstElementClass* klass, const char* name, const char* classification,
              const char* description);
// Adds the always-present pad "src" or "sink".
void add_pad(GstElementClass* klass, GstPadDirection direction, const std::string& caps);

// The class structure of a GStreamer base class, to chain up to.
template <class Class>
Class* class_of(GType type) {
  return static_cast<Class*>(g_type_class_peek(type));
}

GType register_element_type(GType parent, const char* name, GClassInitFunc class_init,
                            GInstanceInitFunc instance_init);

template <class T>
GType element_type() {
  static const GType type = register_element_type(
      T::parent_type(), T::kTypeName,
      [](gpointer klass, gpointer) noexcept { T::class_init(GST_ELEMENT_CLASS(klass)); },
      [](GTypeInstance* instance, gpointer) noexcept {
        Element* half = new T(GST_ELEMENT_CAST(instance));  // NOLINT: aborts as g_new() does
        g_object_set_qdata_full(G_OBJECT(instance), Element::quark(), half,
                                [](gpointer owned) { delete static_cast<Element*>(owned); });
      });
  return type;
}

}  // namespace testsignal

#define TESTSIGNAL_RANKED_ELEMENT(name, Class, rank)                                     \
  bool testsignal_register_##name(GstPlugin* plugin) {                                   \
    return gst_element_register(plugin, #name, rank, testsignal::element_type<Class>()); \
  }
#define TESTSIGNAL_ELEMENT(name, Class) TESTSIGNAL_RANKED_ELEMENT(name, Class, GST_RANK_NONE)
