#include "common/report/json.h"

namespace testsignal {
namespace {

using Chars = Owned<gchar, g_free>;

JsonNode* node_of(bool flag) { return json_node_init_boolean(json_node_alloc(), flag); }
JsonNode* node_of(double number) { return json_node_init_double(json_node_alloc(), number); }
JsonNode* node_of(std::integral auto count) {
  return json_node_init_int(json_node_alloc(), static_cast<gint64>(count));
}
JsonNode* node_of(const std::string& words) {
  return json_node_init_string(json_node_alloc(), valid_utf8(words).c_str());
}
template <class Item>
JsonNode* node_of(const std::vector<Item>& items) {
  const Owned<JsonArray, json_array_unref> array(json_array_new());
  for (const Item& item : items) json_array_add_element(array.get(), node_of(item));
  return json_node_init_array(json_node_alloc(), array.get());
}

}  // namespace

std::string valid_utf8(const std::string& words) {
  return Chars(g_utf8_make_valid(words.c_str(), -1)).get();
}

JsonObjectPtr json_of(const Record& record) {
  JsonObjectPtr object(json_object_new());
  for (const auto& [name, value] : record.entries()) {
    json_object_set_member(object.get(), name.c_str(),
                           std::visit([](const auto& held) { return node_of(held); }, value));
  }
  return object;
}

std::string json_line(const JsonObjectPtr& object) {
  const Owned<JsonNode, json_node_unref> root(
      json_node_init_object(json_node_alloc(), object.get()));
  const Chars written(json_to_string(root.get(), FALSE));

  // JSON-GLib 1.6 leaves the control character 0x1f bare, which JSON forbids.
  std::string line;
  for (const char c : std::string_view(written.get())) {
    line += c == '\x1f' ? "\\u001f" : std::string(1, c);
  }
  return line + '\n';
}

}  // namespace testsignal
