#include "tests/support/harness.h"

#include "tests/support/check.h"

namespace testsignal::test {
namespace {

const GValue* field_of(const GstStructure* message, const char* field, GType type) {
  CHECK_THAT(gst_structure_has_field_typed(message, field, type),
             std::string("no ") + g_type_name(type) + " " + field + " in " +
                 CharsPtr(gst_structure_to_string(message)).get());
  return gst_structure_get_value(message, field);
}

}  // namespace

Harness::Harness(const std::string& launch, const std::string& caps) : bus_(gst_bus_new()) {
  GError* problem = nullptr;
  GstElement* made = gst_parse_launch(launch.c_str(), &problem);
  CHECK_THAT(problem == nullptr, problem->message);
  const ObjectPtr<GstElement> owned(GST_ELEMENT(gst_object_ref_sink(made)));
  gst_element_set_bus(made, bus_.get());
  playing_ = made->numsinkpads > 0;
  // Of several pairs of pads, the one for the caps.
  const std::string pair = made->numsinkpads > 1 ? caps.substr(0, caps.find('/')) + "_" : "";
  harness_.reset(gst_harness_new_with_element(made, playing_ ? (pair + "sink").c_str() : nullptr,
                                              (pair + "src").c_str()));
  (playing_ ? gst_harness_set_src_caps_str : gst_harness_set_sink_caps_str)(get(), caps.c_str());
  // A source would otherwise run ahead without end.
  if (!playing_) gst_harness_set_blocking_push_mode(get());
}

// A message left on the bus would keep its element, and so the bus, alive. A source can post one
// until it has stopped.
Harness::~Harness() {
  harness_.reset();
  gst_bus_set_flushing(bus_.get(), TRUE);
}

void Harness::set(const char* property, const std::string& value) const {
  CHECK(g_object_class_find_property(G_OBJECT_GET_CLASS(element()), property) != nullptr);
  gst_util_set_object_arg(G_OBJECT(element()), property, value.c_str());
}

void Harness::play() {
  if (!std::exchange(playing_, true)) gst_harness_play(get());
}

GstFlowReturn Harness::push(BufferPtr buffer, GstClockTime pts, GstClockTime duration) const {
  if (GST_CLOCK_TIME_IS_VALID(pts)) GST_BUFFER_PTS(buffer.get()) = pts;
  if (GST_CLOCK_TIME_IS_VALID(duration)) GST_BUFFER_DURATION(buffer.get()) = duration;
  return gst_harness_push(get(), buffer.release());
}

BufferPtr Harness::pull() {
  play();
  BufferPtr buffer(gst_harness_pull(get()));
  CHECK_THAT(buffer != nullptr, "no buffer came: " + error());
  return buffer;
}

void Harness::end() const { gst_harness_push_event(get(), gst_event_new_eos()); }

std::string Harness::output_caps() const {
  const CapsPtr caps(gst_pad_get_current_caps(harness_->sinkpad));
  return CharsPtr(gst_caps_to_string(caps.get())).get();
}

void Harness::collect(GstClockTime wait) {
  const auto types = static_cast<GstMessageType>(GST_MESSAGE_ELEMENT | GST_MESSAGE_ERROR);
  while (GstMessage* message = gst_bus_timed_pop_filtered(bus_.get(), wait, types)) {
    if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR) wait = 0;
    messages_.emplace_back(message);
  }
}

std::vector<const GstStructure*> Harness::messages(const char* name) {
  collect(0);
  std::vector<const GstStructure*> found;
  for (const MessagePtr& message : messages_) {
    if (gst_message_has_name(message.get(), name)) {
      found.push_back(gst_message_get_structure(message.get()));
    }
  }
  return found;
}

std::string Harness::error(GstClockTime wait) {
  collect(wait);
  for (const MessagePtr& message : messages_) {
    if (GST_MESSAGE_TYPE(message.get()) != GST_MESSAGE_ERROR) continue;
    GError* error = nullptr;
    gst_message_parse_error(message.get(), &error, nullptr);
    return Owned<GError, g_error_free>(error)->message;
  }
  return "";
}

double double_of(const GstStructure* message, const char* field) {
  return g_value_get_double(field_of(message, field, G_TYPE_DOUBLE));
}

guint64 count_of(const GstStructure* message, const char* field) {
  return g_value_get_uint64(field_of(message, field, G_TYPE_UINT64));
}

bool flag_of(const GstStructure* message, const char* field) {
  return g_value_get_boolean(field_of(message, field, G_TYPE_BOOLEAN)) != FALSE;
}

std::string string_of(const GstStructure* message, const char* field) {
  return g_value_get_string(field_of(message, field, G_TYPE_STRING));
}

}  // namespace testsignal::test
