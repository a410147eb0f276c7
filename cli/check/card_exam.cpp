#include "cli/check/card_exam.h"

#include "cli/report/wording.h"
#include "common/report/diagnoses.h"

namespace testsignal::cli {
namespace {

constexpr size_t kSoundLane = 1;

void add_rows(const Readout& summary, bool is_live, Verdict& verdict) {
  add_row(
      verdict, "Levels",
      {summary.spell("black %.1f %%", "black-level"), summary.spell("white %.1f %%", "white-level"),
       summary.spell("gamma %.2f", "gamma"), summary.spell("%.1f bits", "effective-bits")});
  add_row(verdict, "Colour",
          {summary.spell("saturation %.1f %%", "saturation"), summary.spell("hue %.1f°", "hue"),
           summary.spell("chroma delay %.2f pixels", "chroma-delay")});
  add_row(verdict, "Time",
          {summary.spell("%.0f frames", "frames"), summary.spell("%.0f dropped", "dropped"),
           summary.spell("%.0f repeated", "repeated"),
           is_live ? summary.spell("latency %.1f ms", "latency", 1e-6) : ""});
  add_row(
      verdict, "Lip sync",
      {summary.spell("%.1f ms", "av-offset"), summary.spell("drift %.1f ms a minute", "av-drift")});
}

}  // namespace

CardExam::CardExam(const Context& context) : context_(context) {
  std::vector<std::string> allowed = context.options.allow;
  std::erase_if(allowed, [](const std::string& name) { return !fault_named(name); });
  const std::vector<int>& tracks = context.outline.track_channels;
  std::vector<std::string> lanes = {"video_", "audio_"};
  if (tracks.empty()) lanes.pop_back();
  rig_ = context.rig("chainanalyzer",
                     {{"limits", context.options.limits},
                      {"allow", joined(allowed, ",")},
                      {"require-audio", "true"}},
                     lanes);
  const auto mono =
      std::find_if(tracks.begin(), tracks.end(), [](int n) { return n != 1; }) - tracks.begin();
  if (mono > 1) joiner_.emplace(joined_tracks_ = static_cast<int>(mono));
  sync_.limits = {rig_->property("max-audio-early"), -rig_->property("max-audio-late")};
}

void CardExam::take(const Piece& piece) {
  if (piece.kind == Piece::Kind::picture) {
    latest_ = piece;
    note(rig_->push(piece));
  } else if (piece.kind == Piece::Kind::sound && piece.track < joined_tracks_) {
    const std::optional<Piece> sound = joiner_ ? joiner_->add(piece) : piece;
    if (sound) note(rig_->push(*sound, kSoundLane));
  }
}

void CardExam::note(const std::vector<Readout>& readings) {
  for (const Readout& reading : readings) {
    has_found_ = has_found_ || reading.get<bool>("found");
    if (!context_.is_illustrated() || !latest_.buffer) continue;
    const double time = latest_.span().start;
    add_points(levels_, time, reading, {"white-level", "black-level"});
    add_points(sync_, time, reading, {"av-offset"});
    add_points(cadence_, time, reading, {"cadence-error"});
    for (const std::string& name : reading.list("diagnoses")) first_frames_.add(name, "", latest_);
  }
}

void CardExam::add_faults(const Piece& sample, Verdict& verdict) const {
  const Readout& summary = rig_->summary();
  const std::vector<std::string> names = summary.list("diagnoses");
  const std::vector<std::string> texts = summary.list("fault-texts");
  const auto times = summary.get<std::vector<double>>("fault-times");
  for (size_t i = 0; i < names.size(); ++i) {
    Verdict::Finding& fault = verdict.faults.emplace_back();
    fault.name = names[i];
    fault.text = texts.at(i).substr(0, texts.at(i).rfind(" Usual cause: "));
    fault.cause = cause_of(fault.name);
    fault.time = times.at(i);
    const Piece* frame = first_frames_.frame_of(fault.name);
    if (context_.is_illustrated()) fault.picture = picture_of(frame != nullptr ? *frame : sample);
  }
}

void CardExam::conclude(const Piece& sample, bool partial, Verdict& verdict) {
  if (partial) g_object_set(rig_->element(), "partial", TRUE, nullptr);
  note(rig_->finish());
  if (!has_found_) throw Error(Error::Cause::format, "the card was not found in its picture");
  Readout summary = rig_->summary();
  verdict.signal = "card";
  verdict.source = summary.words("source-format");
  add_faults(sample, verdict);
  verdict.changes = summary.list("changes");
  verdict.notes = summary.list("unmeasured");
  verdict.allowed = summary.list("allowed");
  verdict.checked = summary.list("checked");
  add_rows(summary, context_.outline.is_live, verdict);
  if (std::ssize(context_.outline.track_channels) > joined_tracks_) {
    verdict.notes.push_back("only the first " + counted(joined_tracks_, "sound track") + " of " +
                            std::to_string(context_.outline.track_channels.size()) + " was judged");
  }
  // In a file it would be the file's age.
  for (const char* name : {"latency", "latency-min", "latency-max"}) {
    if (!context_.outline.is_live) summary.erase(name);
  }
  add_figures(verdict, summary, "chain");
  verdict.plots = {levels_, sync_, cadence_};
  add_curves(verdict, summary);
}

}  // namespace testsignal::cli
