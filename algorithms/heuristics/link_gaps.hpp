#pragma once

#include <optional>
#include <vector>

#include "algorithms/heuristics/interval_set.hpp"
#include "algorithms/heuristics/occupancy.hpp"
#include "core/model/instance.hpp"
#include "core/model/random.hpp"

namespace nowait {

/// Where links are free. A full link of a large instance has few gaps, which random times would miss.
///
/// A link's gaps are listed for the instance's whole cycle, from the first time that one is drawn.
class LinkGaps {
public:
    /// All three must outlive this object, which must be told of every job in the occupancy and of every
    /// change.
    LinkGaps(const Instance& instance, const Occupancy& occupancy, const Budget& budget);

    void take(const Footprint& footprint, Ticks cycle, Ticks time);
    void release(const Footprint& footprint, Ticks cycle, Ticks time);

    /// The hop on the fullest link, or at random on one that is nearly as full. There must be a hop.
    [[nodiscard]] Hop draw_bottleneck(const Footprint& footprint, Random& random) const;

    /// An injection time that puts the hop at the beginning or the end of a random gap. Nothing if some
    /// tries find no gap that is long enough, or if a job on the link repeats too often to list them. O(1).
    [[nodiscard]] std::optional<Ticks> draw_time(const Hop& hop, Random& random);

private:
    struct LinkState {
        double free_share = 1;
        bool is_listed = false;
        /// Set for good once the link has had a job with a very short cycle.
        bool is_too_busy = false;
        IntervalSet gaps;
    };

    void change(const Footprint& footprint, Ticks cycle, Ticks time, bool is_released);

    const Occupancy& occupancy_;
    const Budget& budget_;
    Ticks span_;
    std::vector<LinkState> links_;
};

}  // namespace nowait
