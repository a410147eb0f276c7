// smptetcparse: reads VITC, ancillary timecode or the block mark, and reports lost frames, repeats
// and latency.
//
//   gst-launch-1.0 -m videotestsrc num-buffers=30 ! smptetcoverlay ! smptetcparse ! fakesink

#include "common/timecode/latency_statistics.h"
#include "common/timecode/mark_reader.h"
#include "gst/base/analyzer.h"
#include "gst/timecode/ancillary_meta.h"
#include "gst/timecode/timecode_meta.h"

namespace testsignal {
namespace {

constexpr Field kFields[] = {
    {"mark", Hold::latest},
    {"user-bits", Hold::latest},
    {"missing", Hold::sum},
    {"dropped", Hold::sum},
    {"repeated", Hold::sum},
    {"jumps", Hold::sum},
    {"row", Hold::latest},
    {"field", Hold::latest},
    {"guessed-rate", Hold::latest},
    {"corrected", Hold::highest},
    {"latency", Hold::highest},
    {"latency-min", Hold::latest},
    {"latency-median", Hold::latest},
    {"latency-p99", Hold::latest},
    {"latency-max", Hold::latest},
};

constexpr int64_t kNsPerUs = 1000;

class TimecodeParser : public Analyzer {
 public:
  static constexpr const char* kTypeName = "GstSmpteTcParse";
  explicit TimecodeParser(GstElement* element) : Analyzer(element, {"smptetc", kFields, true}) {}

  static void class_init(GstElementClass* klass) {
    Analyzer::class_init(klass);
    describe(klass, "SMPTE timecode reader", "Filter/Analyzer/Video",
             "Reads VITC, ATC or the block mark, and reports lost frames, repeats and latency");
    Properties properties(klass, &TimecodeParser::settings_);
    properties
        .flag(&Settings::require_mark, "require-mark",
              "Count a frame without a valid mark as a violation")
        .number(&Settings::max_latency_ns, "max-latency",
                "Nanoseconds of latency above which a frame is a violation (0 = no limit)", 0,
                G_MAXINT64);
    framerate_property<word_rate_or_none>(
        properties, "The rate at which VITC and ATC count (0/1 = the stream's)", kMaxWordRate);
  }

 private:
  struct Settings {
    bool require_mark = true;
    guint64 max_latency_ns = 0;
    FrameRate rate{0, 1};
  };

  // The count runs on across a change of size, so a frame lost there is still noticed.
  void set_format(const Format& format) override {
    format_ = format;
    reader_.emplace(format);
  }

  void restart() override {
    continuity_ = {};
    if (reader_) reader_.emplace(format_);
  }

  FrameRate vitc_rate(const Settings& settings, GstBuffer* buffer) const {
    if (settings.rate.numerator != 0) return settings.rate;
    if (reader_->format_rate().numerator != 0) return reader_->format_rate();
    const std::optional<TimecodeMeta> upstream = get_timecode_meta(buffer);
    return upstream ? upstream->rate : FrameRate{0, 1};
  }

  Reading measure(const Frame& frame, GstBuffer* buffer) override {
    const int64_t arrival_us = g_get_real_time();
    const Settings settings = settings_.get();
    std::optional<int64_t> time_ns;
    if (GST_BUFFER_PTS(buffer) <= G_MAXINT64) time_ns = GST_BUFFER_PTS(buffer);
    const MarkReading mark =
        reader_->read(frame, vitc_rate(settings, buffer), time_ns, get_ancillary_metas(buffer));

    Reading reading;
    const bool found = mark.blocks || mark.vitc || mark.atc;
    reading.values.set("missing", uint64_t{!found});
    if (!found) {
      // A timecode from upstream would pass for one that was read.
      remove_timecode_metas(buffer);
      continuity_.skip();
      if (settings.require_mark) reading.violation = mark.doubt;
      return reading;
    }

    const Continuity::Label& label = mark.label;
    const uint32_t user_bits = mark.vitc  ? mark.vitc->word.user_bits
                               : mark.atc ? mark.atc->word.user_bits
                                          : mark.blocks->user_bits;
    set_timecode_meta(
        buffer, {label.timecode, label.rate, label.field || frame.format.scan != Scan::progressive,
                 label.field ? *label.field + 1U : 0, user_bits});
    Continuity::Step step = continuity_.next(label, segment().rate * segment().applied_rate < 0);
    reading.values.set("dropped", step.dropped);
    reading.values.set("repeated", uint64_t{step.repeated});
    reading.values.set("jumps", uint64_t{step.jumped});
    reading.violation = std::move(step.fault);
    reading.values.set("mark", std::string(mark.vitc ? "vitc" : mark.atc ? "atc" : "blocks"));
    reading.values.set("user-bits", user_bits);
    if (mark.vitc) {
      add_vitc(mark, reading.values);
    } else if (mark.atc) {
      if (mark.atc->row) reading.values.set("row", static_cast<uint32_t>(*mark.atc->row));
      if (mark.atc->may_be_second) continuity_ = {};
    } else {
      add_blocks(mark, arrival_us, settings, reading);
    }
    return reading;
  }

  static void add_vitc(const MarkReading& mark, Record& values) {
    values.set("row", static_cast<uint32_t>(mark.vitc->row));
    if (mark.label.field) values.set("field", *mark.label.field + 1U);
    if (mark.vitc->rate_guessed) values.set("guessed-rate", to_string(mark.vitc->rate));
  }

  void add_blocks(const MarkReading& mark, int64_t arrival_us, const Settings& settings,
                  Reading& reading) {
    reading.values.set("corrected", static_cast<uint32_t>(mark.corrected_bytes));
    if (mark.blocks->clock_us == 0) return;
    const int64_t latency_us = arrival_us - mark.blocks->clock_us;
    latencies_.add(latency_us);
    reading.values.set("latency", latency_us * kNsPerUs);
    const auto limit_ns = static_cast<int64_t>(settings.max_latency_ns);
    if (limit_ns > 0 && latency_us * kNsPerUs > limit_ns && reading.violation.empty()) {
      reading.violation = text("the latency is %.3f ms, above max-latency (%.3f ms)",
                               latency_us / 1e3, limit_ns / 1e6);
    }
  }

  void summarise(Record& summary) override {
    if (!latencies_.empty()) {
      summary.set("latency-min", latencies_.minimum_us() * kNsPerUs);
      summary.set("latency-median", latencies_.percentile_us(50) * kNsPerUs);
      summary.set("latency-p99", latencies_.percentile_us(99) * kNsPerUs);
      summary.set("latency-max", latencies_.maximum_us() * kNsPerUs);
    }
    latencies_ = {};
  }

  Locked<Settings> settings_;

  // The streaming thread's.
  Format format_;
  std::optional<MarkReader> reader_;
  Continuity continuity_;
  LatencyStatistics latencies_;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(smptetcparse, testsignal::TimecodeParser)
