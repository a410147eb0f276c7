#include "cli/check/exam.h"

#include "cli/media/media_writer.h"
#include "cli/report/wording.h"
#include "common/report/diagnoses.h"
#include "common/text.h"

namespace testsignal::cli {
namespace {

constexpr int kPictureWidth = 960;

// The faults that only the command names.
constexpr std::pair<const char*, const char*> kCauses[] = {
    {"illegal-levels", "full-range pixels labelled as limited, or a grade that was not legalised"},
    {"out-of-gamut", "saturated graphics or a strong grade, with no gamut limiter after them"},
    {"light-level", "MaxCLL and MaxFALL copied from another version, or never measured"},
    {"no-sync", "a stretch of tape or disc that the decoder could not lock to"},
    {"timecode-mismatch",
     "a container's timecode that was not carried through a trim or transcode"},
    {"timecode-break", "an edit, lost frames, or a change of frame rate"},
    {"decoding-errors", "a damaged copy, or packets that were lost on the way"},
    {"packet-loss", "a full link, or too small a receive buffer (net.core.rmem_max)"},
};

Illustration screen_of(const char* element, const Settings& settings, const Piece& frame,
                       AVCodecID codec, const std::string& caption) {
  const SharedCaps screen = parse_caps("video/x-raw, format=BGRx, width=960, height=540");
  return {caption, codec == AV_CODEC_ID_PNG ? "image/png" : "image/jpeg",
          encode_still(Rig::convert(element, settings, frame, screen), codec, kPictureWidth)};
}

void add_curve(Plot& plot, const char* name, const std::vector<double>& x,
               const std::vector<double>& y) {
  Plot::Curve& curve = plot.curves.emplace_back(Plot::Curve{name, {}});
  for (size_t i = 0; i < std::min(x.size(), y.size()); ++i) curve.series.add(x[i], y[i]);
}

}  // namespace

std::unique_ptr<Rig> Context::rig(const std::string& element, Settings own,
                                  const std::vector<std::string>& lanes) const {
  Settings given = settings_for(element, options.settings);
  // The verdict is made from a message for every frame.
  std::erase_if(given, [](const Setting& setting) {
    return setting.name == "interval" || setting.name == "post-messages" ||
           setting.name == "on-violation";
  });
  own.insert(own.end(), given.begin(), given.end());
  return std::make_unique<Rig>(element, own, log, lanes);
}

const char* cause_of(const std::string& fault) {
  for (const auto& [name, cause] : kCauses) {
    if (fault == name) return cause;
  }
  const std::optional<Fault> known = fault_named(fault);
  return known ? info_of(*known).cause : nullptr;
}

void FaultLog::add(const std::string& name, const std::string& sentence, const Piece& piece,
                   double severity) {
  auto entry = std::find_if(entries_.begin(), entries_.end(),
                            [&](const Entry& other) { return other.name == name; });
  if (entry == entries_.end()) entry = entries_.insert(entry, {name, sentence, piece, severity});
  if (severity > entry->severity) {
    entry->sentence = sentence;
    entry->worst = piece;
    entry->severity = severity;
  }
  ++entry->count;
  entry->when.add(piece.span());
}

void FaultLog::forget_after(double time) {
  std::erase_if(entries_, [&](const Entry& entry) { return entry.when.ranges()[0].start > time; });
}

const Piece* FaultLog::frame_of(const std::string& name) const {
  for (const Entry& entry : entries_) {
    if (entry.name == name) return &entry.worst;
  }
  return nullptr;
}

void FaultLog::write(const Context& context, Verdict& verdict) const {
  for (const Entry& entry : entries_) {
    const std::vector<TimeRange>& ranges = entry.when.ranges();
    std::string sentence = as_sentence(entry.sentence);
    if (entry.count > 1) {
      sentence +=
          text(" That is the %s of %s, at %s.", entry.severity > 0 ? "worst" : "first",
               counted(entry.count, context.outline.is_composite ? "field" : "frame").c_str(),
               clock_text(entry.worst.span().start).c_str());
    }
    Illustration picture;
    if (context.is_illustrated()) picture = picture_of(entry.worst);
    if (context.is_illustrated() && entry.name == "illegal-levels") {
      Settings settings = settings_for("ieee205scope", context.options.settings);
      settings.push_back({"view", "picture"});
      picture = screen_of("ieee205scope", settings, entry.worst, AV_CODEC_ID_MJPEG,
                          picture.caption + ", with illegal and clipped levels in colour");
    }
    verdict.faults.push_back(
        {entry.name, sentence, cause_of(entry.name), ranges[0].start, ranges, picture});
  }
}

void add_row(Verdict& verdict, const std::string& title, const std::vector<std::string>& parts) {
  std::string words = joined(parts);
  if (!words.empty()) verdict.rows.push_back({title, std::move(words)});
}

void add_figures(Verdict& verdict, const Readout& summary, const std::string& prefix) {
  for (const auto& [name, value] : summary.entries()) {
    const Value* known = verdict.figures.find(name);
    if (known == nullptr || *known != value) {
      verdict.figures.set(known != nullptr ? text("%s-%s", prefix.c_str(), name.c_str()) : name,
                          value);
    }
  }
}

void add_points(Plot& plot, double time, const Readout& reading,
                std::initializer_list<const char*> fields) {
  auto curve = plot.curves.begin();
  for (const char* field : fields) {
    if (const std::optional<double> value = reading.number(field)) curve->series.add(time, *value);
    ++curve;
  }
}

void add_curves(Verdict& verdict, const Readout& summary) {
  const auto numbers = [&](const char* name) { return summary.get<std::vector<double>>(name); };
  Plot response = {"Frequency response", "dB", "Fraction of Nyquist", {}, {-3}, 6};
  add_curve(response, "horizontal", numbers("h-frequencies"), numbers("h-response"));
  add_curve(response, "vertical", numbers("v-frequencies"), numbers("v-response"));
  Plot multiburst = {"Multiburst", "dB", "MHz", {}, {}, 3};
  add_curve(multiburst, "", numbers("multiburst-frequencies"), numbers("multiburst"));

  // The steps are evenly spaced from black to white.
  std::vector<double> errors = numbers("grey-curve");
  std::vector<double> steps;
  for (size_t i = 0; errors.size() > 1 && i < errors.size(); ++i) {
    steps.push_back(100.0 * static_cast<double>(i) / static_cast<double>(errors.size() - 1));
    errors[i] -= steps[i];
  }
  Plot greys = {"Error of the grey scale", "%", "Level as made, %", {}, {}, 4};
  add_curve(greys, "", steps, errors);
  verdict.plots.insert(verdict.plots.end(), {response, multiburst, greys});
}

Illustration picture_of(const Piece& frame) {
  return {"The picture at " + clock_text(frame.span().start), "image/jpeg",
          encode_still(frame, AV_CODEC_ID_MJPEG, kPictureWidth)};
}

void add_scopes(const Context& context, const Piece& frame, Verdict& verdict) {
  verdict.pictures.push_back(picture_of(frame));
  verdict.pictures.push_back(screen_of("ieee205scope",
                                       settings_for("ieee205scope", context.options.settings),
                                       frame, AV_CODEC_ID_PNG, "Its waveform"));
  if (context.outline.is_composite) return;
  verdict.pictures.push_back(
      screen_of("colorscope", {}, frame, AV_CODEC_ID_PNG, "Its vectorscope"));
}

}  // namespace testsignal::cli
