#include "cli/drive/source.h"

namespace testsignal::cli {
namespace {

constexpr size_t kQueueBytes = 1 << 20;

}  // namespace

Source::Source(const std::string& element, const Settings& settings, const SharedCaps& wanted)
    : bus_(gst_bus_new()),
      element_(make_element(element, settings)),
      queue_(kQueueBytes),
      outlet_(element_.get(), "src",
              {[this](Piece piece) { return queue_.push(std::move(piece)); },
               [this] { queue_.close(); }},
              wanted) {
  gst_element_set_bus(element_.get(), bus_.get());
  if (gst_element_set_state(element_.get(), GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE) {
    queue_.close();
  }
}

Source::~Source() {
  queue_.close();
  gst_element_set_state(element_.get(), GST_STATE_NULL);
  gst_bus_set_flushing(bus_.get(), TRUE);
}

std::optional<Piece> Source::next() {
  while (true) {
    if (std::optional<Piece> piece = queue_.pop()) return piece;
    const bool ended = queue_.is_drained();
    throw_any_error();
    if (ended) return std::nullopt;
  }
}

std::optional<double> Source::seconds() const {
  gint64 duration = -1;
  if (!gst_element_query_duration(element_.get(), GST_FORMAT_TIME, &duration) || duration <= 0) {
    return std::nullopt;
  }
  return static_cast<double>(duration) / GST_SECOND;
}

void Source::throw_any_error() {
  const MessagePtr message(gst_bus_pop_filtered(bus_.get(), GST_MESSAGE_ERROR));
  if (message) throw error_of(message.get());
}

}  // namespace testsignal::cli
