// Every reason for which a problem has no schedule, as far as that needs no search. A solver stops at the
// first reason, but whoever must change the network wants them all.
#pragma once

#include <optional>
#include <vector>

#include "core/model/certificate.hpp"
#include "core/model/instance.hpp"

namespace nowait {

struct Causes {
    /// One certificate for each stream and each link that is refuted, and at most one for a set of links.
    /// The verifier has confirmed each for its scope, and each scope answers the problem. Late streams come
    /// first, the latest leading, and then overloaded links, the fullest leading.
    std::vector<Infeasible> list;
    /// False if the bound on the work or on the size of the list was reached, so that there may be more.
    bool is_complete = true;
};

/// `usual` is the problem on its usual routes. `cut` is a refutation of kind `cut` if one is known, which
/// spares looking for one. A few passes over the hops, and a search of the network for each late stream that
/// has a choice of routes.
[[nodiscard]] Causes find_causes(const Instance& usual, const std::optional<Infeasible>& cut = std::nullopt);

/// The stream that a certificate refutes by itself, or else the one link that it refutes. A certificate about
/// a set of links or of streams has neither.
struct Subject {
    std::optional<StreamId> stream;
    std::optional<LinkId> link;

    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 takes the 0 of a comparison for a pointer.
    friend auto operator<=>(const Subject&, const Subject&) = default;
};

[[nodiscard]] Subject subject_of(const Certificate& certificate);

}  // namespace nowait
