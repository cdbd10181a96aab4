#pragma once

#include "algorithms/heuristics/moves/size_order.hpp"
#include "algorithms/heuristics/moves/spots.hpp"

namespace nowait {

enum class Strategy { tabu, anneal };

/// Takes a waiting job, puts it at the time and on the route where the jobs in its way are cheapest, and
/// ejects those. A job that is often blocked grows dearer, so the hard ones settle first.
class Ejection final : public Move {
public:
    /// With `sizes`, a job looks for room among frames of like size. O(jobs).
    Ejection(SearchState& state, Strategy strategy, SizeOrder* sizes);

    [[nodiscard]] std::optional<Candidate> propose() override;

private:
    struct JobCost {
        /// Grows with the link time that the job takes, since such a job is harder to place again.
        std::int64_t base = 1;
        /// What ejecting it costs: `base` at first, and more each time that it finds no free place.
        std::int64_t current = 1;
        /// The last move in which it is tabu.
        std::int64_t tabu_until = -1;

        void grow(std::int64_t amount);
    };

    /// For a stream with a job per frame.
    struct FrameBand {
        /// Where the offsets of its jobs must lie. It is no wider than the jitter bound allows.
        Range offsets;
        /// Moves of its jobs since the band was chosen.
        std::int64_t moves = 0;
    };

    struct RoutedSpot {
        std::optional<Spot> spot;
        /// Unless it is the present one.
        std::optional<Candidate::Reroute> reroute;
    };

    [[nodiscard]] std::int64_t base_cost(const Footprint& footprint, Ticks cycle) const;
    [[nodiscard]] double temperature() const;
    [[nodiscard]] std::optional<Spot> cheapest(const Seeker& seeker, double temperature,
                                               std::optional<Ticks> centre);
    [[nodiscard]] RoutedSpot cheapest_on_any_route(StreamId s, double temperature);

    void set_band(StreamId s, Range window, Ticks begin);
    void centre_band_on_jobs(StreamId s);
    [[nodiscard]] bool needs_a_new_band(StreamId s) const;
    [[nodiscard]] Candidate relocate(StreamId s);

    SearchState& state_;
    const Placement& placement_;
    Strategy strategy_;
    SizeOrder* sizes_;
    SpotFinder spots_;
    std::vector<JobCost> costs_;
    double cost_per_link_time_ = 0;
    /// Per stream, and empty if none has a job per frame.
    std::vector<FrameBand> bands_;
    std::int64_t moves_ = 0;
};

}  // namespace nowait
