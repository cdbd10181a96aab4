#pragma once

#include <string>

#include "cli/command.hpp"

namespace nowait::cli {

inline constexpr std::string_view program_summary = "no-wait scheduling for Time-Sensitive Networks";

inline constexpr std::string_view exit_code_help =
    "0: feasible, valid, or no disagreement or regression. 1: proven infeasible, invalid, or a disagreement "
    "or "
    "regression. 2: bad usage or input, a limit exceeded, output not writable, or a method that does not "
    "cover "
    "the instance. 3: undecided. 70: a fault in nowait.";

[[nodiscard]] std::string program_help();
[[nodiscard]] std::string command_help(const Command& command);

/// "nowait solve INSTANCE [options]".
[[nodiscard]] std::string usage_of(const Command& command);
/// "-o, --output FILE".
[[nodiscard]] std::string spelling_of(const Option& option);

}  // namespace nowait::cli
