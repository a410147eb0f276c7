#include "tests/support/subjects.h"

#include <glib/gstdio.h>
#include <gst/rtp/rtp.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <span>

#include "common/text.h"
#include "tests/support/check.h"
#include "tests/support/picture.h"

namespace testsignal::test {
namespace {

using Kind = Subject::Kind;

Kind kind_of(GstElementFactory* factory) {
  const std::string klass = gst_element_factory_get_metadata(factory, GST_ELEMENT_METADATA_KLASS);
  const auto is = [&](const char* word) { return klass.find(word) != std::string::npos; };
  if (is("RTPHeader")) return Kind::rtp_extension;
  if (is("File")) return Kind::file_source;
  if (is("RTP") && !is("Payloader")) return Kind::packet_filter;
  if (is("Audio")) return is("Source") ? Kind::audio_source : Kind::audio_filter;
  return is("Source") ? Kind::video_source : Kind::video_filter;
}

// Eight seconds of PAL. The file has no blocks on disk.
std::string blank_capture() {
  static const std::string path = [] {
    constexpr int kFields = 400;
    std::string made = text("%s/testsignal-stress-%d.tbc", g_get_tmp_dir(), getpid());
    std::ofstream(made).close();
    std::filesystem::resize_file(made, uint64_t{kFields} * 2 * 1135 * 313);
    std::ofstream json(made + ".json");
    json << R"({"videoParameters": {"system": "PAL", "fieldWidth": 1135, "fieldHeight": 313,
        "sampleRate": 17734475, "white16bIre": 54016, "black16bIre": 16384,
        "numberOfSequentialFields": 400}, "fields": [)";
    for (int field = 0; field < kFields; ++field) {
      json << (field > 0 ? "," : "") << R"({"isFirstField": )"
           << (field % 2 == 0 ? "true}" : "false}");
    }
    json << "]}";
    return made;
  }();
  static const struct Remover {
    ~Remover() {
      g_remove(path.c_str());
      g_remove((path + ".json").c_str());
    }
  } remover;
  return path;
}

// The ends of the range, or near the default, or anywhere.
template <class Spec>
auto random_number(const Spec* spec, std::mt19937& random) {
  using Number = decltype(spec->minimum);
  const long double share = std::uniform_real_distribution<long double>()(random);
  const long double low = spec->minimum;
  const long double high = spec->maximum;
  const long double choices[] = {low,
                                 high,
                                 low + (high - low) * share,
                                 spec->default_value + 4 * share - 2,
                                 spec->default_value + 100 * share,
                                 1.0L * spec->default_value};
  return static_cast<Number>(std::clamp(choices[random() % std::size(choices)], low, high));
}

void set_random_value(GParamSpec* spec, GValue* value, std::mt19937& random) {
  if (G_IS_PARAM_SPEC_DOUBLE(spec)) {
    g_value_set_double(value, random_number(G_PARAM_SPEC_DOUBLE(spec), random));
  } else if (G_IS_PARAM_SPEC_INT(spec)) {
    g_value_set_int(value, random_number(G_PARAM_SPEC_INT(spec), random));
  } else if (G_IS_PARAM_SPEC_UINT(spec)) {
    g_value_set_uint(value, random_number(G_PARAM_SPEC_UINT(spec), random));
  } else if (G_IS_PARAM_SPEC_INT64(spec)) {
    g_value_set_int64(value, random_number(G_PARAM_SPEC_INT64(spec), random));
  } else if (G_IS_PARAM_SPEC_UINT64(spec)) {
    g_value_set_uint64(value, random_number(G_PARAM_SPEC_UINT64(spec), random));
  } else if (G_IS_PARAM_SPEC_BOOLEAN(spec)) {
    g_value_set_boolean(value, random() % 2 == 0);
  } else if (G_IS_PARAM_SPEC_ENUM(spec)) {
    const GEnumClass* choices = G_PARAM_SPEC_ENUM(spec)->enum_class;
    g_value_set_enum(value, choices->values[random() % choices->n_values].value);
  } else if (G_IS_PARAM_SPEC_FLAGS(spec)) {
    g_value_set_flags(value, random() & G_PARAM_SPEC_FLAGS(spec)->flags_class->mask);
  } else if (G_IS_PARAM_SPEC_STRING(spec)) {
    const std::string texts[] = {"", "23:59:59:20", "1:02:03;04", "=<b>\"é\",%s\xff\n",
                                 std::string(5000, 'W')};
    g_value_set_string(value, texts[random() % std::size(texts)].c_str());
  } else if (G_VALUE_TYPE(value) == GST_TYPE_FRACTION) {
    const int rates[][2] = {{24, 1}, {25, 1}, {30000, 1001}, {60, 1}, {7, 1}};
    const auto& rate = rates[random() % std::size(rates)];
    gst_value_set_fraction(value, rate[0], rate[1]);
    g_param_value_validate(spec, value);
  } else {
    CHECK_THAT(false, std::string("no random values for ") + spec->name);
  }
}

}  // namespace

std::string Subject::launch() const {
  const std::string filter = "capsfilter name=caps caps=" + caps(0);
  const std::string timed = "smptezoneplate ! " + filter + " ! smptetcoverlay marks=text";
  if (name == "rtpatcpay") return timed + " ! rtpatcpay name=subject";
  if (name == "rtpatcparse") return timed + " ! rtpatcpay ! rtpatcparse name=subject";
  if (name == "chainanalyzer") {
    // The other pair of pads runs beside it, without a sink, and must not race ahead for ever.
    const std::string other = is_audio()
                                  ? "testcardsrc duration=200000000 ! " +
                                        video_caps("I420", 360, 360) + " ! subject.video_sink"
                                  : "testcardaudiosrc duration=1200000000 ! subject.audio_sink";
    return "chainanalyzer name=subject " + other +
           (is_audio() ? " testcardaudiosrc ! " : " testcardsrc ! ") + filter +
           (is_audio() ? " ! subject.audio_sink subject.audio_src"
                       : " ! subject.video_sink subject.video_src");
  }
  switch (kind) {
    case Kind::file_source:
      return name + " name=subject location=" + blank_capture();
    case Kind::packet_filter:
      return timed +
             R"( ! rtpgstpay name=payloader mtu=60000 ! capsfilter name=screen caps="application/x-rtp,)"
             R"(extmap-1=(string)<\"\",urn:ietf:params:rtp-hdrext:smpte-tc,\"3000@90000/30\">" ! )" +
             name + " name=subject";
    case Kind::video_source:
    case Kind::audio_source:
      return name + " name=subject ! " + filter;
    case Kind::video_filter:
      return "smptezoneplate kt=1 ! " + filter + " ! " + name + " name=subject" +
             (name.ends_with("scope")
                  ? " ! capsfilter name=screen caps=video/x-raw,width=320,height=180"
                  : "");
    case Kind::audio_filter:
      return "ltcsrc ! " + filter + " ! " + name + " name=subject";
    default:
      // rtpvrawdepay has a fault of its own if it is stopped while it negotiates.
      return timed + " ! rtpgstpay name=payloader mtu=60000 ! rtpgstdepay name=depayloader";
  }
}

std::string Subject::caps(int which) const {
  if (is_audio()) {
    return which == 0 ? "audio/x-raw,layout=interleaved,format=S16LE,rate=48000,channels=1"
                      : "audio/x-raw,layout=interleaved,format=F32LE,rate=44100,channels=2";
  }
  // A packet filter's extmap has one rate.
  const char* rate = kind == Kind::packet_filter ? "framerate=30/1" : "framerate=25/1";
  return which == 0 ? video_caps("I420", 480, 360) : video_caps("UYVP", 640, 400, rate);
}

ObjectPtr<GstElement> Subject::attach(const Pipeline& pipeline) const {
  if (kind != Kind::rtp_extension) return pipeline.element("subject");
  ObjectPtr<GstElement> extension(
      GST_ELEMENT(gst_object_ref_sink(gst_element_factory_make(name.c_str(), nullptr))));
  gst_rtp_header_extension_set_id(GST_RTP_HEADER_EXTENSION(extension.get()), 1);
  g_signal_emit_by_name(pipeline.element("payloader").get(), "add-extension", extension.get());
  return extension;
}

std::vector<Subject> subjects() {
  const Owned<GList, gst_plugin_feature_list_free> features(
      gst_registry_get_feature_list_by_plugin(gst_registry_get(), "testsignal"));
  std::vector<Subject> all;
  for (const GList* item = features.get(); item != nullptr; item = item->next) {
    all.push_back({GST_OBJECT_NAME(item->data), kind_of(GST_ELEMENT_FACTORY(item->data))});
    if (all.back().name == "chainanalyzer") all.push_back({"chainanalyzer", Kind::audio_filter});
  }
  std::stable_sort(all.begin(), all.end(),
                   [](const auto& a, const auto& b) { return a.name < b.name; });
  CHECK(!all.empty());
  return all;
}

std::string set_random_property(GstElement* element, std::mt19937& random) {
  guint count = 0;
  const Owned<GParamSpec*, g_free> all(
      g_object_class_list_properties(G_OBJECT_GET_CLASS(element), &count));
  std::vector<GParamSpec*> ours;
  for (GParamSpec* spec : std::span(all.get(), count)) {
    // These would use files anywhere, or make the tests wait for the clock or end early.
    const std::string name = spec->name;
    if (name.ends_with("location") || name == "is-live" || name == "duration") continue;
    if (spec->owner_type == G_OBJECT_TYPE(element)) ours.push_back(spec);
  }
  if (ours.empty()) return "";
  GParamSpec* spec = ours[random() % ours.size()];
  GValue value = G_VALUE_INIT;
  g_object_get_property(G_OBJECT(element), spec->name, g_value_init(&value, spec->value_type));
  set_random_value(spec, &value, random);
  g_object_set_property(G_OBJECT(element), spec->name, &value);
  const CharsPtr shown(g_strdup_value_contents(&value));
  g_value_unset(&value);
  return text("%s=%.30s", spec->name, shown.get());
}

}  // namespace testsignal::test
