// The moves with which the local search places as many streams of a large instance as it can.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "algorithms/heuristics/link_gaps.hpp"
#include "algorithms/heuristics/placement.hpp"
#include "core/model/random.hpp"

namespace nowait {

/// A move takes a waiting stream and tries a few gaps of its fullest link. It takes one where nothing else is
/// in its way, or else one where it replaces a single stream that is no heavier. So the number of placed
/// streams never falls. When it has not risen for a while, a heavy stream gives way, which leaves gaps for
/// many light ones. A move looks at a fixed number of times, however large the instance.
///
/// Streams with a job per frame and kept streams stay where they are, and so do all routes.
class GapFilling {
public:
    /// All four must outlive this object, and nothing else may change the placement meanwhile. O(hops).
    GapFilling(const Instance& instance, Placement& placement, Random& random, const Budget& budget);

    /// Some job must be waiting.
    void move();

private:
    /// A time at which only `blocker` is in the way.
    struct Exchange {
        Ticks time = 0;
        JobId blocker = 0;
    };

    [[nodiscard]] bool is_movable(JobId id) const;
    /// The share of a link's time that the job takes, and the same summed over its links.
    [[nodiscard]] double weight(JobId id) const;
    [[nodiscard]] double bulk(JobId id) const;

    /// Places the job at the offset that `time` gives if nothing is in its way there, and returns whether it
    /// did. Otherwise notes the exchange that is possible there, if any.
    bool try_time(JobId id, std::optional<Ticks> time);
    void place(JobId id, Ticks time);
    void exchange(JobId id, const Exchange& chosen);

    const Instance& instance_;
    Placement& placement_;
    Random& random_;
    const Budget& budget_;
    LinkGaps gaps_;
    std::vector<Exchange> exchanges_;
    /// Per job, the move until which it is not ejected.
    std::vector<std::int64_t> tabu_until_;
    std::int64_t moves_ = 0;
    /// Since a stream was gained, or a heavy one was asked to give way.
    std::int64_t idle_moves_ = 0;
};

}  // namespace nowait
