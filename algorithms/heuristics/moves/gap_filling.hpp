#pragma once

#include "algorithms/heuristics/moves/move.hpp"

namespace nowait {

/// Takes a waiting stream and tries a few gaps of its fullest link. It takes one where nothing else is in its
/// way, or else one where it replaces a single stream that is no heavier. So the number of placed streams
/// never falls. When it has not risen for a while, a heavy stream gives way, which leaves gaps for many light
/// ones.
///
/// This is for links that are nearly full of equal frames. Streams with a job per frame and kept streams stay
/// where they are, and so do all routes.
class GapFilling final : public Move {
public:
    explicit GapFilling(SearchState& state)
        : state_(state), placement_(state.placement), tabu_until_(placement_.jobs().size()) {}

    [[nodiscard]] std::optional<Candidate> propose() override;

private:
    /// A time at which only `blocker` is in the way.
    struct Swap {
        Ticks time = 0;
        JobId blocker = 0;
    };

    /// The share of a link's time that the job takes, and the same summed over its links.
    [[nodiscard]] double weight(JobId id) const;
    [[nodiscard]] double bulk(JobId id) const;

    /// The hop on the fullest link, or at random on one that is nearly as full.
    [[nodiscard]] Hop draw_bottleneck(const Footprint& footprint);
    /// An injection time that puts the hop at the beginning or the end of a gap.
    [[nodiscard]] std::optional<Ticks> draw_time(const Hop& hop);
    /// The job at the offset that `time` gives, if nothing is in its way there. Otherwise notes the swap that
    /// is possible there, if any.
    [[nodiscard]] std::optional<Candidate> try_time(JobId id, std::optional<Ticks> time);

    SearchState& state_;
    const Placement& placement_;
    std::vector<Swap> swaps_;
    /// Per job, the move until which it is not ejected.
    std::vector<std::int64_t> tabu_until_;
    std::int64_t moves_ = 0;
    /// Since a stream was gained, or a heavy one was asked to give way.
    std::int64_t idle_moves_ = 0;
};

}  // namespace nowait
