// The input of the exact algorithm: the streams, sorted into batches by section and period.
#pragma once

#include <cstdint>
#include <vector>

#include "algorithms/exact/batch.hpp"
#include "algorithms/exact/forest.hpp"
#include "algorithms/exact/sections.hpp"

namespace nowait {

struct Frames {
    /// One period of a section, in slots, with frame 0 of its streams.
    struct Level {
        Ticks period = 1;
        Batch joining;
    };

    /// Per section, its periods from the longest down.
    std::vector<std::vector<Level>> sections;
    /// With a row for every frame. Those of streams that cross a link are yet to be filled.
    Schedule schedule;
};

/// Bundles have the numbers of their first port and of the one behind their last. O(streams + switches).
[[nodiscard]] Frames frames_on_chain(const Instance& instance, const Sections& sections,
                                     const Budget& budget);

/// Bundles have the numbers of their first and last node. There is one section, whose last level is that of
/// single slots and has no streams. O(streams + nodes).
[[nodiscard]] Frames frames_on_forest(const Instance& instance, const Forest& forest, const Budget& budget);

}  // namespace nowait
