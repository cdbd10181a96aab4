// The instances of the cross-check.
#pragma once

#include <cstdint>

#include "core/model/problem.hpp"

namespace nowait {

/// Some streams keep places that a search found for them, moved at random as far as the verifier allows. So
/// kept streams come with detours, jitter and awkward gaps between them.
[[nodiscard]] Problem with_some_streams_kept(const Problem& problem, std::uint64_t seed);

/// What the methods that are checked can be told of an instance.
struct Tellable {
    bool rules = true;
    /// Kept streams, copies, frames of several sizes and a clock error.
    bool all_else = true;
};

/// A tiny problem of either model, from all families of `generators/tiny.hpp`.
[[nodiscard]] Problem drawn_for_crosscheck(std::uint64_t seed, bool is_timed, Tellable tellable);

}  // namespace nowait
