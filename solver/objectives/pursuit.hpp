#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "solver/objectives/standing.hpp"

namespace nowait {

/// One way to move the value or the bound. It owns its state, and one thread at a time runs it.
struct Pursuer {
    /// What to do after a step.
    enum class Next { go_on, wait_for_a_better_value, retire };

    std::string_view name;
    /// Of the time, against those of the others.
    double share = 1;
    /// Does a short piece of work within the options' budget, and offers what it finds to the standing. If it
    /// throws OutOfBudget, it goes on.
    std::function<Next(Standing&, const SolveOptions&)> step;
};

/// Until the standing's budget is spent or no pursuer has work. Each thread takes a step of the idle pursuer
/// that has had the least of its share, and of equals the first. `observer` is told each one's time at the
/// end.
void pursue(Standing& standing, std::vector<Pursuer> pursuers, const SolveOptions& options,
            Observer& observer);

}  // namespace nowait
