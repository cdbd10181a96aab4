#include "generators/loaded.hpp"

#include <fmt/core.h>

#include <unordered_map>

#include "core/model/copies.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/model/random.hpp"
#include "generators/request.hpp"
#include "generators/topologies.hpp"

namespace nowait {
namespace {

/// Streams with names and paths, and nothing else.
TimedProblem between_stations(std::string_view shape, const Request& request, Random& random) {
    if (request.cars) {
        throw InputError("only a train has cars");
    }
    const NodeId stations = request.switches;
    TimedProblem problem{network_of(shape, request.switches, 1, {.propagation = 1000, .processing = 4000})};
    std::unordered_map<std::uint64_t, std::uint32_t> path_between;
    for (std::int64_t s = 0; s < request.streams; ++s) {
        const NodeId talker = random.below(stations);
        const NodeId listener = (talker + 1 + random.below(stations - 1)) % stations;
        const auto [known, is_new] = path_between.try_emplace(
            std::uint64_t{talker} * stations + listener, static_cast<std::uint32_t>(problem.paths.size()));
        if (is_new) {
            problem.paths.push_back({request.switches + talker, {request.switches + listener}});
        }
        problem.names.insert(fmt::format("s{}", s));
        problem.streams.push_back({.path = known->second});
    }
    return problem;
}

/// The time for which the fullest link is held in one hyperperiod.
Wide demand_of_fullest_link(const Instance& instance) {
    std::vector<Wide> demands(instance.link_count());
    for (StreamId s = 0; s < instance.size(); ++s) {
        for (const Hop& hop : instance.footprint(s)) {
            demands[hop.link] += Wide{hop.length} * (instance.hyperperiod() / instance.period(s));
        }
    }
    return std::ranges::max(demands);
}

/// What the periods are to be multiplied by. It has four significant digits, and leaves the load on its side
/// of 100%.
Ticks unit_for_load(const Instance& instance, std::int64_t load) {
    const Wide dividend = demand_of_fullest_link(instance) * full_load;
    const Wide divisor = Wide{load} * instance.hyperperiod();
    const Ticks exact = saturate((dividend + divisor - 1) / divisor);
    Ticks step = 1;
    while (exact / step >= 10'000) {
        step *= 10;
    }
    const Ticks unit = round_up(exact, step);
    const bool is_overloaded = dividend > Wide{unit} * instance.hyperperiod() * full_load;
    if (exact < 1000 || unit > limits::hyperperiod / instance.hyperperiod() ||
        is_overloaded != (load > full_load)) {
        throw InputError(fmt::format("cannot reach a load of {:g}% with these streams, sizes and periods",
                                     static_cast<double>(load) / 1e4));
    }
    return unit;
}

}  // namespace

TimedProblem generate_loaded(std::string_view shape, const Request& request) {
    check_request(request);
    if (request.fullness) {
        throw InputError("a network with a load or sizes has no planted schedule, and so takes no fullness");
    }
    const Range sizes = request.sizes.value_or(usual_frame_sizes);
    if (sizes.begin < 1 || sizes.length() < 1 || sizes.end > limits::frame_bytes) {
        throw InputError("the sizes must be positive, with the smallest first, as in 64-1518");
    }
    std::vector<Ticks> ratios = request.periods.empty() ? doubling_periods(1, 5) : request.periods;
    std::ignore = hyperperiod_of(ratios);
    Ticks common = 0;
    std::ranges::for_each(ratios, [&](Ticks ratio) { common = std::gcd(common, ratio); });

    Random random(request.seed);
    TimedProblem problem = shape == "train" ? generate_timed_train({.streams = request.streams,
                                                                    .switches = request.switches,
                                                                    .seed = random.next(),
                                                                    .cars = request.cars})
                                            : between_stations(shape, request, random);
    for (TimedStream& stream : problem.streams) {
        const std::int64_t bytes = sizes.begin + random.below(sizes.length());
        stream = {.path = stream.path, .bytes = bytes, .period = random.pick(ratios) / common};
        stream.copies = static_cast<std::uint8_t>(request.redundancy);
    }
    problem = with_copies(std::move(problem));
    if (!problem.streams.empty()) {
        const Ticks unit = unit_for_load(Instance(problem), request.load.value_or(full_load / 2));
        std::ranges::for_each(problem.streams, [&](TimedStream& stream) { stream.period *= unit; });
    }
    return problem;
}

Planted generate_timed(std::string_view shape, const Request& request) {
    if (is_loaded(shape, request)) {
        return {generate_loaded(shape, request)};
    }
    if (request.redundancy > (shape == "ring" || shape == "ladder" ? 2 : 1)) {
        throw InputError(
            "without a load or sizes, only a ring or a ladder has redundant streams, with 2 copies");
    }
    return shape == "train" ? Planted{generate_timed_train(request)} : generate_planted(shape, request);
}

}  // namespace nowait
