#include "cli/media/capture_input.h"

#include "cli/drive/source.h"

namespace testsignal::cli {
namespace {

class CaptureInput : public Input {
 public:
  explicit CaptureInput(const Settings& settings) : source_("tbcsrc", settings) {
    outline.is_composite = true;
    outline.seconds = source_.seconds();
  }

  void read(const Taker& take) override {
    while (std::optional<Piece> field = source_.next()) {
      if (!take(std::move(*field))) return;
    }
  }

 private:
  Source source_;
};

}  // namespace

std::unique_ptr<Input> open_capture(const std::string& path, const Settings& settings) {
  Settings own = settings_for("tbcsrc", settings);
  own.push_back({"location", path});
  return std::make_unique<CaptureInput>(own);
}

}  // namespace testsignal::cli
