#pragma once

#include "algorithms/heuristics/moves/move.hpp"

namespace nowait {

/// Shifts a random stream until it touches another or the end of its offsets, by two frame lengths at most.
/// Frames of different lengths leave slivers between them, which this joins to gaps that a waiting stream can
/// use. No job need be waiting.
class Slide final : public Move {
public:
    enum class Direction { earlier, later };

    explicit Slide(SearchState& state) : state_(state) {}

    [[nodiscard]] std::optional<Candidate> propose() override;
    /// Nothing unless the job is a whole stream that is placed, is not kept, and has room.
    [[nodiscard]] std::optional<Candidate> propose(JobId id, Direction direction) const;

private:
    SearchState& state_;
};

}  // namespace nowait
