#include "gst/base/stream/messages.h"

namespace testsignal {
namespace {

void assign(GValue* to, bool flag) { g_value_set_boolean(g_value_init(to, G_TYPE_BOOLEAN), flag); }
void assign(GValue* to, uint32_t bits) { g_value_set_uint(g_value_init(to, G_TYPE_UINT), bits); }
void assign(GValue* to, int64_t count) { g_value_set_int64(g_value_init(to, G_TYPE_INT64), count); }
void assign(GValue* to, uint64_t count) {
  g_value_set_uint64(g_value_init(to, G_TYPE_UINT64), count);
}
void assign(GValue* to, double number) {
  g_value_set_double(g_value_init(to, G_TYPE_DOUBLE), number);
}
void assign(GValue* to, const std::string& words) {
  g_value_take_string(g_value_init(to, G_TYPE_STRING), g_utf8_make_valid(words.c_str(), -1));
}
template <class Item>
void assign(GValue* to, const std::vector<Item>& list) {
  gst_value_array_init(to, list.size());
  for (const Item& value : list) {
    GValue item = G_VALUE_INIT;
    assign(&item, value);
    gst_value_array_append_and_take_value(to, &item);
  }
}

}  // namespace

void post_record(GstElement* element, const std::string& name, const Record& record) {
  GstStructure* fields = gst_structure_new_empty(name.c_str());
  for (const Record::Entry& entry : record.entries()) {
    GValue value = G_VALUE_INIT;
    std::visit([&](const auto& held) { assign(&value, held); }, entry.value);
    gst_structure_take_value(fields, entry.name.c_str(), &value);
  }
  gst_element_post_message(element, gst_message_new_element(GST_OBJECT(element), fields));
}

void set_times(Record& record, const GstSegment& segment, GstClockTime timestamp) {
  const auto set_known = [&](const char* name, uint64_t time) {
    if (GST_CLOCK_TIME_IS_VALID(time)) record.set(name, time);
  };
  set_known("timestamp", timestamp);
  if (segment.format != GST_FORMAT_TIME) return;
  set_known("stream-time", gst_segment_to_stream_time(&segment, GST_FORMAT_TIME, timestamp));
  set_known("running-time", gst_segment_to_running_time(&segment, GST_FORMAT_TIME, timestamp));
}

}  // namespace testsignal
