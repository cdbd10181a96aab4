#pragma once

#include "algorithms/heuristics/moves/spots.hpp"

namespace nowait {

/// Makes one stream after the other of a complete schedule strictly periodic, and its route short, if there
/// is room. No job need be waiting.
class Tidying final : public Move {
public:
    explicit Tidying(SearchState& state) : state_(state), spots_(state) {}

    [[nodiscard]] bool has_streams_left() const { return next_ < state_.usual.size(); }
    [[nodiscard]] std::optional<Candidate> propose() override;

private:
    [[nodiscard]] std::optional<Candidate> at_a_free_offset(StreamId s, const Footprint& footprint,
                                                            Range window);

    SearchState& state_;
    SpotFinder spots_;
    StreamId next_ = 0;
};

/// Makes that move for all streams, and remembers the result.
void tidy(SearchState& state);

/// A complete schedule with its detours shortened and its jitter removed, as far as there is room and budget.
[[nodiscard]] Schedule tidied(const Instance& usual, Schedule schedule, const Budget& budget);

}  // namespace nowait
