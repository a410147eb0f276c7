// A filter element, driven by hand in the caller's thread. Each call gives the messages that it
// caused, and throws the element's error.
#pragma once

#include <list>
#include <optional>

#include "cli/drive/elements.h"
#include "cli/drive/outlet.h"
#include "common/report/record.h"
#include "common/report/report_file.h"

namespace testsignal::cli {

// An element's message.
struct Readout : Record {
  std::optional<double> number(std::string_view name) const;
  // The value, or an empty one if there is none of this type.
  template <class T>
  T get(std::string_view name) const {
    const T* value = std::get_if<T>(find(name));
    return value != nullptr ? *value : T();
  }
  std::string words(std::string_view name) const { return get<std::string>(name); }
  std::vector<std::string> list(std::string_view name) const {
    return get<std::vector<std::string>>(name);
  }
  // `format` with the number in it, or nothing without the number.
  std::string spell(const char* format, std::string_view name, double factor = 1) const;
  // The `violation` without the frame and time that it starts with.
  std::string complaint() const;
};

class Rig {
 public:
  // Each of `lanes` is the start of two pads' names: "video_" for video_sink and video_src.
  // Every message also goes to `log`.
  Rig(const std::string& element, const Settings& settings, ReportFile* log = nullptr,
      const std::vector<std::string>& lanes = {""});
  Rig(const Rig&) = delete;
  Rig& operator=(const Rig&) = delete;
  ~Rig();

  GstElement* element() const { return element_.get(); }
  // The value of a numeric property.
  double property(const char* name) const;

  // Tells an element that asks that its stream is live.
  void make_live();
  std::vector<Readout> push(const Piece& piece, size_t lane = 0);
  // For an element that posts one message for each piece.
  Readout read(const Piece& piece);
  // Ends the stream, and gives the last messages before the summary.
  std::vector<Readout> finish();
  const Readout& summary() const { return summary_; }

  // What the element makes of one picture, in the `wanted` caps.
  static Piece convert(const std::string& element, const Settings& settings, const Piece& piece,
                       const SharedCaps& wanted);

 private:
  struct Lane {
    ObjectPtr<GstPad> pad;
    SharedCaps caps;
  };

  void open_lane(const std::string& prefix);
  std::vector<Readout> collect();

  std::string name_;
  ReportFile* log_;
  ObjectPtr<GstBus> bus_;
  ObjectPtr<GstElement> element_;
  std::vector<Lane> lanes_;
  std::list<Outlet> outlets_;
  Readout summary_;
};

}  // namespace testsignal::cli
