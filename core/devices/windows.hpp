// The times at which one port's gates are open for scheduled frames, and the steps that fit them to a device.
// Every step only ever opens a gate for longer.
#pragma once

#include <cstdint>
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

    /// Closes the smallest gaps until windows and gaps together are at most `most`. Says whether it had to.
    bool keep_max_entries(std::size_t most);

    [[nodiscard]] Ticks time_closed() const;
};

}  // namespace nowait
