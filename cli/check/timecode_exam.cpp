#include "cli/check/timecode_exam.h"

#include <cmath>

#include "cli/report/wording.h"
#include "common/text.h"

namespace testsignal::cli {
namespace {

// Of the longer frame. LTC counts pairs of frames above 30 a second, so it may be half a one out.
constexpr double kMostDisagreement = 0.75;
constexpr double kSecondsPerDay = 86400;
// Until a mark has been seen, it is looked for in the first three frames of every fifty.
constexpr uint64_t kFramesPerLook = 50;
constexpr uint64_t kFramesInLook = 3;

std::string title_of(const std::string& carrier) {
  return carrier == "container" || carrier == "blocks"
             ? carrier
             : CharsPtr(g_ascii_strup(carrier.c_str(), -1)).get();
}

FrameRate counting_rate(double rate, bool drop_frame) {
  const int nominal = static_cast<int>(std::lround(rate));
  return drop_frame ? FrameRate{1000 * nominal, 1001} : FrameRate{nominal, 1};
}

}  // namespace

TimecodeExam::TimecodeExam(const Context& context) : context_(context) {}

void TimecodeExam::take(const Piece& piece) {
  if (piece.kind == Piece::Kind::picture) return take_picture(piece);
  if (piece.kind == Piece::Kind::ancillary) {
    if (!ancillary_) ancillary_ = context_.rig("rtpatcparse");
    for (const Readout& reading : ancillary_->push(piece)) {
      if (frame_rate_ > 0)
        stamp("atc", reading.words("frame-timecode"), piece.span().start, frame_rate_);
    }
    return;
  }
  if (!context_.outline.has_picture && !first_time_) first_time_ = piece.span().start;
  auto [track, is_new] = tracks_.try_emplace(piece.track);
  if (is_new && has_element("ltcparse")) track->second = context_.rig("ltcparse");
  if (track->second) take_words(piece.track, track->second->push(piece));
}

void TimecodeExam::take_picture(const Piece& frame) {
  if (!marks_) {
    marks_ = context_.rig("smptetcparse", {{"require-mark", "false"}});
    first_time_ = frame.span().start;
    int numerator = 0;
    int denominator = 1;
    gst_structure_get_fraction(frame.fields(), "framerate", &numerator, &denominator);
    // A capture's buffers are fields.
    frame_rate_ = 1.0 * numerator / denominator / (context_.outline.is_composite ? 2 : 1);
  }
  if (!has_marks_ && frames_++ % kFramesPerLook >= kFramesInLook) return;
  const Readout reading = marks_->read(frame);
  if (reading.find("mark") == nullptr) return;
  has_marks_ = true;
  const bool is_second_field = reading.number("field") == 2.0 && frame_rate_ > 0;
  stamp(reading.words("mark"), reading.words("timecode"),
        frame.span().start - (is_second_field ? 0.499 / frame_rate_ : 0), frame_rate_);
  if (!reading.get<bool>("passed")) {
    faults_.add("timecode-break", "in the picture, " + reading.complaint(), frame);
  }
}

void TimecodeExam::take_words(int track, const std::vector<Readout>& words) {
  for (const Readout& word : words) {
    // Code may begin late and end early; only what happens between its words is a break.
    if (has_ltc() && track == ltc_track_ && ltc_break_.empty())
      ltc_break_ = word.words("violation");
    if (has_ltc() || word.get<bool>("reverse")) continue;
    stamp("ltc", word.words("timecode"), word.number("stream-time").value_or(0) / GST_SECOND,
          word.get<double>("framerate") / word.number("speed").value_or(1));
    ltc_track_ = track;
  }
}

void TimecodeExam::stamp(const std::string& carrier, const std::string& timecode, double time,
                         double rate) {
  if (timecode.empty() || stamps_.contains(carrier)) return;
  stamps_[carrier] = {parse_timecode(timecode), time, rate};
}

void TimecodeExam::conclude_carrier(const std::string& carrier, const Readout& summary,
                                    const std::string& first_break, Verdict& verdict) {
  for (const auto& [name, value] : summary.entries()) {
    verdict.figures.set(text("%s-%s", carrier.c_str(), name.c_str()), value);
  }
  const std::string where = "in the " + title_of(carrier) + ", ";
  if (first_break.empty()) {
    if (!summary.complaint().empty()) verdict.notes.push_back(where + summary.complaint());
    return;
  }
  const std::string sentence = as_sentence(where + first_break);
  for (Verdict::Finding& fault : verdict.faults) {
    if (fault.name != "timecode-break") continue;
    fault.text += ' ' + sentence;
    return;
  }
  verdict.faults.push_back({"timecode-break", sentence, cause_of("timecode-break"), {}, {}, {}});
}

void TimecodeExam::conclude(const std::string& container_timecode, Verdict& verdict) {
  faults_.write(context_, verdict);
  if (marks_) marks_->finish();
  if (has_marks_) add_figures(verdict, marks_->summary(), "smptetc");
  for (const auto& [track, rig] : tracks_) {
    if (rig) take_words(track, rig->finish());
  }
  if (has_ltc()) conclude_carrier("ltc", tracks_[ltc_track_]->summary(), ltc_break_, verdict);
  if (ancillary_) ancillary_->finish();
  if (stamps_.contains("atc")) {
    const Readout& summary = ancillary_->summary();
    conclude_carrier("atc", summary, summary.words("violation"), verdict);
  }
  if (!stamps_.empty()) verdict.checked.emplace_back("timecode-break");
  try {
    stamp("container", container_timecode, first_time_.value_or(0), frame_rate_);
  } catch (const Error&) {
    verdict.notes.push_back("the container's timecode, '" + container_timecode +
                            "', is no timecode");
  }
  if (!stamps_.empty()) compare(verdict);
}

// Counts each carrier back to the first frame.
void TimecodeExam::compare(Verdict& verdict) const {
  std::vector<std::string> parts;
  std::vector<double> seconds;
  double longest_frame = 0;
  for (const auto& [carrier, stamp] : stamps_) {
    Timecode first = stamp.timecode;
    const FrameRate rate = counting_rate(stamp.rate, first.drop_frame);
    if (stamp.rate >= 1 && stamp.rate <= kMaxTimecodeRate && exists(first, rate)) {
      first =
          advance(first, std::llround((first_time_.value_or(0) - stamp.time) * stamp.rate), rate);
      seconds.push_back((first.hours * 60 + first.minutes) * 60 + first.seconds +
                        1.0 * first.frames / rate.nominal());
      longest_frame = std::max(longest_frame, 1.0 / rate.nominal());
    }
    verdict.figures.set("timecode-" + carrier, to_string(first));
    parts.push_back(title_of(carrier) + ' ' + to_string(first));
  }
  if (seconds.size() < 2) return add_row(verdict, "Timecode", parts);

  double apart = 0;
  for (const double other : seconds) {
    apart = std::max(apart, std::abs(std::remainder(other - seconds[0], kSecondsPerDay)));
  }
  const bool agree = apart < kMostDisagreement * longest_frame;
  verdict.figures.set("timecodes-agree", agree);
  verdict.checked.emplace_back("timecode-mismatch");
  if (!agree) {
    verdict.faults.push_back({"timecode-mismatch",
                              text("the first frame's timecodes are up to %.2f s apart: %s", apart,
                                   joined(parts).c_str()),
                              cause_of("timecode-mismatch"),
                              first_time_,
                              {},
                              {}});
  }
  parts.emplace_back(agree ? "which agree" : "which disagree");
  add_row(verdict, "Timecode", parts);
}

}  // namespace testsignal::cli
