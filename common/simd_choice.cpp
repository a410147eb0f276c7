#include "common/simd_choice.h"

#include <glib.h>

// This turns some instruction sets off.
#include "common/simd.h"

// The list of those that are on.
#include <hwy/targets.h>

#include "common/error.h"
#include "common/text.h"

namespace testsignal {

std::string simd_in_use() { return hwy::TargetName(hwy::SupportedAndGeneratedTargets().front()); }

void limit_simd(const std::string& name) {
  std::string names;
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    // The better targets have the lower bits.
    if (g_ascii_strcasecmp(hwy::TargetName(target), name.c_str()) == 0)
      return hwy::DisableTargets(target - 1);
    names += text("%s%s", names.empty() ? "" : ", ", hwy::TargetName(target));
  }
  throw Error(Error::Cause::settings,
              text("\"%.40s\" is not one of this machine's instruction sets: %s", name.c_str(),
                   names.c_str()));
}

}  // namespace testsignal
