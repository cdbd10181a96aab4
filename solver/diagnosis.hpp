// What to change in a problem that has no schedule: all causes, and the rules that tip the balance.
#pragma once

#include <string>
#include <vector>

#include "solver/causes.hpp"

namespace nowait {

/// Rules without which some causes would go.
struct Tipping {
    /// Options by their names, such as "guard", or "jitter" for the streams' own bounds. Several stand
    /// together only where none of them is enough.
    std::vector<std::string> rules;
    /// The places in the list of causes of those whose stream or link would no longer be refuted.
    std::vector<std::size_t> causes;
    /// A short search found a schedule without these rules, and the verifier accepted it.
    bool has_schedule_without = false;
};

struct Diagnosis {
    Causes causes;
    std::vector<Tipping> tipping;
};

/// `refutation` is the verified one that answered the problem, which `usual` has on its usual routes. It
/// takes one `find_causes` for the problem and one for each rule that is set, and a search of some
/// milliseconds for each rule that leaves no cause.
[[nodiscard]] Diagnosis diagnose(const Instance& usual, const Infeasible& refutation);

}  // namespace nowait
