#include "common/composite/tbc/metadata.h"

#include <filesystem>
#include <fstream>

#include "common/composite/tbc/stored_metadata.h"
#include "common/error.h"
#include "common/text.h"

namespace testsignal {
namespace {

constexpr double kSetup = 0.075;
constexpr int kFewestSamples = 128;
// The decoders round codes, and the SQLite converter rounds them again.
constexpr double kRoundingCodes = 3;

using Number = StoredMetadata::Entry<double>;

[[noreturn]] void refuse(const std::string& sentence) {
  throw Error(Error::Cause::format, sentence);
}

double number_of(const Number& entry, double least, double most) {
  if (!entry.value) refuse(text("%s is missing", entry.name));
  if (!(*entry.value >= least && *entry.value <= most)) {
    refuse(text("%s is %.10g, outside %.10g to %.10g", entry.name, *entry.value, least, most));
  }
  return *entry.value;
}

int count_of(const Number& entry, int least, int most) {
  const double number = number_of(entry, least, most);
  if (number != std::floor(number)) refuse(text("%s is %g, no whole number", entry.name, number));
  return static_cast<int>(number);
}

const Raster& raster_of(const StoredMetadata& stored) {
  if (!stored.system.value) refuse(text("%s is missing", stored.system.name));
  const auto is = [&](const char* name) {
    return g_ascii_strcasecmp(stored.system.value->c_str(), name) == 0;
  };
  if (is("NTSC")) return kNtsc;
  if (is("PAL")) return kPal;
  if (is("PAL-M") || is("PAL_M") || is("MPAL")) return kPalM;
  refuse(text("%s is \"%.40s\"; only NTSC, PAL and PAL-M can be read", stored.system.name,
              stored.system.value->c_str()));
}

void check_size(const StoredMetadata& stored, const TbcMetadata& metadata) {
  const Raster& raster = *metadata.raster;
  if (metadata.height != raster.first_field_lines()) {
    refuse(text("%s is %d, but %s is %s, whose fields have %d rows", stored.height.name,
                metadata.height, stored.system.name, raster.name, raster.first_field_lines()));
  }
  const double samples = number_of(stored.sample_rate, 1, 1e10) / raster.line_hz();
  if (std::abs(samples - metadata.width) > 0.75) {
    refuse(text("%s is %d, but %s gives %.1f samples in a line of %s", stored.width.name,
                metadata.width, stored.sample_rate.name, samples, raster.name));
  }
}

double blanking_under_setup(double black, double white) {
  return (black - kSetup * white) / (1 - kSetup);
}

// vhs-decode writes white × (1 + a) and black × (1 - a), so that its colour decoder does not clip,
// and leaves the samples and blanking alone. It does not write a, but its true white is always the
// raster's. Returns 0 for levels that were not treated so.
double level_adjustment(const StoredMetadata& stored, const Raster& raster, double white,
                        double black) {
  const double a = white / raster.white_code - 1;
  if (std::abs(a) >= 1) return 0;
  const double blanking = stored.blanking.value.value_or(raster.blanking_code);
  for (const double zero : {blanking, static_cast<double>(raster.blanking_code)}) {
    for (const double true_black : {zero, std::lerp(zero, raster.white_code, kSetup)}) {
      if (std::abs(true_black * (1 - a) - black) <= kRoundingCodes) return a;
    }
  }
  // Some tape formats have another blanking code. A user's own levels would not give a round a.
  const bool is_round = std::abs(a - std::round(a * 20) / 20) * raster.white_code <= 1;
  return stored.from_vhs_decode && is_round ? a : 0;
}

Calibration calibration_of(const StoredMetadata& stored, const Raster& raster) {
  double white = number_of(stored.white, 1, 2.0 * raster.white_code);
  double black = number_of(stored.black, 1, UINT16_MAX);
  if (white < black + 1) {
    refuse(
        text("%s (%g) is not above %s (%g)", stored.white.name, white, stored.black.name, black));
  }
  const bool blanking_is_black =
      stored.blanking.value && std::abs(*stored.blanking.value - black) < 1;
  if (const double a = level_adjustment(stored, raster, white, black); a != 0) {
    white = raster.white_code;
    black = std::round(black / (1 - a));
  }
  number_of({stored.white.name, white}, black + 1, UINT16_MAX);
  if (stored.blanking.value && !blanking_is_black) {
    const double blanking = number_of(stored.blanking, 1, UINT16_MAX);
    // Black may have been moved by hand, but not by a fifth of the scale.
    if (std::abs(blanking - black) > (white - black) / 5) {
      refuse(text("%s (%g) is too far from %s (%g)", stored.blanking.name, blanking,
                  stored.black.name, black));
    }
    return {blanking, white};
  }
  // Nothing else says whether a 525-line black has set-up. The room left for sync tells.
  const double usual = white * raster.blanking_code / raster.white_code;
  const double lower = std::round(blanking_under_setup(black, white));
  bool has_setup = raster.lines == kNtsc.lines && usual - lower < black - usual;
  // The tools that convert old metadata fill blanking in with black, so that is believed only where
  // set-up is no fit.
  if (blanking_is_black) has_setup &= std::abs(lower - usual) < 0.03 * (white - usual);
  return {has_setup ? lower : black, white};
}

TbcMetadata believe(StoredMetadata stored, bool partial) {
  TbcMetadata metadata;
  metadata.raster = &raster_of(stored);
  metadata.width = count_of(stored.width, kFewestSamples, kMaxSize);
  metadata.height = count_of(stored.height, 1, kMaxSize);
  check_size(stored, metadata);
  metadata.calibration = calibration_of(stored, *metadata.raster);
  const size_t records = stored.is_first_field.size();
  if (!partial) {
    const size_t count = count_of(stored.field_count, 0, INT_MAX);
    if (count != records) {
      refuse(text("%s is %zu, but %s has %zu entries", stored.field_count.name, count,
                  stored.fields_name, records));
    }
  }
  if (records == 0) refuse(text("%s is empty", stored.fields_name));
  metadata.is_first_field = std::move(stored.is_first_field);
  metadata.count_name = stored.field_count.name;
  return metadata;
}

bool holds_sqlite(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::exists(path, ignored) && !std::filesystem::is_regular_file(path, ignored)) {
    throw Error(Error::Cause::open, "it is not a file");
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) throw Error(Error::Cause::open, g_strerror(errno));
  std::string start(6, ' ');
  file.read(start.data(), std::ssize(start));
  if (file.gcount() == 0) refuse("it is empty");
  return start == "SQLite";
}

}  // namespace

std::string find_tbc_metadata(const std::string& capture_path) {
  const auto exists = [](const std::string& path) {
    std::error_code ignored;
    return std::filesystem::exists(path, ignored);
  };
  std::string json = capture_path + ".json";
  std::string database = capture_path + ".db";
  // Where there are both, the decoders' tools keep only the database up to date.
  if (exists(database) && (can_read_sqlite() || !exists(json))) return database;
  if (exists(json)) return json;

  constexpr std::string_view kChroma = "_chroma.tbc";
  if (capture_path.ends_with(kChroma)) {
    const std::string luma = capture_path.substr(0, capture_path.size() - kChroma.size()) + ".tbc";
    throw Error(Error::Cause::settings, text("%s holds only colour: open %s, which brings it in",
                                             capture_path.c_str(), luma.c_str()));
  }
  throw Error(Error::Cause::open, text("the capture's metadata is missing: there is no %s or %s",
                                       json.c_str(), database.c_str()));
}

TbcMetadata read_tbc_metadata(const std::string& path, bool partial) {
  try {
    return believe(holds_sqlite(path) ? read_sqlite_metadata(path) : read_json_metadata(path),
                   partial);
  } catch (const Error& error) {
    throw Error(error.cause(), path + ": " + error.what());
  }
}

}  // namespace testsignal
