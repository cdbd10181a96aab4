#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "core/model/ticks.hpp"

namespace nowait {

/// What a stream without a given route may take: any route, or only its shortest.
enum class Routing { search, shortest };
inline constexpr std::array<std::string_view, 2> routing_names{"search", "shortest"};

/// The options that say which schedules the user allows.
struct Rules {
    bool strict = false;
    bool within_period = false;
    Ticks tick = 1;
    Ticks guard = 0;
    std::int64_t overhead = 0;
    bool ethernet = false;
    /// Solvers look at schedules that repeat within this many base cycles.
    std::int64_t cycles = 1;
    Routing routing = Routing::search;
    /// By how much any two clocks may differ.
    Ticks clock_error = 0;

    /// How long a link stays idle after each frame.
    [[nodiscard]] Ticks separation() const { return guard + clock_error; }

    /// Is any rule set that means nothing in the slot model?
    [[nodiscard]] bool is_timed() const { return *this != Rules{.strict = strict, .routing = routing}; }
    friend bool operator==(const Rules&, const Rules&) = default;
};

}  // namespace nowait
