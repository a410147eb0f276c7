// vitsanalyzer: measures the ITU-T J.63 and NTC-7 test lines of a composite signal.
//
//   gst-launch-1.0 -m tbcsrc location=capture.tbc ! vitsanalyzer interval=1000000000 ! fakesink
//   gst-launch-1.0 -m videotestsrc num-buffers=1 ! compositeenc vits=true ! vitsanalyzer ! fakesink

#include "common/composite/vits/vits_meter.h"
#include "gst/analyzers/level_properties.h"
#include "gst/base/analyzer.h"
#include "gst/composite/signal_caps.h"

namespace testsignal {
namespace {

constexpr std::pair<const char*, double VitsFigures::*> kNumbers[] = {
    {"bar", &VitsFigures::bar_ire},
    {"tilt", &VitsFigures::tilt},
    {"pulse-to-bar", &VitsFigures::pulse_to_bar},
    {"pulse-width", &VitsFigures::pulse_width_ns},
    {"k-factor", &VitsFigures::k_factor},
    {"k-pulse-to-bar", &VitsFigures::k_pulse_to_bar},
    {"nonlinearity", &VitsFigures::nonlinearity},
    {"chroma-gain", &VitsFigures::chroma_gain},
    {"chroma-delay", &VitsFigures::chroma_delay_ns},
    {"differential-gain", &VitsFigures::differential_gain},
    {"differential-phase", &VitsFigures::differential_phase_degrees},
    {"chroma-nonlinearity", &VitsFigures::chroma_nonlinearity},
    {"chroma-phase-nonlinearity", &VitsFigures::chroma_phase_nonlinearity_degrees},
    {"intermodulation", &VitsFigures::intermodulation},
    {"snr", &VitsFigures::snr_db},
    {"snr-weighted", &VitsFigures::weighted_snr_db},
};
constexpr std::pair<const char*, std::vector<double> VitsFigures::*> kLists[] = {
    {"multiburst", &VitsFigures::multiburst_db},
    {"multiburst-frequencies", &VitsFigures::multiburst_mhz},
};

// Each reading is an average already, so an interval's last stands for it.
constexpr auto kFields = [] {
  std::array<Field, 2 + std::size(kNumbers) + std::size(kLists)> fields = {
      {{"found", Hold::highest}, {"lines", Hold::latest}}};
  size_t next = 2;
  for (const auto& number : kNumbers) fields[next++] = {number.first, Hold::latest};
  for (const auto& list : kLists) fields[next++] = {list.first, Hold::latest};
  return fields;
}();

void set_values(const VitsReading& reading, Record& values) {
  values.set("found", reading.found);
  if (!reading.lines.empty()) values.set("lines", reading.lines);
  for (const auto& [name, number] : kNumbers) values.set(name, reading.figures.*number);
  for (const auto& [name, list] : kLists) {
    if (!(reading.figures.*list).empty()) values.set(name, reading.figures.*list);
  }
}

class VitsAnalyzer : public Analyzer {
 public:
  static constexpr const char* kTypeName = "GstVitsAnalyzer";
  explicit VitsAnalyzer(GstElement* element)
      : Analyzer(element, {.message = "vits", .fields = kFields, .needs_both_fields = true}) {}

  static void class_init(GstElementClass* klass) {
    Analyzer::class_init(klass);
    describe(klass, "Test line analyzer", "Filter/Analyzer/Video",
             "Measures the ITU-T J.63 and NTC-7 test lines of a composite signal");
    Properties properties(klass, &VitsAnalyzer::settings_);
    declare_calibration_properties(properties);
    properties
        .number(&Settings::sample_rate_hz, "sample-rate",
                "Samples per second (0 = a row is one line)", 0, kMaxSampleRate)
        .number(&Settings::average, "average",
                "Frames that each reading is averaged over; the summary has all", 1, 1024)
        .number(&Settings::first_line, "first-line", "The first line to search (0 = any)", 0,
                kPal.lines)
        .number(&Settings::last_line, "last-line", "The last line to search (0 = any)", 0,
                kPal.lines)
        .number(&Settings::noise_line, "noise-line",
                "The line to measure noise on, even without test lines (0 = the quiet lines of the "
                "vertical interval)",
                0, kPal.lines)
        .flag(&Settings::require_lines, "require-lines",
              "Count a frame without a test line as a violation");
  }

 private:
  struct Settings : VitsSettings {
    bool require_lines = false;
  };

  void set_format(const Format& format) override {
    format_ = format;
    if (meter_) {
      meter_->set_format(format);
    } else {
      meter_.emplace(format);
    }
  }

  void restart() override {
    if (meter_) meter_->restart();
  }

  Reading measure(const Frame& frame, GstBuffer* /*buffer*/) override {
    Settings settings = settings_.get();
    follow_caps(element(), settings);
    const VitsReading found = meter_->measure(frame, settings);
    Reading reading;
    set_values(found, reading.values);
    if (!meter_->signal().has_sync()) {
      reading.violation =
          text("no sync was found: test lines need whole lines of %s, with their sync pulses",
               meter_->signal().raster().name);
    } else if (settings.require_lines && !found.found && meter_->has_seen_a_frame()) {
      reading.violation = "no test line was found";
    }
    return reading;
  }

  void summarise(Record& summary) override {
    set_values(meter_ ? meter_->whole_stream() : VitsReading(), summary);
    if (meter_) meter_.emplace(format_);
  }

  Locked<Settings> settings_;

  // The streaming thread's.
  Format format_;
  std::optional<VitsMeter> meter_;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(vitsanalyzer, testsignal::VitsAnalyzer)
