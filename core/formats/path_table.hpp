#pragma once

#include <string>

#include "core/model/problem.hpp"

namespace nowait {

/// Lets the readers of timed streams share one Path among all streams that state the same one.
class PathTable {
public:
    explicit PathTable(TimedProblem& problem) : problem_(problem) {}

    /// The path's index in the problem. Throws InputError, with the bare cause, for listeners that make
    /// no sense. A given route must be in order already.
    std::uint32_t add(const Path& path);

private:
    TimedProblem& problem_;
    NameTable keys_;
    std::string key_;
};

}  // namespace nowait
