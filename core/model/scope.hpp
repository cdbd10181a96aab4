#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "core/model/ticks.hpp"

namespace nowait {

class Problem;

/// Which schedules a refutation rules out.
struct Scope {
    /// Those on any routes, or only those in which streams without a given route take their shortest.
    enum class Routes { any, shortest };
    static constexpr std::array<std::string_view, 2> route_names{"any", "shortest"};

    Routes routes = Routes::any;
    /// If set, only those that repeat within this time.
    std::optional<Ticks> cycle;
    /// If true, only those in which the kept streams keep their times and routes.
    bool kept = false;

    [[nodiscard]] std::string_view routes_name() const { return route_names.at(static_cast<int>(routes)); }

    /// Does it rule out a schedule with this cycle, which keeps the kept streams and may have other routes?
    [[nodiscard]] bool covers(bool is_rerouted, Ticks schedule_cycle) const {
        return (routes == Routes::any || !is_rerouted) && schedule_cycle <= cycle.value_or(unbounded);
    }

    /// Does it rule out all that the problem allows? This alone decides whether "infeasible" is said.
    [[nodiscard]] bool answers(const Problem& problem) const;

    friend bool operator==(const Scope&, const Scope&) = default;
};

}  // namespace nowait
