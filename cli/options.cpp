#include "cli/options.h"

#include <functional>
#include <sstream>

#include "common/text.h"

namespace testsignal::cli {

const char* const kHelp = R"(Make a test signal, try a video chain on it, or check any file.

  gst-testsignal make FILE [OPTION...]
  gst-testsignal check INPUT [OPTION...]
  gst-testsignal try [OPTION...] -- COMMAND ... {in} ... {out}.EXT

Examples:
  gst-testsignal try --format 1080i25 -- ffmpeg -i {in} -vf bwdif,scale=1280:720 {out}.mp4
  gst-testsignal check delivery.mxf --html report.html
  gst-testsignal check srt://192.0.2.1:9000 --duration 30
  gst-testsignal make bars.mov --signal bars --format 1080i25 --timecode 09:59:30:00

FILE ends in .mkv (lossless), .mov (ProRes or v210), .y4m, .png or .wav (LTC).
INPUT is a file, a .tbc capture, an .sdp file, a URI, or - for the standard input.

Options of all three:
  --signal NAME        make: card, bars, rp219, eg1, ebu-75, ebu-100, bt2111, pluge, checkfield,
                       zoneplate, rp133, rp10, rp27-2, rp32, rp38-1, te179, calibration or ltc
                       check: one of those, programme, or levels alone; else it finds out
  --duration SECONDS   How much to make (10), or to check (all)
  --set NAME=VALUE     A property of the source or of the analyzers, such as max-level=103
  --force              Replace a file that exists

Options of make and try:
  --format FORMAT      576i25, 480i29.97, 720p50, 1080i25, 1080p25 (the default), 2160p59.94,
                       or any other as 1280x720@30 or 1440x1080i25
  --aspect W:H         The picture's shape (4:3 in SD, else square pixels)
  --field-order ORDER  top or bottom (top, but bottom at 480 and 486 lines)
  --colorimetry NAME   bt709, bt601, bt2020, hlg or pq (by the size)
  --pixels FORMAT      FFmpeg's name, such as yuv420p (yuv422p10le; rgb24 in PNG)
  --codec NAME         In .mov: prores (the default) or v210
  --channels N         Of sound, from 0 to 16 (2)
  --timecode START     Of the container, or of LTC

Options of check and try:
  --limits NAME        For the card: broadcast (the default), lossless or streaming
  --allow NAME,...     Faults to let pass
  --json               Print one JSON object in place of the text
  --html FILE          Write a page with pictures and plots
  --junit FILE         Write JUnit XML, with a case for each check
  --readings FILE      Write every reading of the analyzers, as JSON Lines
  --keep FOLDER        try: keep the signal and the command's output there

The exit status is 0 for a pass, 1 for a fault, and 2 if it could not measure.
Ctrl-C gives the report so far. See also: man gst-testsignal
)";

namespace {

using Action = Options::Action;

constexpr double kMostSeconds = 1e7;

[[noreturn]] void refuse(const std::string& sentence) {
  throw Error(Error::Cause::settings, sentence + "; see gst-testsignal --help");
}

double number_in(const std::string& value, double least, double most, const char* option) {
  char* end = nullptr;
  const double number = g_ascii_strtod(value.c_str(), &end);
  if (*end != '\0' || !(number >= least && number <= most)) {
    refuse(text("%s takes a number from %.10g to %.10g, not '%s'", option, least, most,
                value.c_str()));
  }
  return number;
}

struct Option {
  const char* name;
  std::optional<Action> only;  // And `try`, which takes them all.
  std::string Options::*words = nullptr;
  bool Options::*flag = nullptr;
  void (*parse)(Options&, const std::string&) = nullptr;
};

constexpr Option kOptions[] = {
    {"--signal", {}, &Options::signal},
    {"--force", {}, nullptr, &Options::force},
    {"--duration",
     {},
     nullptr,
     nullptr,
     [](Options& options, const std::string& value) {
       options.seconds = number_in(value, 0.001, kMostSeconds, "--duration");
     }},
    {"--set",
     {},
     nullptr,
     nullptr,
     [](Options& options, const std::string& value) {
       const size_t equals = value.find('=');
       if (equals == 0 || equals == std::string::npos) {
         refuse("give a property as NAME=VALUE, not '" + value + "'");
       }
       options.settings.push_back({value.substr(0, equals), value.substr(equals + 1)});
     }},
    {"--format", Action::make, &Options::format},
    {"--aspect", Action::make, &Options::aspect},
    {"--field-order", Action::make, &Options::field_order},
    {"--colorimetry", Action::make, &Options::colorimetry},
    {"--pixels", Action::make, &Options::pixels},
    {"--codec", Action::make, &Options::codec},
    {"--timecode", Action::make, &Options::timecode},
    {"--channels", Action::make, nullptr, nullptr,
     [](Options& options, const std::string& value) {
       options.channels = static_cast<int>(number_in(value, 0, 16, "--channels"));
     }},
    {"--limits", Action::check, &Options::limits},
    {"--allow", Action::check, nullptr, nullptr,
     [](Options& options, const std::string& value) {
       std::istringstream names(value);
       for (std::string name; std::getline(names, name, ',');) options.allow.push_back(name);
     }},
    {"--json", Action::check, nullptr, &Options::json},
    {"--html", Action::check, &Options::html},
    {"--junit", Action::check, &Options::junit},
    {"--readings", Action::check, &Options::readings},
    {"--keep", Action::trial, &Options::keep},
};

const Option& find_option(const std::string& name, Action action, const std::string& verb) {
  for (const Option& option : kOptions) {
    if (name != option.name) continue;
    if (action == Action::trial || option.only.value_or(action) == action) return option;
    refuse(text("%s is not an option of %s", option.name, verb.c_str()));
  }
  refuse("there is no option " + name);
}

}  // namespace

Options parse_options(const std::vector<std::string>& words) {
  if (words.empty()) refuse("give make, check or try");
  const std::string& verb = words[0];
  if (verb == "--help" || verb == "-h" || verb == "help") return {};
  Options options;
  if (verb != "make" && verb != "check" && verb != "try" && verb != "--version") {
    refuse("give make, check or try, not '" + verb + "'");
  }
  options.action = verb == "make"    ? Action::make
                   : verb == "check" ? Action::check
                   : verb == "try"   ? Action::trial
                                     : Action::version;

  std::vector<std::string> operands;
  for (auto word = words.begin() + 1; word != words.end(); ++word) {
    if (*word == "--help" || *word == "-h") return {};
    const bool is_operand = !word->starts_with('-') || *word == "-";
    if (*word == "--" || (is_operand && options.action == Action::trial)) {
      operands.insert(operands.end(), is_operand ? word : word + 1, words.end());
      break;
    }
    if (is_operand) {
      operands.push_back(*word);
      continue;
    }
    const size_t equals = word->find('=');
    const Option& option = find_option(word->substr(0, equals), options.action, verb);
    const bool has_value = equals != std::string::npos;
    if (option.flag != nullptr) {
      if (has_value) refuse(text("%s takes no value", option.name));
      options.*option.flag = true;
      continue;
    }
    const std::string value = has_value                 ? word->substr(equals + 1)
                              : word + 1 != words.end() ? *++word
                                                        : "";
    if (value.empty()) refuse(text("%s needs a value", option.name));
    if (option.words != nullptr) options.*option.words = value;
    if (option.parse != nullptr) option.parse(options, value);
  }

  if (options.action == Action::trial) {
    if (operands.empty()) refuse("try needs a command after --");
    options.command = operands;
  } else if (options.action != Action::version) {
    if (operands.size() != 1)
      refuse(text("%s takes one file, not %zu", verb.c_str(), operands.size()));
    options.file = operands[0];
  }
  return options;
}

}  // namespace testsignal::cli
