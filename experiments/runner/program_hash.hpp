// The hashes by which a campaign sees that a solver has changed since its runs were recorded.
#pragma once

#include <string>

#include "experiments/runner/external.hpp"

namespace nowait {

/// Covers the bytes of the program, of every file that the command names, and of the programs, scripts and
/// Python modules that those scripts name in turn. Installed libraries are not followed.
[[nodiscard]] std::string program_hash_of(const External& external);

/// Of the running program.
[[nodiscard]] std::string own_program_hash();

}  // namespace nowait
