#pragma once

#include <vector>

#include "algorithms/heuristics/board.hpp"

namespace nowait {

/// Sorted busy intervals per link and cycle. Nothing is unrolled, so its size follows the frames placed,
/// however long the periods and however fine the times. A search gives up after a million jumps.
class IntervalBoard : public Board {
public:
    explicit IntervalBoard(LinkId links) : lanes_(links) {}

    void set_cycle(Ticks cycle) override { cycle_ = cycle; }
    [[nodiscard]] std::optional<Ticks> earliest(const Footprint& footprint, Range range, Ticks tick) override;
    void place(const Footprint& footprint, Ticks time) override;

private:
    /// Busy intervals on a dial: sorted, apart, and cut at the dial's end.
    struct Dial {
        Ticks length = 0;
        std::vector<Range> busy;

        void add(Ticks begin, Ticks duration);
        /// The first free `duration` from `time` on, if it starts before `limit`; else at least `limit`.
        [[nodiscard]] Ticks first_free(Ticks time, Ticks duration, Ticks limit) const;
    };

    /// The frames of one cycle on one link.
    struct Lane {
        Dial own;
        /// The same modulo the gcd with the cycle `folded_for`, which is all that such a frame can tell.
        Dial folded;
        Ticks folded_for = 0;
    };

    struct Probe {
        const Dial* dial;
        Ticks start;
        Ticks length;
    };

    const Dial& as_seen(Lane& lane) const;

    Ticks cycle_ = 1;
    std::vector<std::vector<Lane>> lanes_;
    std::vector<Probe> probes_;
};

}  // namespace nowait
