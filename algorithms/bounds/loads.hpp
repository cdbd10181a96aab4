// The load test (the paper's Corollary 4.6).
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/model/budget.hpp"
#include "core/model/certificate.hpp"
#include "core/model/instance.hpp"

namespace nowait {

/// Per link, the ticks for which it is held in one hyperperiod. O(streams + switches) in the slot model,
/// through a difference array, and O(hops) in the timed model.
[[nodiscard]] std::vector<Ticks> link_demands(const Instance& instance);

struct LinkLoad {
    LinkId link = 0;
    Ticks demand = 0;
};

/// Up to `count` of the links in use, fullest first.
[[nodiscard]] std::vector<LinkLoad> fullest_links(const Instance& instance, std::size_t count);

/// The demand on the fullest link; 0 if no link is used.
[[nodiscard]] Ticks peak_demand(const Instance& instance);

/// The same as a share of the link's time.
[[nodiscard]] double peak_load(const Instance& instance);

/// The fullest link with its streams, if its load is above 100%.
[[nodiscard]] std::optional<Overload> find_overload(const Instance& instance);

/// Each of the links with all its streams, heaviest first. O(streams log streams + hops) where all links
/// order their streams alike.
[[nodiscard]] std::vector<Overload> overloads_of(const Instance& instance, std::span<const LinkLoad> loads,
                                                 const Budget& budget);

/// The link with all its streams, heaviest first.
[[nodiscard]] Overload overload_of(const Instance& instance, LinkLoad load);

}  // namespace nowait
