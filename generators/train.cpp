#include <fmt/core.h>

#include <algorithm>

#include "generators/cars.hpp"
#include "generators/traffic.hpp"

namespace nowait {
namespace {

/// Six doubling periods in the proportions of one public metro display program's 256 fieldbus ports, whose
/// periods run from 32 to 1,024.
std::vector<Ticks> metro_period_mix() {
    std::vector<Ticks> mix;
    Ticks period = 1;
    for (const std::size_t ports : {27, 51, 25, 32, 85, 36}) {
        mix.insert(mix.end(), ports, period);
        period *= 2;
    }
    return mix;
}

}  // namespace

SlotProblem generate_train(const Request& request) {
    const Cars cars(request);
    const auto draw_ends = [&](Random& random) -> std::pair<std::uint32_t, std::uint32_t> {
        const std::uint32_t device = 2 + random.below(request.switches - 1);
        const int kind = random.below(10);
        if (kind < 8) {  // Five in ten report to the controller, and three are its commands.
            return kind < 5 ? std::pair(device, 1U) : std::pair(1U, device);
        }
        // The others stay within a car and its neighbours.
        const std::uint32_t first = cars.first_switch(std::max(cars.car_of(device), 2U) - 1);
        const std::uint32_t end = cars.first_switch(std::min(cars.car_of(device) + 1, cars.count()) + 1);
        const std::uint32_t other = first + random.below(end - first - 1);
        return {device, other < device ? other : other + 1};
    };
    SlotProblem problem{{}, draw_streams(request, {draw_ends, metro_period_mix(), 32, false})};
    problem.names.reserve(problem.streams.size());
    const auto place = [&](std::uint32_t at) {
        return at == 1 ? "controller" : fmt::format("car{}", cars.car_of(at));
    };
    for (const SlotStream& stream : problem.streams) {
        problem.names.insert(
            fmt::format("{}-{}-{}", place(stream.src), place(stream.dst), problem.names.size()));
    }
    return problem;
}

}  // namespace nowait
