#include "cli/check/pattern_exam.h"

#include "cli/report/wording.h"
#include "common/text.h"

namespace testsignal::cli {
namespace {

// Any pattern is looked for in the first frame and after a fade; bars also along a leader.
constexpr double kFadeSeconds = 1;
constexpr double kLeaderSeconds = 120;
constexpr double kLeaderStepSeconds = 2;

constexpr std::pair<const char*, const char*> kFigures[] = {
    {"black-level", "black %.1f %%"},
    {"white-level", "white %.1f %%"},
    {"gain", "gain %.1f %%"},
    {"gamma", "gamma %.2f"},
    {"saturation", "saturation %.1f %%"},
    {"hue", "hue %.1f°"},
    {"chroma-delay", "chroma delay %.2f pixels"},
    {"modulation", "modulation %.0f %%"},
    {"h-bandwidth", "horizontal bandwidth %.2f"},
    {"v-bandwidth", "vertical bandwidth %.2f"},
    {"aliasing", "aliasing %.1f dB"},
    {"peaking", "peaking %.1f dB"},
    {"nonlinearity", "non-linearity %.1f %%"},
    {"multiburst-error", "multiburst %.2f dB"},
    {"pulse-to-bar", "pulse to bar %.1f %%"},
    {"distortion", "distortion %.2f %%"},
    {"jump", "jump %.3f %%"},
    {"weave", "weave %.3f %%"},
    {"red-h", "red across %.3f %%"},
    {"red-v", "red down %.3f %%"},
    {"blue-h", "blue across %.3f %%"},
    {"blue-v", "blue down %.3f %%"},
};

std::vector<std::string> figures_of(const Readout& reading) {
  std::vector<std::string> parts = {reading.words("bars")};
  for (const auto& [name, format] : kFigures) parts.push_back(reading.spell(format, name));
  return parts;
}

// A reading has one sentence for each diagnosis, with semicolons between them.
void log_faults(const Readout& reading, const std::string& before, const Piece& frame,
                FaultLog& log) {
  const std::vector<std::string> names = reading.list("diagnoses");
  const std::string all = reading.complaint();
  const Owned<gchar*, g_strfreev> sentences(g_strsplit(all.c_str(), "; ", -1));
  const bool are_paired = g_strv_length(sentences.get()) == names.size();
  for (size_t i = 0; i < names.size(); ++i) {
    log.add(names[i], before + (are_paired ? sentences.get()[i] : all), frame);
  }
}

}  // namespace

PatternExam::PatternExam(const Context& context, std::vector<std::string> patterns, bool expected)
    : context_(context), patterns_(std::move(patterns)), is_expected_(expected) {}

void PatternExam::take(const Piece& frame) {
  if (!first_time_) first_time_ = frame.span().start;
  if (!rig_) search(frame);
  if (rig_ && !has_ended_) read(frame);
}

void PatternExam::search(const Piece& frame) {
  const double elapsed = frame.span().start - *first_time_;
  if (elapsed < next_search_ || elapsed > kLeaderSeconds) return;
  for (const std::string& pattern : patterns_) {
    if (next_search_ > kFadeSeconds && pattern != "bars") continue;
    const Settings own = {{"pattern", pattern}};
    const Context unlogged = {context_.options, context_.outline, nullptr};
    if (is_expected_ || unlogged.rig("patternanalyzer", own)->read(frame).get<bool>("found")) {
      pattern_ = pattern;
      rig_ = context_.rig("patternanalyzer", own);
      return;
    }
  }
  absent_at_ = frame.span().start;
  next_search_ = next_search_ == 0 ? kFadeSeconds : elapsed + kLeaderStepSeconds;
}

void PatternExam::read(const Piece& frame) {
  const TimeRange span = frame.span();
  const Readout reading = rig_->read(frame);
  is_present_ = reading.get<bool>("found");
  log_faults(reading, "", frame, faults_);
  add_points(levels_, span.start, reading, {"white-level", "black-level"});
  if (!is_present_) {
    has_ended_ = !is_expected_ && (!seen_ || span.start - seen_->end > kFadeSeconds);
    return;
  }
  seen_ = {seen_.value_or(span).start, span.end};
  if (span.start - seen_->start <= kFadeSeconds) {
    settled_ = reading;
    settled_frame_ = frame;
  }
}

std::optional<double> PatternExam::bars_since() const {
  if (pattern_ != "bars" || !is_present_) return std::nullopt;
  return absent_at_;
}

bool PatternExam::is_throughout() const {
  return is_expected_ || (seen_ && !has_ended_ && absent_at_ <= *first_time_);
}

void PatternExam::conclude(Verdict& verdict) {
  if (!seen_) throw Error(Error::Cause::format, pattern_ + " was not found in its picture");
  rig_->finish();
  const Readout& summary = rig_->summary();
  verdict.signal = pattern_;
  verdict.checked.push_back(pattern_);
  faults_.write(context_, verdict);
  // The pattern's own case would pass beside those of its faults.
  if (!verdict.faults.empty()) verdict.checked.pop_back();
  add_row(verdict, "Figures", figures_of(summary));
  add_figures(verdict, summary, "pattern");
  verdict.plots.push_back(levels_);
  add_curves(verdict, summary);
}

void PatternExam::conclude_leader(Verdict& verdict) {
  if (pattern_ != "bars" || !seen_) return;
  std::vector<std::string> parts = figures_of(settled_);
  parts.insert(parts.begin(), ranges_text({*seen_}, 1));
  add_row(verdict, "Bars", parts);
  verdict.figures.set("bars-start", seen_->start);
  verdict.figures.set("bars-end", seen_->end);
  add_figures(verdict, settled_, "bars");
  FaultLog faults;
  log_faults(settled_, "in the bars on the leader, ", settled_frame_, faults);
  faults.write(context_, verdict);
  if (settled_.list("diagnoses").empty()) verdict.checked.emplace_back("bars");
}

}  // namespace testsignal::cli
