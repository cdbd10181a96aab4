#include "algorithms/routing/load_balancer.hpp"

#include <algorithm>
#include <numeric>

namespace nowait {
namespace {

const Footprint no_links({});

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
    const double cube = load * load * load;
    return 1 + weight_of_load * load + weight_of_fullness * cube * cube +
           weight_of_overload * std::max(load - 1, 0.0);
}

std::optional<TimedRoute> LoadBalancer::best_route(StreamId s) {
    const double traffic = traffic_of(s);
    return finder_.cheapest(s, [&](LinkId link) { return cost(link, traffic); });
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
    constexpr double comfortable_load = 0.5;
    LoadBalancer balancer(instance, budget);
    std::vector<std::pair<double, StreamId>> heaviest_first;
    for (StreamId s = 0; s < instance.size(); ++s) {
        if (instance.problem().may_reroute(s)) {
            const auto length = static_cast<double>(instance.footprint(s).longest_hop());
            heaviest_first.emplace_back(-length / static_cast<double>(instance.period(s)), s);
            balancer.move(s, instance.footprint(s), no_links);
        }
    }
    std::ranges::sort(heaviest_first, budgeted(budget, std::less<>()));

    std::vector<std::optional<TimedRoute>> chosen(instance.size());
    const auto footprint_of = [&](StreamId s) {
        return chosen[s] ? chosen[s]->footprint() : instance.footprint(s);
    };
    for (int round = 0; round == 0 || (round < most_rounds && balancer.peak_load() > comfortable_load);
         ++round) {
        for (const auto& [minus_share, s] : heaviest_first) {
            balancer.move(s, round == 0 ? no_links : footprint_of(s), no_links);
            chosen[s] = balancer.best_route(s);
            balancer.move(s, no_links, footprint_of(s));
        }
    }
    Routes routes;
    for (StreamId s = 0; s < instance.size(); ++s) {
        routes.set(s, chosen[s] ? chosen[s]->links : instance.routes()[s]);
    }
    return routes;
}

}  // namespace nowait
