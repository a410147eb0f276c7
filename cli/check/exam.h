// What the examinations of an input share.
#pragma once

#include "cli/drive/rig.h"
#include "cli/media/input.h"
#include "cli/options.h"
#include "cli/report/verdict.h"

namespace testsignal::cli {

struct Context {
  const Options& options;
  const Input::Outline& outline;
  ReportFile* log;

  // Pictures cost time, and only the page shows them.
  bool is_illustrated() const { return !options.html.empty(); }
  // An analyzer with `own` settings, and then those of the user's that it has.
  std::unique_ptr<Rig> rig(const std::string& element, Settings own = {},
                           const std::vector<std::string>& lanes = {""}) const;
};

// The usual cause of any fault, from the analyzers' table or the command's own. Null for a name
// that is in neither.
const char* cause_of(const std::string& fault);

// The worst frame of each fault, and when it was seen.
class FaultLog {
 public:
  void add(const std::string& name, const std::string& sentence, const Piece& piece,
           double severity = 0);
  // Takes back the faults that began after `time`.
  void forget_after(double time);
  const Piece* frame_of(const std::string& name) const;
  void write(const Context& context, Verdict& verdict) const;

 private:
  struct Entry {
    std::string name;
    std::string sentence;
    Piece worst;
    double severity = 0;
    uint64_t count = 0;
    TimeRanges when = {};
  };
  std::vector<Entry> entries_;
};

// Leaves out the parts that are empty, and the row if all are.
void add_row(Verdict& verdict, const std::string& title, const std::vector<std::string>& parts);
// A name that the figures have already gets `prefix` in front.
void add_figures(Verdict& verdict, const Readout& summary, const std::string& prefix);
// Adds those of `fields` that the reading has to the plot's curves, in order.
void add_points(Plot& plot, double time, const Readout& reading,
                std::initializer_list<const char*> fields);
// The frequency responses and the grey scale, where the summary has them.
void add_curves(Verdict& verdict, const Readout& summary);

Illustration picture_of(const Piece& frame);
// The frame, its waveform and its vectorscope.
void add_scopes(const Context& context, const Piece& frame, Verdict& verdict);

}  // namespace testsignal::cli
