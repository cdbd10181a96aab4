// Proofs that no schedule beats a value. docs/objectives.md argues each of them.
#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "core/model/certificate.hpp"

namespace nowait {

/// A proof by cases that these streams have no schedule together. It speaks of their first frames alone.
struct CaseProof {
    /// In one case the `first` stream injects at most `most` after the `second`, and in the other case later.
    /// Both are places in `streams`.
    struct Split {
        std::uint32_t first = 0;
        std::uint32_t second = 0;
        Ticks most = 0;
    };

    static constexpr std::size_t most_streams = 64;
    /// Splits within each other.
    static constexpr std::size_t most_depth = 1024;

    std::vector<StreamId> streams;
    /// A tree, each split in front of its two cases. Nothing stands for a case that has no schedule.
    std::vector<std::optional<Split>> tree;
};

/// Why some problem has no schedule within the scope.
struct Refutation {
    std::variant<Certificate, CaseProof> argument;
    Scope scope;
};

/// The bound is `Objective::evident_bound`.
struct Evident {};

/// Not all of these streams can be scheduled: the refutation is one of `Problem::part(streams)`.
struct Conflict {
    std::vector<StreamId> streams;
    Refutation refutation;
};

/// Why no set of streams that can be scheduled weighs more. A link's time has a price, and a set cannot use
/// more time than the links have. So it weighs at most the price of all that time, plus what each of its
/// streams weighs beyond the price of its own. Among few streams, the sets that this leaves are looked at one
/// by one: each overloads a link or holds a conflict.
struct Scarcity {
    struct Price {
        LinkId link = 0;
        /// Of all the link's time, in parts of a weight.
        std::int64_t price = 0;
    };

    static constexpr std::int64_t most_parts = std::int64_t{1} << 20;
    static constexpr std::int64_t highest_price = std::int64_t{1} << 61;
    static constexpr StreamId few_streams = 64;

    /// So many parts make a weight of 1.
    std::int64_t parts = 1;
    std::vector<Price> prices;
    std::vector<Conflict> conflicts;
};

/// No schedule within the scope is better than `value`.
struct Bound {
    Ticks value = 0;
    Scope scope;
    /// A refutation is one of the problem that is tightened to the next better value, and has the same scope.
    std::variant<Evident, Refutation, Scarcity> claim;
};

/// The argument of that kind, or null. `Wanted` is a kind of certificate, and is const if the refutation is.
template <typename Wanted, typename AnyRefutation>
[[nodiscard]] Wanted* certificate_in(AnyRefutation& refutation) {
    auto* const certificate = std::get_if<Certificate>(&refutation.argument);
    return certificate != nullptr ? std::get_if<std::remove_const_t<Wanted>>(certificate) : nullptr;
}

}  // namespace nowait
