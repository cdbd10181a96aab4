// The files of core/pictures/page and the d3 modules, which the build puts into the program.
#pragma once

#include <string_view>

namespace nowait::embedded {

extern const std::string_view page_body;
extern const std::string_view page_style;
extern const std::string_view page_script;
extern const std::string_view d3_modules;

}  // namespace nowait::embedded
