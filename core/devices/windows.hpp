// The times at which one port's gates are open for scheduled frames, and the steps that fit them to a device.
// Every step only ever opens a gate for longer.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "core/model/ticks.hpp"

namespace nowait {

struct Window {
    Ticks begin = 0;
    Ticks end = 0;
    /// Bit c is set if frames of traffic class c pass in it.
    std::uint8_t classes = 0;

    friend bool operator==(const Window&, const Window&) = default;
};

/// What windows leave of their cycle to other traffic.
struct Share {
    /// The time in the gaps that hold a full-size frame, and in all gaps.
    Ticks usable = 0;
    Ticks closed = 0;
    Ticks cycle = 1;

    /// The usable part of the cycle decides, and then the whole of the gaps.
    friend bool operator<(const Share& a, const Share& b) {
        return std::pair(Wide{a.usable} * b.cycle, Wide{a.closed} * b.cycle) <
               std::pair(Wide{b.usable} * a.cycle, Wide{b.closed} * a.cycle);
    }
};

/// Windows that repeat every `cycle`. After `join` they are sorted, disjoint and inside [0, cycle).
struct Windows {
    Ticks cycle = 1;
    std::vector<Window> open;

    /// Adds a window that begins within the cycle, in two pieces if it ends in the next.
    void add(Window window);

    /// Joins the windows that overlap or leave a gap shorter than `least_gap`. Two of different classes may
    /// touch. O(n log n).
    void join(Ticks least_gap = 1);

    /// Cuts the cycle down to the shortest one after which the windows repeat.
    void shorten_cycle();

    /// The longest time between two windows, which may reach into the next cycle. Empty if all touch.
    [[nodiscard]] Range longest_gap() const;

    /// Makes `start`, which lies in the cycle, the new time 0.
    void rotate(Ticks start);

    /// Widens short windows and closes short gaps, the pieces at the cycle's two ends included.
    void keep_min_interval(Ticks least);

    /// Closes gaps until windows and gaps together are at most `most`, and says whether it had to. No other
    /// choice of gaps leaves a larger `share(usable_gap)`. O(n log n).
    bool keep_max_entries(std::size_t most, Ticks usable_gap);

    /// The lengths of the windows and the gaps, in their order.
    [[nodiscard]] std::vector<Ticks> intervals() const;

    /// A gap is usable from `usable_gap` on. The pieces at the cycle's two ends are one gap.
    [[nodiscard]] Share share(Ticks usable_gap) const;

    [[nodiscard]] Ticks time_closed() const;
};

}  // namespace nowait
