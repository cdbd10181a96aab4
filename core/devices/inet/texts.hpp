// The files of this folder that the build puts into the program.
#pragma once

#include <string_view>

namespace nowait::embedded {

extern const std::string_view inet_modules;
extern const std::string_view inet_check_script;

}  // namespace nowait::embedded
