// A formula in conjunctive normal form that speaks of a schedule, and a DRAT proof that it is false.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "core/model/ticks.hpp"

namespace nowait {

/// As in DIMACS: variable v, counted from 1, is the literal v, and its negation is -v. 0 ends a clause.
using Literal = std::int32_t;

/// What a variable says of a schedule. It is true exactly if the quantity lies in `values`.
struct Meaning {
    enum class Quantity {
        /// When the stream injects that frame.
        time,
        /// The stream's smallest value of `time - frame * period`.
        lowest_offset,
        /// The time after which the whole schedule repeats.
        cycle
    };

    Quantity quantity = Quantity::time;
    StreamId stream = 0;
    Ticks frame = 0;
    Range values;

    friend bool operator==(const Meaning&, const Meaning&) = default;
};

struct Formula {
    /// That of variable v is at v - 1.
    std::vector<Meaning> meanings;
    std::vector<Literal> clauses;
};

struct Proof {
    /// In front of a step that deletes its clause.
    static constexpr Literal deletion = std::numeric_limits<Literal>::min();

    Formula formula;
    /// Clauses that are added or deleted, in turn.
    std::vector<Literal> steps;
};

}  // namespace nowait
