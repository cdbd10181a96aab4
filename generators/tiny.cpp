#include "generators/tiny.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/model/copies.hpp"
#include "core/model/random.hpp"
#include "core/model/routing.hpp"
#include "generators/topologies.hpp"

namespace nowait {

SlotProblem tiny_slot_problem(std::uint64_t seed, PeriodFamily family, bool with_jitter_bounds) {
    using Sets = std::vector<std::vector<Ticks>>;
    static const Sets powers_of_two{{1, 2, 4}, {2, 4}, {2, 4, 8}, {2, 8}, {1, 8}, {4}, {4, 8}};
    static const Sets harmonic{{1, 3},     {2, 6},     {3, 6}, {3, 9},    {2, 10},
                               {2, 6, 12}, {3, 6, 12}, {5},    {2, 4, 12}};
    static const Sets any{{2, 3}, {2, 3, 6}, {4, 6}, {3, 4}, {2, 4, 6}, {3, 4, 6, 12}, {2, 5}};
    Random random(seed);
    const std::vector<Ticks>& periods = random.pick(family == PeriodFamily::powers_of_two ? powers_of_two
                                                    : family == PeriodFamily::harmonic    ? harmonic
                                                                                          : any);
    const auto switches = static_cast<std::uint32_t>(random.between(2, 6));
    const bool one_way = random.below(2) == 0;
    // Draws that overload a port are dropped, except for one in half of the instances.
    int overloads_left = random.below(2);
    constexpr Ticks capacity = 360;
    std::vector<Ticks> loads(2 * std::size_t{switches} + 1);
    std::vector<SlotStream> streams;
    for (auto draws = random.between(0, 24); draws > 0 && streams.size() < 12; --draws) {
        SlotStream stream{1 + random.below(switches), 1 + random.below(switches), random.pick(periods)};
        if (one_way && stream.src > stream.dst) {
            std::swap(stream.src, stream.dst);
        }
        if (with_jitter_bounds && random.below(2) == 0) {
            stream.jitter = random.below(3);
        }
        const auto first =
            loads.begin() + std::min(stream.src, stream.dst) + (stream.src > stream.dst ? switches : 0);
        const auto last = first + std::max(stream.src, stream.dst) - std::min(stream.src, stream.dst);
        const Ticks weight = capacity / stream.period;
        const bool overloads = std::any_of(first, last, [&](Ticks load) { return load + weight > capacity; });
        if (overloads ? overloads_left-- > 0 : first != last || random.below(4) == 0) {
            std::for_each(first, last, [&](Ticks& load) { load += weight; });
            streams.push_back(stream);
        }
    }
    return numbered(std::move(streams));
}

TimedProblem tiny_timed_problem(std::uint64_t seed) {
    Random random(seed);
    TimedProblem problem;
    Network& network = problem.network;
    const bool is_uniform = random.below(3) == 0;
    const auto add_cable = [&](NodeId a, NodeId b) {
        const std::int64_t rate = is_uniform ? 8 * gigabit : random.between(3, 9) * gigabit;
        for (const auto& [from, to] : {std::pair(a, b), std::pair(b, a)}) {
            network.add_link({from, to, rate, random.between(0, 1), random.between(0, 2)});
        }
    };
    const auto switches = static_cast<NodeId>(random.between(1, 4));
    const int shape = random.below(4);
    for (NodeId k = 0; k < switches; ++k) {
        network.add_node(fmt::format("sw{}", k));
        if (k > 0) {
            add_cable(shape == 0 ? 0 : k - 1, k);
        }
    }
    if (shape == 1 && switches > 2) {
        add_cable(switches - 1, 0);
    }
    std::vector<NodeId> stations;
    for (NodeId k = 0; k <= switches; ++k) {
        stations.push_back(network.add_node(fmt::format("es{}", k)));
        add_cable(k % switches, stations.back());
    }
    network.infer_switches();

    static const std::vector<std::vector<Ticks>> period_sets{{8},    {6, 12},  {4, 8, 16}, {8, 12},
                                                             {6, 9}, {12, 24}, {16, 24}};
    const std::vector<Ticks>& periods = random.pick(period_sets);
    for (auto left = random.between(1, 5); left > 0; --left) {
        random.shuffle(stations);
        const auto listeners = stations.size() > 2 && !is_uniform && random.below(4) == 0 ? 2 : 1;
        TimedStream stream{static_cast<std::uint32_t>(problem.paths.size()),
                           is_uniform ? 2 : random.between(1, 3), random.pick(periods)};
        stream.deadline = random.below(8) == 0 ? random.between(8, 24) : unbounded;
        stream.jitter =
            is_uniform || random.below(4) == 0 ? unbounded : std::max<Ticks>(random.between(-2, 3), 0);
        problem.paths.push_back({stations[0], {stations.begin() + 1, stations.begin() + 1 + listeners}});
        problem.names.insert(fmt::format("s{}", problem.streams.size()));
        problem.streams.push_back(stream);
    }
    return problem;
}

TimedProblem tiny_routed_problem(std::uint64_t seed) {
    TimedProblem problem = tiny_timed_problem(seed);
    Random random(~seed);
    Network& network = problem.network;
    const NodeId switches = network.nodes().size() / 2;
    for (auto left = random.between(1, 2); left > 0; --left) {
        const NodeId a = random.below(switches);
        const NodeId b =
            random.below(random.below(3) == 0 || switches == 1 ? network.nodes().size() : switches);
        const std::int64_t rate = random.between(3, 9) * gigabit;
        const auto header = random.below(3) == 0 ? std::optional<std::int64_t>(1) : std::nullopt;
        if (a != b) {
            network.add_link({a, b, rate, 0, random.between(0, 2), header});
            network.add_link({b, a, rate, 0, random.between(0, 2), header});
        }
    }
    for (TimedStream& stream : problem.streams) {
        const auto seldom = [&](Ticks low, Ticks high) {
            return random.below(6) == 0 ? std::optional(random.between(low, high)) : std::nullopt;
        };
        const std::optional<Ticks> earliest = seldom(0, stream.period - 1);
        const std::optional<Ticks> latest = seldom(earliest.value_or(0), stream.period + 2);
        stream.bounds = time_bounds(stream.period, earliest, latest, seldom(8, 24));
        stream.burst = random.below(6) == 0 ? 2 : 1;
    }
    return problem;
}

TimedProblem tiny_cabled_problem(std::uint64_t seed) {
    TimedProblem problem = tiny_timed_problem(seed);
    Random random(~seed);
    Network& network = problem.network;
    const NodeId switches = network.nodes().size() / 2;
    const auto draw_station = [&] { return switches + random.below(switches + 1); };
    for (auto left = random.between(1, 3); left > 0; --left) {
        const NodeId station = draw_station();
        const int kind = random.below(4);
        const NodeId other = kind == 0   ? random.below(switches)
                             : kind == 1 ? draw_station()
                                         : network.add_node(fmt::format("behind{}", left));
        if (other == station) {
            continue;
        }
        network.add_link({station, other, 8 * gigabit, 0, random.between(0, 2)});
        network.add_link({other, station, 8 * gigabit, 0, random.between(0, 2)});
        TimedStream stream = random.pick(problem.streams);
        stream.path = static_cast<std::uint32_t>(problem.paths.size());
        if (kind > 0) {
            problem.paths.push_back(kind == 2 ? Path{other, {station}} : Path{station, {other}});
            problem.names.insert(fmt::format("s{}", problem.streams.size()));
            problem.streams.push_back(stream);
        }
    }
    return problem;
}

TimedProblem tiny_meshed_problem(std::uint64_t seed) {
    Random random(seed);
    const auto switches = static_cast<NodeId>(random.pick(std::array{6, 9, 12, 16}));
    const auto header = random.below(3) == 0 ? std::optional<std::int64_t>(1) : std::nullopt;
    TimedProblem problem{network_of(
        "grid", switches, 1,
        {.bits_per_second = 8 * gigabit, .processing = random.between(0, 2), .header_bytes = header})};
    // Few stations, so that their links are where the streams compete.
    std::array<NodeId, 3> stations{switches, 2 * switches - 1, switches + 1 + random.below(switches - 2)};
    const Ticks period = random.between(6, 10);
    for (auto left = random.between(2, 4); left > 0; --left) {
        if (random.below(3) == 0) {
            random.shuffle(stations);
        }
        TimedStream stream{static_cast<std::uint32_t>(problem.paths.size()), random.between(1, 5),
                           period * random.between(1, 2)};
        stream.jitter = random.below(2) == 0 ? unbounded : 0;
        stream.deadline = random.below(4) == 0 ? random.between(16, 48) : unbounded;
        problem.paths.push_back({stations[0], {stations[1]}});
        problem.names.insert(fmt::format("s{}", problem.streams.size()));
        problem.streams.push_back(stream);
    }
    return problem;
}

TimedProblem tiny_imperfect_problem(std::uint64_t seed) {
    TimedProblem routed = tiny_routed_problem(seed);
    Random random(Random(seed).next());
    const Routes shortest = with_usual_routes(routed, {}, Ties::last_link_wins);
    TimedProblem problem{std::move(routed.network), {}, std::move(routed.paths)};
    const Ticks stretch = random.between(1, 2);
    for (StreamId s = 0; s < std::min<std::size_t>(routed.streams.size(), 3); ++s) {
        TimedStream& stream = problem.streams.emplace_back(routed.streams[s]);
        problem.names.insert(routed.names[s]);
        stream.period *= stretch;
        stream.deadline = random.below(3) == 0 ? random.between(8, 24) : unbounded;
        stream.jitter = random.below(3) == 0 ? stream.jitter : 0;
        stream.copies = random.pick(std::array<std::uint8_t, 8>{1, 1, 1, 2, 2, 2, 2, 3});
        stream.min_bytes = random.below(3) == 0 ? random.between(1, stream.bytes) : 0;
        if (random.below(8) == 0) {
            problem.paths[stream.path].given_route.assign(shortest[s].begin(), shortest[s].end());
        }
    }
    return with_copies(std::move(problem));
}

Rules tiny_timed_rules(std::uint64_t seed) {
    Random random(seed + 1);
    const auto seldom = [&] { return random.below(6) == 0; };
    return {.strict = seldom(),
            .within_period = random.below(8) == 0,
            .tick = seldom() ? random.between(2, 4) : 1,
            .guard = seldom() ? 1 : 0,
            .overhead = seldom() ? 1 : 0,
            .cycles = seldom() ? random.between(2, 3) : 1,
            .routing = seldom() ? Routing::shortest : Routing::search};
}

}  // namespace nowait
