// Proofs that no schedule beats a value. docs/objectives.md argues each of them.
#pragma once

#include <variant>
#include <vector>

#include "core/model/certificate.hpp"

namespace nowait {

/// It is `Objective::evident_bound`.
struct Evident {};

/// Not all of these streams can be scheduled: the refutation is one of `Problem::part(streams)`.
struct Conflict {
    /// Rising.
    std::vector<StreamId> streams;
    Infeasible refutation;
};

/// Why no set of streams that can be scheduled weighs more. A link's time has a price, and a set cannot use
/// more time than the links have. So it weighs at most the price of all that time, plus what each of its
/// streams weighs beyond the price of its own. And it holds no conflict.
struct Scarcity {
    struct Price {
        LinkId link = 0;
        /// For a whole hyperperiod of the link, in parts of a weight.
        std::int64_t price = 0;
    };

    /// So many parts make a weight of 1.
    static constexpr std::int64_t parts = std::int64_t{1} << 20;

    std::vector<Price> prices;
    std::vector<Conflict> conflicts;
};

/// No schedule within the scope is better than `value`.
struct Bound {
    Ticks value = 0;
    Scope scope;
    /// A certificate refutes the problem that is tightened to the next better value.
    std::variant<Evident, Certificate, Scarcity> claim;
};

}  // namespace nowait
