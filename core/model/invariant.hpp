#pragma once

#include <stdexcept>
#include <string>

namespace nowait {

[[noreturn, gnu::cold, gnu::noinline]] inline void invariant_is_broken(const char* claim) {
    throw std::logic_error(std::string("this should hold and does not: ") + claim);
}

/// Asserts what no input can make false. It is checked in every build, since a wrong verdict is worse than
/// none, and throws, since a library must not end its host.
inline void invariant(bool holds, const char* claim) {
    if (!holds) [[unlikely]] {
        invariant_is_broken(claim);
    }
}

}  // namespace nowait
