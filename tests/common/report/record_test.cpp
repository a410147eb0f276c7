#include "common/report/record.h"

#include "tests/support/check.h"

using namespace testsignal;

TEST(held_record_keeps_the_worst_of_each_field) {
  static constexpr Field kFields[] = {{"peak", Hold::highest},
                                      {"mean", Hold::mean},
                                      {"lost", Hold::sum},
                                      {"found", Hold::lowest},
                                      {"gamma", Hold::farthest, nullptr, 1},
                                      {"place", Hold::with, "gamma"},
                                      {"never", Hold::highest}};
  HeldRecord held(kFields);
  for (const double value : {1.2, 0.6, 1.3}) {
    Record reading;
    for (const char* name : {"peak", "mean", "gamma"}) reading.set(name, value);
    reading.set("lost", uint64_t{2});
    reading.set("found", value > 1);
    reading.set("place", std::to_string(value));
    reading.set("never", NAN);
    held.add(reading);
  }
  held.add({});
  const auto value = [&](const char* name) { return *held.record().find(name); };
  CHECK_EQUAL(std::get<double>(value("peak")), 1.3);
  CHECK_NEAR(std::get<double>(value("mean")), 3.1 / 3, 1e-12);
  CHECK_EQUAL(std::get<uint64_t>(value("lost")), 6);
  CHECK(!std::get<bool>(value("found")));
  CHECK_EQUAL(std::get<double>(value("gamma")), 0.6);
  CHECK_EQUAL(std::get<std::string>(value("place")), "0.600000");
  CHECK(held.record().find("never") == nullptr);
}
