// The .tbc.json file of ld-decode, vhs-decode and cvbs-decode.

#include <fstream>

#include "common/composite/raster.h"
#include "common/composite/tbc/json_stream.h"
#include "common/composite/tbc/stored_metadata.h"
#include "common/error.h"
#include "common/text.h"

namespace testsignal {
namespace {

[[noreturn]] void refuse(const std::string& sentence) {
  throw Error(Error::Cause::format, sentence);
}

// Null counts as absent.
template <class T>
void read_entry(JsonStream& json, StoredMetadata::Entry<T>& entry, const char* kind) {
  const JsonScalar scalar = json.scalar();
  if (std::holds_alternative<std::monostate>(scalar)) return;
  const T* value = std::get_if<T>(&scalar);
  if (value == nullptr) refuse(text("%s is not %s", entry.name, kind));
  if (entry.value && *entry.value != *value) refuse(text("%s has two values", entry.name));
  entry.value = *value;
}

void read_video_parameters(JsonStream& json, StoredMetadata& stored) {
  StoredMetadata::Entry<bool> is_pal = {"isSourcePal"};
  json.object([&](const std::string& name) {
    for (auto* entry : {&stored.width, &stored.height, &stored.sample_rate, &stored.white,
                        &stored.black, &stored.blanking, &stored.field_count}) {
      if (name == entry->name) return read_entry(json, *entry, "a number");
    }
    if (name == stored.system.name) return read_entry(json, stored.system, "a string");
    if (name == is_pal.name) return read_entry(json, is_pal, "true or false");
    stored.from_vhs_decode |= name == "tapeFormat";
    json.skip();
  });
  // Older decoders wrote this instead of `system`.
  if (!stored.system.value && is_pal.value) {
    const bool has_525_lines = stored.height.value == kPalM.first_field_lines();
    stored.system.value = !*is_pal.value ? "NTSC" : has_525_lines ? "PAL-M" : "PAL";
  }
}

void read_field(JsonStream& json, std::vector<bool>& is_first_field) {
  JsonScalar is_first;
  json.object([&](const std::string& name) {
    if (name != "isFirstField") return json.skip();
    is_first = json.scalar();
  });
  const bool* flag = std::get_if<bool>(&is_first);
  if (flag == nullptr) {
    refuse(text("fields[%zu].isFirstField is %s", is_first_field.size(),
                is_first.index() == 0 ? "missing" : "not true or false"));
  }
  is_first_field.push_back(*flag);
}

}  // namespace

StoredMetadata read_json_metadata(const std::string& path) {
  StoredMetadata stored = {.system = {"system"},
                           .width = {"fieldWidth"},
                           .height = {"fieldHeight"},
                           .sample_rate = {"sampleRate"},
                           .white = {"white16bIre"},
                           .black = {"black16bIre"},
                           .blanking = {"blanking16bIre"},
                           .field_count = {"numberOfSequentialFields"},
                           .fields_name = "fields",
                           .is_first_field = {}};
  std::ifstream file(path, std::ios::binary);
  JsonStream json(file);
  bool has_parameters = false;
  bool has_fields = false;
  json.object([&](const std::string& name) {
    if (name == "videoParameters") {
      has_parameters = true;
      read_video_parameters(json, stored);
    } else if (name == stored.fields_name) {
      has_fields = true;
      json.array([&] { read_field(json, stored.is_first_field); });
    } else {
      json.skip();
    }
  });
  json.finish();
  if (!has_parameters) refuse("videoParameters is missing");
  if (!has_fields) refuse("fields is missing");
  return stored;
}

}  // namespace testsignal
