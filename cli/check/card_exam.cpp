#include "cli/check/card_exam.h"

#include "cli/report/wording.h"
#include "common/report/diagnoses.h"
#include "common/text.h"

namespace testsignal::cli {
namespace {

constexpr size_t kSoundLane = 1;
constexpr uint64_t kFirstFrames = 12;
constexpr size_t kFramesPerLook = 8;

void add_rows(const Readout& summary, Verdict& verdict) {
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
           summary.spell("latency from %.1f", "latency-min", 1e-6) +
               summary.spell(" to %.1f ms", "latency-max", 1e-6)});
  add_row(
      verdict, "Lip sync",
      {summary.spell("%.1f ms", "av-offset"), summary.spell("drift %.1f ms a minute", "av-drift")});
}

}  // namespace

CardExam::CardExam(const Context& context, bool expected) : context_(context) {
  if (!expected)
    scout_ = std::make_unique<Rig>("chainanalyzer", Settings(), nullptr,
                                   std::vector<std::string>{"video_"});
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
  if (context.outline.is_live) rig_->make_live();
  const auto mono =
      std::find_if(tracks.begin(), tracks.end(), [](int n) { return n != 1; }) - tracks.begin();
  if (mono > 1) joiner_.emplace(joined_tracks_ = static_cast<int>(mono));
  sync_.limits = {rig_->property("max-audio-early"), -rig_->property("max-audio-late")};
}

void CardExam::take(const Piece& piece) {
  if (piece.kind == Piece::Kind::picture) {
    take_picture(piece);
  } else if (piece.kind == Piece::Kind::sound && piece.track < joined_tracks_) {
    const std::optional<Piece> sound = joiner_ ? joiner_->add(piece) : piece;
    if (sound) note(rig_->push(*sound, kSoundLane));
  }
}

// Searching costs as much as measuring a programme. Once the scout sees the card, the analyzer
// gets the frames since its last look, and so misses none.
void CardExam::take_picture(const Piece& frame) {
  unseen_.push_back(frame);
  if (scout_ && !has_found_ && ++frames_ > kFirstFrames) {
    if (unseen_.size() < kFramesPerLook) return;
    if (!scout_->read(frame).get<bool>("found")) return unseen_.clear();
    scout_.reset();
  }
  for (const Piece& piece : unseen_) {
    latest_ = piece;
    note(rig_->push(piece));
  }
  unseen_.clear();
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
  const Readout& summary = rig_->summary();
  verdict.signal = "card";
  verdict.source = summary.words("source-format");
  add_faults(sample, verdict);
  verdict.changes = summary.list("changes");
  verdict.notes = summary.list("unmeasured");
  verdict.allowed = summary.list("allowed");
  verdict.checked = summary.list("checked");
  add_rows(summary, verdict);
  if (std::ssize(context_.outline.track_channels) > joined_tracks_) {
    verdict.notes.push_back("only the first " + counted(joined_tracks_, "sound track") + " of " +
                            std::to_string(context_.outline.track_channels.size()) + " was judged");
  }

  add_figures(verdict, summary, "chain");
  verdict.plots = {levels_, sync_, cadence_};
  add_curves(verdict, summary);
}

}  // namespace testsignal::cli
