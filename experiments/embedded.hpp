// Texts that the build puts into the program.
#pragma once

#include <string_view>

namespace nowait::embedded {

extern const std::string_view version;
/// The source's git commit, with "-dirty" if it had changes, or "unknown".
extern const std::string_view commit;

extern const std::string_view quick_suite;
extern const std::string_view paper_suite;

extern const std::string_view report_style;
extern const std::string_view report_script;
extern const std::string_view chart_library;

}  // namespace nowait::embedded
