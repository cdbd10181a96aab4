// Which instances belong on one curve. A suite names each generated instance after its request, as in
// "tight-1100x32-p32.64-85%-s7", so the name says what two of them have in common.
#pragma once

#include <optional>
#include <string>

#include "experiments/runner/record.hpp"

namespace nowait {

enum class Varying { streams, switches, load };

/// Equal for generated instances that differ in nothing but their seed and `varying`, and have the same
/// rules. An instance from a file is alone in its family.
[[nodiscard]] std::string family_of(const Record& run, Varying varying);

/// Empty for an instance from a file.
[[nodiscard]] std::string generator_of(const Record& run);

/// The load or fullness that the generator was asked for, in percent.
[[nodiscard]] std::optional<double> asked_percent(const Record& run);

}  // namespace nowait
