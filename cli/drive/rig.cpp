#include "cli/drive/rig.h"

#include "common/text.h"

namespace testsignal::cli {
namespace {

Value list_of(const GValue* array) {
  std::vector<double> numbers;
  std::vector<std::string> texts;
  for (guint i = 0; i < gst_value_array_get_size(array); ++i) {
    const GValue* item = gst_value_array_get_value(array, i);
    if (G_VALUE_HOLDS_DOUBLE(item)) numbers.push_back(g_value_get_double(item));
    if (G_VALUE_HOLDS_STRING(item)) texts.emplace_back(g_value_get_string(item));
  }
  if (numbers.empty()) return texts;
  return numbers;
}

Value value_of(const GValue* value) {
  if (G_VALUE_HOLDS_BOOLEAN(value)) return g_value_get_boolean(value) != FALSE;
  if (G_VALUE_HOLDS_UINT(value)) return uint32_t{g_value_get_uint(value)};
  if (G_VALUE_HOLDS_INT64(value)) return int64_t{g_value_get_int64(value)};
  if (G_VALUE_HOLDS_UINT64(value)) return uint64_t{g_value_get_uint64(value)};
  if (G_VALUE_HOLDS_DOUBLE(value)) return g_value_get_double(value);
  if (G_VALUE_HOLDS_STRING(value)) return std::string(g_value_get_string(value));
  if (GST_VALUE_HOLDS_ARRAY(value)) return list_of(value);
  return std::string(CharsPtr(g_strdup_value_contents(value)).get());
}

Readout readout_of(const GstStructure* fields) {
  Readout readout;
  const GstStructureForeachFunc copy = [](GQuark name, const GValue* value,
                                          gpointer to) -> gboolean {
    static_cast<Readout*>(to)->set(g_quark_to_string(name), value_of(value));
    return TRUE;
  };
  gst_structure_foreach(fields, copy, &readout);
  return readout;
}

}  // namespace

std::optional<double> Readout::number(std::string_view name) const {
  const Value* value = find(name);
  if (value == nullptr) return std::nullopt;
  return std::visit(
      []<class T>(const T& held) -> std::optional<double> {
        if constexpr (std::is_arithmetic_v<T>) return static_cast<double>(held);
        return std::nullopt;
      },
      *value);
}

std::string Readout::spell(const char* format, std::string_view name, double factor) const {
  const std::optional<double> value = number(name);
  if (!value) return "";
  // What rounds to zero has no sign.
  const std::string spelled = text(format, *value * factor);
  return spelled == text(format, -0.0) ? text(format, 0.0) : spelled;
}

std::string Readout::complaint() const {
  const std::string sentence = words("violation");
  const size_t colon = sentence.find(": ");
  return sentence.starts_with("frame ") && colon != std::string::npos ? sentence.substr(colon + 2)
                                                                      : sentence;
}

Rig::Rig(const std::string& element, const Settings& settings, ReportFile* log,
         const std::vector<std::string>& lanes)
    : name_(element), log_(log), bus_(gst_bus_new()), element_(make_element(element, settings)) {
  gst_element_set_bus(element_.get(), bus_.get());
  for (const std::string& prefix : lanes) open_lane(prefix);
  // An error of starting stays on the bus for the first push.
  gst_element_set_state(element_.get(), GST_STATE_PLAYING);
}

Rig::~Rig() {
  gst_element_set_state(element_.get(), GST_STATE_NULL);
  gst_bus_set_flushing(bus_.get(), TRUE);
}

void Rig::open_lane(const std::string& prefix) {
  ObjectPtr<GstPad> pad(GST_PAD(gst_object_ref_sink(gst_pad_new("feed", GST_PAD_SRC))));
  const ObjectPtr<GstPad> sink(gst_element_get_static_pad(element(), (prefix + "sink").c_str()));
  gst_pad_link_full(pad.get(), sink.get(), GST_PAD_LINK_CHECK_NOTHING);
  gst_pad_set_active(pad.get(), TRUE);
  lanes_.push_back({std::move(pad), nullptr});
  outlets_.emplace_back(element(), (prefix + "src").c_str(), Outlet::Handlers());
}

void Rig::make_live() {
  const GstPadQueryFunction answer = [](GstPad* pad, GstObject* parent,
                                        GstQuery* query) -> gboolean {
    if (GST_QUERY_TYPE(query) != GST_QUERY_LATENCY)
      return gst_pad_query_default(pad, parent, query);
    gst_query_set_latency(query, TRUE, 0, GST_CLOCK_TIME_NONE);
    return TRUE;
  };
  for (const Lane& lane : lanes_) gst_pad_set_query_function(lane.pad.get(), answer);
}

double Rig::property(const char* name) const {
  GValue value = G_VALUE_INIT;
  g_object_get_property(G_OBJECT(element()), name, g_value_init(&value, G_TYPE_DOUBLE));
  return g_value_get_double(&value);
}

std::vector<Readout> Rig::push(const Piece& piece, size_t lane_number) {
  Lane& lane = lanes_[lane_number];
  GstPad* pad = lane.pad.get();
  if (lane.caps != piece.caps) {
    if (!lane.caps) gst_pad_push_event(pad, gst_event_new_stream_start("check"));
    gst_pad_push_event(pad, gst_event_new_caps(piece.caps.get()));
    GstSegment segment;
    gst_segment_init(&segment, GST_FORMAT_TIME);
    if (!lane.caps) gst_pad_push_event(pad, gst_event_new_segment(&segment));
    lane.caps = piece.caps;
  }
  const GstFlowReturn flow = gst_pad_push(pad, gst_buffer_ref(piece.buffer.get()));
  std::vector<Readout> readouts = collect();
  if (flow != GST_FLOW_OK) {
    throw Error(Error::Cause::format, text("%s does not take %s", name_.c_str(),
                                           CharsPtr(gst_caps_to_string(piece.caps.get())).get()));
  }
  return readouts;
}

Readout Rig::read(const Piece& piece) {
  std::vector<Readout> readouts = push(piece);
  return readouts.empty() ? Readout() : std::move(readouts.back());
}

std::vector<Readout> Rig::finish() {
  // The first lane's end brings the summary, so it comes last.
  for (auto lane = lanes_.rbegin(); lane != lanes_.rend(); ++lane) {
    if (!lane->caps) gst_pad_push_event(lane->pad.get(), gst_event_new_stream_start("check"));
    gst_pad_push_event(lane->pad.get(), gst_event_new_eos());
  }
  return collect();
}

std::vector<Readout> Rig::collect() {
  std::vector<Readout> readouts;
  while (const MessagePtr message{gst_bus_pop(bus_.get())}) {
    if (GST_MESSAGE_TYPE(message.get()) == GST_MESSAGE_ERROR) throw error_of(message.get());
    if (GST_MESSAGE_TYPE(message.get()) != GST_MESSAGE_ELEMENT) continue;
    const GstStructure* fields = gst_message_get_structure(message.get());
    const std::string type = gst_structure_get_name(fields);
    Readout& readout = type.ends_with("-summary") ? summary_ : readouts.emplace_back();
    readout = readout_of(fields);
    if (log_ != nullptr) log_->write(type, readout);
  }
  return readouts;
}

Piece Rig::convert(const std::string& element, const Settings& settings, const Piece& piece,
                   const SharedCaps& wanted) {
  Piece made;
  const auto keep = [&](Piece output) {
    made = std::move(output);
    return true;
  };
  Rig rig(element, settings);
  rig.outlets_.clear();
  rig.outlets_.emplace_back(rig.element(), "src", Outlet::Handlers{keep, nullptr}, wanted);
  rig.push(piece);
  if (!made.buffer) throw Error(Error::Cause::format, element + " made no picture");
  return made;
}

}  // namespace testsignal::cli
