// Spelling that a verdict's forms share.
#pragma once

#include <string>
#include <vector>

#include "cli/report/history.h"

namespace testsignal::cli {

// With a capital and a full stop.
std::string as_sentence(std::string words);
std::string joined(const std::vector<std::string>& parts, const std::string& between = ", ");
// "0:01:02.500".
std::string clock_text(double seconds);
// The first `most` ranges, and how many are left.
std::string ranges_text(const std::vector<TimeRange>& ranges, size_t most);

// Valid UTF-8 in which each control character but the line feed has become U+FFFD, so that it
// can neither steer a terminal nor break XML.
std::string printable(const std::string& words);
// Printable, and escaped for the text or a quoted attribute of XML or HTML.
std::string markup_text(const std::string& words);

}  // namespace testsignal::cli
