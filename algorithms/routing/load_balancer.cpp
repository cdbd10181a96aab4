#include "algorithms/routing/load_balancer.hpp"

#include <algorithm>
#include <numeric>

namespace nowait {
namespace {

const Footprint no_links({});

bool is_viable(const Instance& instance, StreamId s) {
    return instance.window(s).length() > 0 && instance.footprint(s).longest_hop() <= instance.period(s);
}

/// The streams whose routes are open, in batches of one talker that are to share a search. In a small
/// instance each is alone, and the heaviest come first. The talkers take turns, so that none takes all the
/// idle links.
std::vector<std::vector<StreamId>> batches_of(const Instance& instance, const Budget& budget) {
    constexpr double most_links_searched = 400'000;
    std::vector<std::pair<double, StreamId>> heaviest_first;
    for (StreamId s = 0; s < instance.size(); ++s) {
        if (instance.problem().may_reroute(s)) {
            const auto length = static_cast<double>(instance.footprint(s).longest_hop());
            heaviest_first.emplace_back(length / static_cast<double>(instance.period(s)), s);
        }
    }
    std::ranges::sort(heaviest_first, budgeted(budget, std::greater<>()));
    const auto batch_size = static_cast<std::size_t>(1 + static_cast<double>(heaviest_first.size()) *
                                                             instance.link_count() / most_links_searched);
    const TimedProblem& timed = instance.problem().timed();
    std::vector<std::vector<StreamId>> batches;
    std::vector<std::optional<std::size_t>> open_batch(timed.network.nodes().size());
    for (const auto& [share, s] : heaviest_first) {
        std::optional<std::size_t>& open = open_batch[timed.path_of(s).talker];
        // One whose usual route is too slow needs a search that knows of its deadline.
        if (!is_viable(instance, s)) {
            batches.push_back({s});
            continue;
        }
        if (!open || batches[*open].size() == batch_size) {
            open = batches.size();
            batches.emplace_back();
        }
        batches[*open].push_back(s);
    }
    return batches;
}

}  // namespace

LoadBalancer::LoadBalancer(const Instance& instance, const Budget& budget)
    : instance_(instance), finder_(instance.problem(), budget), loads_(instance.link_count()) {
    for (const Link& link : instance.problem().timed().network.links()) {
        nanoseconds_per_bit_.push_back(static_cast<double>(gigabit) /
                                       static_cast<double>(link.bits_per_second));
    }
    for (StreamId s = 0; s < instance.size(); ++s) {
        budget.spend(instance.footprint(s).size());
        move(s, no_links, instance.footprint(s));
    }
}

void LoadBalancer::move(StreamId s, const Footprint& from, const Footprint& to) {
    const double frequency = 1 / static_cast<double>(instance_.period(s));
    for (const Hop& hop : from) {
        loads_[hop.link] -= static_cast<double>(hop.length) * frequency;
    }
    for (const Hop& hop : to) {
        loads_[hop.link] += static_cast<double>(hop.length) * frequency;
    }
}

double LoadBalancer::traffic_of(StreamId s) const {
    const TimedProblem& timed = instance_.problem().timed();
    const std::int64_t bytes = frame_bytes(timed.network, instance_.rules(), timed.streams[s].bytes).held;
    return 8 * static_cast<double>(bytes) * timed.streams[s].burst / static_cast<double>(instance_.period(s));
}

double LoadBalancer::cost(LinkId link, double traffic) const {
    // A link at 50% costs 1.2, one at 80% costs 3.3, and a full one 9.
    constexpr double weight_of_load = 0.2;
    constexpr double weight_of_fullness = 8;
    constexpr double weight_of_overload = 1000;
    const double load = std::max(loads_[link], 0.0) + traffic * nanoseconds_per_bit_[link];
    const double fullness = load * per_full_load_;
    const double cube = fullness * fullness * fullness;
    return 1 + weight_of_load * fullness + weight_of_fullness * cube * cube +
           weight_of_overload * std::max(load - 1, 0.0);
}

std::size_t LoadBalancer::improve(std::span<const StreamId> streams,
                                  std::vector<std::optional<TimedRoute>>& routes) {
    const auto footprint_of = [&](StreamId s) {
        return routes[s] ? routes[s]->footprint() : instance_.footprint(s);
    };
    const bool shares_ways = streams.size() > 1;
    if (shares_ways) {
        finder_.find_ways_from(instance_.problem().timed().path_of(streams.front()).talker,
                               [&](LinkId link) { return cost(link, 0); });
    }
    std::size_t moved = 0;
    for (const StreamId s : streams) {
        const double traffic = traffic_of(s);
        const auto cost_of = [&](LinkId link) { return cost(link, traffic); };
        const auto sum_of_costs = [&](std::span<const LinkId> links) {
            return std::transform_reduce(links.begin(), links.end(), 0.0, std::plus<>(), cost_of);
        };
        const std::span<const LinkId> present = routes[s] ? routes[s]->links : instance_.routes()[s];
        const std::span<const LinkId> along_ways =
            shares_ways ? finder_.route_along_ways(s, cost_of) : present;
        if (shares_ways && std::ranges::equal(along_ways, present)) {
            continue;
        }
        move(s, footprint_of(s), no_links);
        const bool is_stranded = !routes[s] && !is_viable(instance_, s);
        const double to_beat =
            is_stranded ? std::numeric_limits<double>::infinity() : sum_of_costs(present) * (1 - 1e-9);
        std::optional<TimedRoute> route;
        if (!shares_ways) {
            route = finder_.cheapest(s, cost_of);
        } else if (sum_of_costs(along_ways) < to_beat) {
            route = finder_.if_viable(s, along_ways);
        }
        if (route && sum_of_costs(route->links) < to_beat) {
            routes[s] = std::move(route);
            ++moved;
        }
        move(s, no_links, footprint_of(s));
    }
    return moved;
}

std::optional<TimedRoute> LoadBalancer::draw_route(StreamId s, const Footprint& present, Random& random) {
    // Now and then one link of the present route is shunned, since noise alone seldom pays for a detour.
    constexpr int draws_per_shunned_link = 3;
    constexpr double cost_of_shunned_link = 1000;
    const LinkId shunned = random.below(draws_per_shunned_link) == 0
                               ? present[random.below(present.size())].link
                               : instance_.link_count();
    const double traffic = traffic_of(s);
    const std::uint64_t salt = random.next();
    move(s, present, no_links);
    std::optional<TimedRoute> route = finder_.cheapest(s, [&](LinkId link) {
        const double noise = 0.5 + Random(salt + link).fraction();
        return link == shunned ? cost_of_shunned_link : cost(link, traffic) * noise;
    });
    move(s, no_links, present);
    return route;
}

Routes balanced_routes(const Instance& instance, const Budget& budget) {
    constexpr int most_rounds = 3;
    constexpr StreamId least_streams_to_level = 2000;
    const std::vector<std::vector<StreamId>> batches = batches_of(instance, budget);
    LoadBalancer balancer(instance, budget);
    std::vector<std::optional<TimedRoute>> chosen(instance.size());
    std::size_t moved = 1;
    for (int round = 0; round < most_rounds && moved > 0; ++round) {
        // Among many streams, loads can be made level, and the fullest link then decides what fits.
        if (instance.size() >= least_streams_to_level && round > 0) {
            balancer.take_as_full(std::clamp(balancer.peak_load(), 0.01, 1.0));
        }
        moved = 0;
        for (const std::vector<StreamId>& batch : batches) {
            moved += balancer.improve(batch, chosen);
        }
    }
    Routes routes = instance.routes();
    for (StreamId s = 0; s < instance.size(); ++s) {
        if (chosen[s]) {
            routes.set(s, chosen[s]->links);
        }
    }
    return routes;
}

}  // namespace nowait
