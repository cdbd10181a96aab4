#pragma once

#include "algorithms/heuristics/cost_profile.hpp"
#include "algorithms/heuristics/moves/move.hpp"

namespace nowait {

/// What a kept job costs to eject. No sum of other costs comes near it.
inline constexpr std::int64_t immovable = std::int64_t{1} << 38;

/// A time for a job, with the jobs in its way there and the sum of their costs.
struct Spot {
    Ticks time = 0;
    std::int64_t cost = 0;
    std::vector<JobId> blockers;
};

/// A frame that looks for a place among some injection times.
struct Seeker {
    Footprint footprint;
    Ticks cycle = 1;
    Range times;
    /// A stream whose jobs count as not placed.
    std::optional<StreamId> leaving;
};

/// Finds the times at which the jobs in a frame's way are cheapest to eject.
class SpotFinder {
public:
    explicit SpotFinder(SearchState& state) : state_(state), profile_(state.placement.jobs().size()) {}

    /// The seeker with at most `frames` of its frame lengths of time, which bounds the cost of a move. They
    /// lie round `centre`, modulo its cycle, or else anywhere.
    [[nodiscard]] Seeker in_view(Seeker seeker, Ticks frames, std::optional<Ticks> centre = std::nullopt);

    /// `cost_of(job)` must be positive. A `temperature` adds Gumbel noise to the costs, which picks each
    /// stretch of time with its Boltzmann probability. Nothing if a kept job is in the way at all times.
    template <typename CostOf>
    [[nodiscard]] std::optional<Spot> cheapest(const Seeker& seeker, const CostOf& cost_of,
                                               double temperature = 0) {
        find_blockers(seeker);
        return choose(profile_.stretches(cost_of), seeker.times, temperature);
    }

private:
    void find_blockers(const Seeker& seeker);
    [[nodiscard]] std::optional<Spot> choose(const std::vector<CostProfile::Stretch>& stretches, Range times,
                                             double temperature);
    [[nodiscard]] Ticks end_of(Range stretch, Range times);

    SearchState& state_;
    CostProfile profile_;
};

/// How many frame lengths of time a move looks at, unless it knows better.
inline constexpr Ticks frames_in_view = 256;

}  // namespace nowait
