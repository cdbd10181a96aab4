#include "core/model/objective.hpp"

#include <algorithm>
#include <array>

#include "core/model/copies.hpp"
#include "core/model/flowspan.hpp"
#include "core/model/margin.hpp"
#include "core/model/tightening.hpp"

namespace nowait {
namespace {

/// That of the kept streams, and of those that cross no link.
Ticks evident_flowspan(const Instance& usual) {
    Ticks flowspan = flowspan_of(usual, usual.problem().kept());
    for (const StreamId s : usual.first_of_profiles()) {
        flowspan = std::max(flowspan, usual.footprint(s).empty() ? usual.window(s).begin : 0);
    }
    return flowspan;
}

Ticks margin_of_kept(const Instance& usual) {
    return margin_of(usual, usual.problem().kept());
}

Ticks scheduled_weight(const Instance& routed, const Schedule& schedule) {
    return weight_of_whole_streams(
        routed.problem(), [&](StreamId s) { return s < schedule.size() && !schedule.times(s).empty(); });
}

Ticks weight_of_all(const Instance& usual) {
    return weight_of_whole_streams(usual.problem(), [](StreamId) { return true; });
}

}  // namespace

std::span<const Objective> objectives() {
    using Sense = Objective::Sense;
    static constexpr std::array table{
        Objective{"flowspan", "the least largest offset plus latency", Sense::least, flowspan_of,
                  evident_flowspan, with_all_due},
        Objective{"margin", "the largest least idle time between two frames on a link", Sense::largest,
                  margin_of, margin_of_kept, with_guard},
        Objective{"streams", "the largest sum of weight over the streams scheduled", Sense::largest,
                  scheduled_weight, weight_of_all, nullptr},
    };
    return table;
}

std::vector<std::string_view> objective_names() {
    std::vector<std::string_view> names(objectives().size());
    std::ranges::transform(objectives(), names.begin(), &Objective::name);
    return names;
}

const Objective* objective_named(std::string_view name) {
    const auto found = std::ranges::find(objectives(), name, &Objective::name);
    return found == objectives().end() ? nullptr : &*found;
}

Ticks Objective::value_of(const Instance& usual, const Schedule& schedule) const {
    if (usual.problem().has_several_routes() && !schedule.routes().empty()) {
        return measure(usual.on(schedule.routes()), schedule);
    }
    return measure(usual, schedule);
}

double gap_between(Ticks value, Ticks bound) {
    const auto [low, high] = std::minmax(value, bound);
    return low == high ? 0 : static_cast<double>(high - low) / static_cast<double>(high);
}

}  // namespace nowait
