#pragma once

#include <cstdint>
#include <optional>

#include "core/model/ticks.hpp"

namespace nowait {

/// What the user and the format ask of all gate lists.
struct GateOptions {
    /// Each window opens `guard_band` before its frame and closes `slack` after it. The problem's clock error
    /// comes on top of both.
    Ticks guard_band = 0;
    Ticks slack = 0;
    /// No interval is shorter than this, nor than the wire time of `min_interval_bytes`.
    Ticks min_interval = 1;
    std::int64_t min_interval_bytes = 0;
    /// Every interval is a multiple of this.
    Ticks gate_clock = 1;
    /// A port's own limit holds as well.
    std::optional<std::size_t> max_entries;
    /// The paper's form: every gate open all the time.
    bool all_open = false;
    /// Starts each list with a window, for targets that send no frame across the end of an entry. A device
    /// with a profile has such lists in any case.
    bool starts_with_window = false;
};

}  // namespace nowait
