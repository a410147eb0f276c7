#include "cli/check/check.h"

#include <atomic>
#include <cmath>
#include <thread>

#include "cli/check/card_exam.h"
#include "cli/check/pattern_exam.h"
#include "cli/check/programme_exam.h"
#include "cli/check/timecode_exam.h"
#include "cli/console.h"
#include "cli/drive/piece_queue.h"
#include "cli/make/signals.h"
#include "cli/make/video_format.h"
#include "cli/media/capture_input.h"
#include "cli/media/media_input.h"
#include "cli/media/rtp_input.h"
#include "cli/report/wording.h"
#include "common/text.h"

namespace testsignal::cli {
namespace {

// A card that has not begun by then is part of a programme.
constexpr double kCardSearchSeconds = 15;
// Between decoding and measuring. A live input cannot wait, so it gets more.
constexpr size_t kFileQueueBytes = 8 << 20;
constexpr size_t kLiveQueueBytes = 256 << 20;
// How far sound may lie behind its picture in a file.
constexpr double kInterleavingSeconds = 1;

// What to take the input for; empty to find out.
std::string reader_of(const Options& options) {
  const std::string& name = options.signal;
  return name.empty() || name == "programme" || name == "levels" ? name : signal_named(name).reader;
}

// The examinations that may still apply. Each ends as soon as the input shows that it does not.
class Panel {
 public:
  Panel(const Context& context, std::string reader)
      : context_(context), reader_(std::move(reader)) {
    const bool is_open = reader_.empty();
    const bool is_composite = context.outline.is_composite;
    if (!context.outline.has_picture && !is_open && reader_ != "ltc") {
      throw Error(Error::Cause::format, "it has no video");
    }
    if (reader_ != "levels") timecodes_.emplace(context);
    if (!context.outline.has_picture || reader_ == "ltc") return;
    if (reader_ == "card" || (is_open && !is_composite)) card_.emplace(context, !is_open);
    if (is_open || reader_ == "programme" || reader_ == "levels") {
      programme_.emplace(context, reader_ == "levels");
      if (is_composite || reader_ == "levels") return;
      std::vector<std::string> patterns = {"bars"};
      if (is_open)
        patterns.insert(patterns.end(), {"rp133", "rp10", "rp38-1", "te179", "rp32", "zoneplate"});
      pattern_.emplace(context, patterns, false);
    } else if (!card_) {
      pattern_.emplace(context, std::vector{reader_}, true);
    }
  }

  void take(const Piece& piece) {
    if (card_) card_->take(piece);
    const bool is_card = card_ && card_->has_found();
    // The card has its own count, and no LTC.
    if (timecodes_ && (!is_card || piece.kind == Piece::Kind::ancillary || frames_ == 0)) {
      timecodes_->take(piece);
    }
    if (piece.kind == Piece::Kind::sound && !first_sound_) first_sound_ = piece.caps;
    if (piece.kind != Piece::Kind::picture) return;
    follow(piece);
    if (is_card) {
      pattern_.reset();
      programme_.reset();
    } else if (reader_.empty() && piece.span().start - first_time_ > kCardSearchSeconds) {
      card_.reset();
    }
    if (pattern_) pattern_->take(piece);
    if (programme_) programme_->take(piece, pattern_ ? pattern_->bars_since() : std::nullopt);
  }

  void conclude(const Input::Account& account, bool partial, Verdict& verdict) {
    if (context_.outline.has_picture && frames_ == 0) {
      throw Error(Error::Cause::format, "no picture came");
    }
    const Piece* shown = &sample_;
    if (card_ && (card_->has_found() || !programme_)) {
      card_->conclude(sample_, partial, verdict);
    } else if (pattern_ && reader_ != "programme" && pattern_->is_throughout()) {
      pattern_->conclude(verdict);
    } else if (programme_) {
      verdict.signal = "programme";
      programme_->conclude(verdict);
      if (pattern_) pattern_->conclude_leader(verdict);
      if (programme_->worst_frame() != nullptr) shown = programme_->worst_frame();
    }
    if (timecodes_) timecodes_->conclude(account.timecode, verdict);
    if (verdict.signal.empty()) {
      if (!timecodes_->has_ltc()) {
        throw Error(Error::Cause::format,
                    frames_ > 0 ? "it has no LTC" : "it has no video, and no LTC in its sound");
      }
      verdict.signal = "ltc";
    }
    const SharedCaps& main = frames_ > 0 ? first_caps_ : first_sound_;
    verdict.description = joined({account.coding, describe(main.get())});
    verdict.notes.insert(verdict.notes.end(), format_changes_.notes.begin(),
                         format_changes_.notes.end());
    if (context_.is_illustrated() && frames_ > 0) add_scopes(context_, *shown, verdict);
  }

 private:
  void follow(const Piece& frame) {
    const double time = frame.span().start;
    if (frames_++ == 0) {
      first_time_ = time;
      first_caps_ = latest_caps_ = frame.caps;
    }
    if (frame.caps != latest_caps_ && describe(frame.caps.get()) != describe(latest_caps_.get())) {
      format_changes_.note("at " + clock_text(time) + " the format changes to " +
                           describe(frame.caps.get()));
    }
    latest_caps_ = frame.caps;
    // The page shows the middle of the input, or of what is wanted of it.
    const double length =
        std::min(context_.outline.seconds.value_or(4), context_.options.seconds.value_or(HUGE_VAL));
    if (!sample_.buffer || time - first_time_ <= length / 2) sample_ = frame;
  }

  const Context& context_;
  std::string reader_;
  std::optional<CardExam> card_;
  std::optional<PatternExam> pattern_;
  std::optional<ProgrammeExam> programme_;
  std::optional<TimecodeExam> timecodes_;

  uint64_t frames_ = 0;
  double first_time_ = 0;
  SharedCaps first_caps_;
  SharedCaps latest_caps_;
  SharedCaps first_sound_;
  Input::Account format_changes_;
  Piece sample_;
};

std::unique_ptr<Input> open_input(const Options& options, const Input::Cancelled& cancelled) {
  if (av_match_ext(options.file.c_str(), "tbc") != 0)
    return open_capture(options.file, options.settings);
  if (describes_raw_video(options.file)) return open_rtp(options.file, cancelled);
  return open_media(options.file, options.signal != "levels", cancelled);
}

// Reads the input in a thread of its own, for as long as it lives.
class Reader {
 public:
  Reader(Input& input, std::atomic<bool>& cancelled)
      : queue(input.outline.is_live ? kLiveQueueBytes : kFileQueueBytes),
        cancelled_(cancelled),
        thread_([this, &input] {
          try {
            input.read([this](Piece piece) { return queue.push(std::move(piece)); });
            queue.close();
          } catch (...) {
            queue.close(std::current_exception());
          }
          has_ended_ = true;
        }) {}
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;
  ~Reader() {
    cancelled_ = true;
    queue.close();
    for (; !has_ended_; g_usleep(1000)) nudge(thread_);
    thread_.join();
  }

  PieceQueue queue;

 private:
  std::atomic<bool>& cancelled_;
  std::atomic<bool> has_ended_ = false;
  std::thread thread_;
};

// Gives the panel the input's pieces. True if that was all of them.
bool feed(Input& input, std::atomic<bool>& cancelled, std::optional<double> most_seconds,
          Panel& panel) {
  Reader reader(input, cancelled);
  Progress progress("Checking");
  const Input::Outline& outline = input.outline;
  const double wanted = most_seconds.value_or(HUGE_VAL);
  const double total = std::min(outline.seconds.value_or(HUGE_VAL), wanted);
  std::optional<double> start;
  bool is_whole = true;
  while (!reader.queue.is_drained()) {
    if (is_interrupted()) return false;
    const std::optional<Piece> piece = reader.queue.pop();
    if (!piece) continue;
    const bool leads = piece->kind == Piece::Kind::picture || !outline.has_picture;
    if (leads && !start) start = piece->span().start;
    const double elapsed = start ? piece->span().start - *start + 1e-6 : 0;
    if (elapsed >= wanted + (outline.track_channels.empty() ? 0 : kInterleavingSeconds))
      return false;
    is_whole = is_whole && elapsed < wanted;
    if (elapsed < wanted) panel.take(*piece);
    if (leads) progress.show(elapsed, std::isfinite(total) ? std::optional(total) : std::nullopt);
  }
  return is_whole;
}

void add_damage(const Input::Account& account, Verdict& verdict) {
  const auto add = [&](const char* name, uint64_t count, const std::string& sentence) {
    if (count == 0) return;
    const std::vector<TimeRange>& ranges = account.damage.ranges();
    verdict.faults.insert(verdict.faults.begin(),
                          {name, sentence, cause_of(name), ranges[0].start, ranges, {}});
  };
  add("decoding-errors", account.decoding_errors,
      "the data is damaged at " + counted(account.decoding_errors, "frame"));
  add("packet-loss", account.lost_packets,
      counted(account.lost_packets, "RTP packet") + " never came");
}

void examine(const Options& options, Verdict& verdict) {
  std::atomic<bool> cancelled = false;
  const std::unique_ptr<Input> input =
      open_input(options, [&] { return cancelled || is_interrupted(); });
  std::optional<ReportFile> log;
  if (!options.readings.empty()) log.emplace(options.readings, std::vector<std::string>());
  const Context context = {options, input->outline, log ? &*log : nullptr};
  Panel panel(context, reader_of(options));
  const bool is_whole = feed(*input, cancelled, options.seconds, panel) && !is_interrupted();

  const Input::Account& account = input->account;
  panel.conclude(account, !is_whole || input->outline.is_live, verdict);
  add_damage(account, verdict);
  verdict.notes.insert(verdict.notes.begin(), account.notes.begin(), account.notes.end());
  if (is_whole) verdict.error = account.cut;
  // Ctrl-C is how a live check ends.
  if (is_interrupted() && !input->outline.is_live)
    verdict.error = "it was interrupted before its end";
}

}  // namespace

void check_options(const Options& options) {
  for (const std::string& name : options.allow) {
    if (cause_of(name) == nullptr) {
      throw Error(Error::Cause::settings, "'" + name + "' is not the name of a fault");
    }
  }
  if (!options.readings.empty() && !options.readings.ends_with(".jsonl")) {
    throw Error(Error::Cause::settings, "the name of --readings must end in .jsonl");
  }
  for (const auto& [name, value] : options.settings) {
    if (name == "report-location" || name == "location") {
      throw Error(Error::Cause::settings, "'" + name + "' is not a property that can be set here");
    }
  }
  check_settings({"chainanalyzer"}, {{"limits", options.limits}});
  std::vector<std::string> elements = {"ieee205analyzer"};
  if (reader_of(options) != "levels") {
    elements.insert(elements.end(), {"gamutanalyzer", "chainanalyzer", "patternanalyzer",
                                     "vitsanalyzer", "smptetcparse", "ltcparse", "tbcsrc"});
  }
  check_settings(elements, options.settings);
}

Verdict check(const Options& options) {
  check_options(options);
  Verdict verdict;
  try {
    examine(options, verdict);
  } catch (const Error& error) {
    verdict = {};
    verdict.error = error.what();
  }
  verdict.input = options.file;
  std::erase_if(verdict.faults, [&](const Verdict::Finding& fault) {
    const bool is_allowed = std::count(options.allow.begin(), options.allow.end(), fault.name) > 0;
    if (is_allowed) verdict.allowed.push_back(fault.name);
    return is_allowed;
  });
  // These were one analyzer's view of what the verdict now says.
  for (const char* name : {"passed", "violation", "fault-texts", "fault-times", "checked",
                           "allowed", "changes", "unmeasured"}) {
    verdict.figures.erase(name);
  }
  return verdict;
}

}  // namespace testsignal::cli
