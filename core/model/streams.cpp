#include "core/model/streams.hpp"

#include <fmt/core.h>

#include <string>

#include "core/model/error.hpp"

namespace nowait {

SlotProblem numbered(std::vector<SlotStream> streams) {
    SlotProblem problem{{}, std::move(streams)};
    problem.names.reserve(problem.streams.size());
    std::string name;
    for (std::size_t s = 0; s < problem.streams.size(); ++s) {
        name.assign(1, 's').append(std::to_string(s));
        problem.names.insert(name);
    }
    return problem;
}

std::optional<TimeBounds> time_bounds(Ticks period, std::optional<Ticks> earliest,
                                      std::optional<Ticks> latest, std::optional<Ticks> due) {
    if (!earliest && !latest && !due) {
        return std::nullopt;
    }
    const TimeBounds bounds{earliest.value_or(0), latest.value_or(period - 1), due.value_or(unbounded)};
    if (bounds.earliest > bounds.latest) {
        throw InputError(fmt::format("earliest ({} ns) is above latest ({} ns{})", bounds.earliest,
                                     bounds.latest,
                                     latest ? "" : ", the end of the period, as none is given"));
    }
    return bounds;
}

}  // namespace nowait
