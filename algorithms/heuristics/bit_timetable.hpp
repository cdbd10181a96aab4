#pragma once

#include <cstdint>
#include <vector>

#include "algorithms/heuristics/timetable.hpp"
#include "core/model/budget.hpp"
#include "core/model/instance.hpp"

namespace nowait {

/// One bitset per link, one cycle long, with a bit per quantum of the instance. Tests 64 injection times
/// at once. Footprints must be the instance's own, and times and cycles multiples of its quantum.
class BitTimetable : public Timetable {
public:
    BitTimetable(const Instance& instance, const Budget& budget);

    /// Is the instance's time coarse enough that bitsets stay in proportion to its streams?
    [[nodiscard]] static bool suits(const Instance& instance);

    void set_cycle(Ticks cycle) override;
    [[nodiscard]] std::optional<Ticks> earliest(const Footprint& footprint, Range range, Ticks tick) override;
    void place(const Footprint& footprint, Ticks time) override;

private:
    /// A hop in cells, with the first word of its link.
    struct Probe {
        std::size_t row;
        Ticks start;
        Ticks length;
    };

    struct Placed {
        Footprint footprint;
        Ticks time;
        Ticks cells;
    };

    void aim_at(const Footprint& footprint);
    void mark(const Placed& frame);
    [[nodiscard]] std::uint64_t blocked(const Probe& probe, Ticks time) const;

    const Budget& budget_;
    std::size_t links_;
    Ticks cell_;
    Ticks cells_ = 1;
    /// Words per link. They run on past the cycle's end with its beginning, so that no read wraps.
    std::size_t stride_ = 0;
    std::vector<std::uint64_t> words_;
    std::vector<Placed> placed_;
    /// False once some placed frame's cycle does not divide ours, so that the bits overstate its use.
    bool is_exact_ = true;
    std::optional<Footprint> aimed_at_;
    std::vector<Probe> probes_;
};

}  // namespace nowait
