// Judges the order, the cadence and the extent of the instants that arrive.
#pragma once

#include "common/card/reading/card_reader.h"
#include "common/card/verdict/limits.h"
#include "common/card/verdict/time/cadence.h"

namespace testsignal {

class TimeJudge {
 public:
  explicit TimeJudge(const CardDescription& card) : card_(card), cadence_(card) {}

  // `read` is null for a frame without the card.
  void add(double time, const CardFrame* read, const Format& format, const ChainLimits& limits,
           LipSync& sync);
  void finish(LipSync& sync) { cadence_.finish(sync); }
  // `ends` has neither until the stream is over.
  void judge(const ChainLimits& limits, bool at_end, Ends ends, Verdict& verdict) const;

  const CadenceFindings& cadence() const { return cadence_.findings(); }
  // The first and the last frame that was identified.
  struct Place {
    double time;
    int64_t instant;
  };
  const std::optional<Place>& first() const { return first_; }
  const std::optional<Place>& last() const { return last_; }
  uint64_t identified() const { return identified_; }

 private:
  // Something that a codec can mimic in a frame or two.
  struct Habit {
    Tally tally;
    uint32_t lately = 0;  // A bit for each of the last frames.
    bool lasted = false;
    double most = 0;

    void add(double time, bool seen, double size = 0);
    bool stands(bool at_end, uint64_t frames) const {
      return lasted || (at_end && 2 * tally.count > frames);
    }
  };

  std::optional<Showing> showing_of(double time, const CardFrame& read, const Format& format,
                                    const ChainLimits& limits);
  void judge_mixtures(const ChainLimits& limits, bool at_end, Verdict& verdict) const;
  void judge_order(bool at_end, Verdict& verdict) const;
  void judge_cadence(const ChainLimits& limits, Verdict& verdict) const;
  void judge_speed(const ChainLimits& limits, Verdict& verdict) const;
  void judge_length(const ChainLimits& limits, Ends ends, Verdict& verdict) const;

  CardDescription card_;
  Cadence cadence_;
  std::optional<Place> first_;
  std::optional<Place> last_;
  uint64_t identified_ = 0;
  uint64_t unread_ = 0;
  Habit blended_;
  Habit combed_;
  Habit fields_reversed_;
  Habit fields_alike_;
};

}  // namespace testsignal
