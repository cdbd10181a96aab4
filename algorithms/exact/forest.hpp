// Timed networks to which the theorem carries over whole, the links of stations included.
#pragma once

#include <cstdint>
#include <variant>
#include <vector>

#include "core/model/outcome.hpp"

namespace nowait {

/// The links in use, joined only where some frame passes from one to the next. A station thus counts as a
/// talker and a listener apart, and a star becomes a tree whose links each carry one direction.
///
/// Time is cut into blocks of the shortest period, each with as many slots as fit. Every node has a clock of
/// its own, on which a frame keeps its slot from link to link.
struct Forest {
    static constexpr std::uint32_t no_parent = UINT32_MAX;

    /// Per node. A parent has a lower number than its children, and a link is known by its child.
    std::vector<std::uint32_t> parents;
    /// Per node, when slot 0 begins on the links that leave it.
    std::vector<Ticks> clocks;
    /// Per link in use, the nodes that it leaves and enters.
    std::vector<std::uint32_t> tails;
    std::vector<std::uint32_t> heads;

    /// From the longest down. Each is a multiple of the next.
    std::vector<Ticks> periods;
    Ticks slot = 1;

    [[nodiscard]] Ticks slots_per_block() const { return periods.back() / slot; }
    [[nodiscard]] Ticks slots_in(Ticks period) const { return period / periods.back() * slots_per_block(); }
    /// When a slot begins on a clock of 0.
    [[nodiscard]] Ticks time_of(Ticks slot_number) const {
        return slot_number / slots_per_block() * periods.back() + slot_number % slots_per_block() * slot;
    }
};

/// The forest of a timed instance that has streams and for which the theorem promises a schedule, provided
/// that all deadlines are met and that it has only `exact_features`. Otherwise what stands in the way.
/// O(streams + hops of the distinct routes).
[[nodiscard]] std::variant<Forest, Unsupported> find_forest(const Instance& instance, const Budget& budget);

}  // namespace nowait
