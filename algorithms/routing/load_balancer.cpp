#include "algorithms/routing/load_balancer.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include "core/model/routing.hpp"

namespace nowait {
namespace {

const Footprint no_links({});

bool is_viable(const Instance& instance, StreamId s) {
    return instance.window(s).length() > 0 && instance.footprint(s).longest_hop() <= instance.period(s);
}

bool are_copies_viable(const Instance& instance, StreamId s) {
    return !Copies(instance.problem(), s).first([&](StreamId copy) { return !is_viable(instance, copy); });
}

/// Among many streams, those that keep to the same few routes pack better than those that weave.
double least_gain(bool shares_ways) {
    return shares_ways ? 0.05 : 1e-9;
}

/// The share of a link's time that the stream takes.
double share_of(const Instance& instance, StreamId s) {
    return static_cast<double>(instance.footprint(s).longest_hop()) / static_cast<double>(instance.period(s));
}

/// The streams whose routes are open, in slices of about equal link time. Many streams are packed period by
/// period and size by size, and fit best if each such slice loads the links evenly. A slice has dozens of
/// streams per talker, or else there is only one.
std::vector<std::vector<StreamId>> slices_of(const Instance& instance, const Budget& budget) {
    constexpr std::size_t streams_per_node = 20;
    constexpr std::size_t most_slices = 32;
    const TimedProblem& timed = instance.problem().timed();
    std::vector<std::tuple<Ticks, std::int64_t, StreamId>> in_order;
    double shares = 0;
    for (StreamId s = 0; s < instance.size(); ++s) {
        if (instance.problem().may_reroute(s)) {
            in_order.emplace_back(instance.period(s), -timed.streams[s].bytes, s);
            shares += share_of(instance, s);
        }
    }
    std::ranges::sort(in_order, budgeted(budget, std::less<>()));
    std::vector<std::vector<StreamId>> slices(std::clamp<std::size_t>(
        in_order.size() / streams_per_node / timed.network.nodes().size(), 1, most_slices));
    double so_far = 0;
    std::size_t slice = 0;
    for (const auto& [period, minus_bytes, s] : in_order) {
        if (leads_open_copies(instance.problem(), s)) {
            slice = static_cast<std::size_t>(so_far / shares * static_cast<double>(slices.size()));
        }
        slices[std::min(slice, slices.size() - 1)].push_back(s);
        so_far += share_of(instance, s);
    }
    return slices;
}

/// Batches of up to `size` streams with one talker, which are to share a search. The heaviest streams come
/// first, and the talkers take turns, so that none takes all the idle links.
std::vector<std::vector<StreamId>> batches_of(const Instance& instance, std::span<const StreamId> streams,
                                              std::size_t size, const Budget& budget) {
    std::vector<std::pair<double, StreamId>> heaviest_first;
    for (const StreamId s : streams) {
        if (leads_open_copies(instance.problem(), s)) {
            heaviest_first.emplace_back(share_of(instance, s), s);
        }
    }
    std::ranges::sort(heaviest_first, budgeted(budget, std::greater<>()));
    const TimedProblem& timed = instance.problem().timed();
    std::vector<std::vector<StreamId>> batches;
    std::vector<std::optional<std::size_t>> open_batch(timed.network.nodes().size());
    for (const auto& [share, s] : heaviest_first) {
        std::optional<std::size_t>& open = open_batch[timed.path_of(s).talker];
        // One whose usual route is too slow needs a search that knows of its deadline.
        if (!are_copies_viable(instance, s)) {
            batches.push_back({s});
            continue;
        }
        if (!open || batches[*open].size() == size) {
            open = batches.size();
            batches.emplace_back();
        }
        batches[*open].push_back(s);
    }
    return batches;
}

}  // namespace

LoadBalancer::LoadBalancer(const Instance& instance, const Budget& budget)
    : instance_(instance), finder_(instance, budget), loads_(instance.link_count()) {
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

double LoadBalancer::cost_of(std::span<const LinkId> route, double traffic) const {
    return std::transform_reduce(route.begin(), route.end(), 0.0, std::plus<>(),
                                 [&](LinkId link) { return cost(link, traffic); });
}

bool LoadBalancer::improve_plain(StreamId s, bool shares_ways, Chosen& routes) {
    const double traffic = traffic_of(s);
    const auto own_cost = [&](LinkId link) { return cost(link, traffic); };
    const std::span<const LinkId> present = routes[s] ? routes[s]->links : instance_.routes()[s];
    const std::span<const LinkId> along_ways =
        shares_ways ? finder_.single().route_along_ways(s, own_cost) : present;
    if (shares_ways && std::ranges::equal(along_ways, present)) {
        return false;
    }
    move(s, footprint_of(s, routes), no_links);
    const bool is_stranded = !routes[s] && !is_viable(instance_, s);
    const double to_beat = is_stranded ? std::numeric_limits<double>::infinity()
                                       : cost_of(present, traffic) * (1 - least_gain(shares_ways));
    std::optional<TimedRoute> route;
    if (!shares_ways) {
        route = finder_.single().cheapest(s, own_cost);
    } else if (cost_of(along_ways, traffic) < to_beat) {
        route = finder_.single().if_viable(s, along_ways);
    }
    const bool is_better = route && cost_of(route->links, traffic) < to_beat;
    if (is_better) {
        routes[s] = std::move(route);
    }
    move(s, no_links, footprint_of(s, routes));
    return is_better;
}

bool LoadBalancer::improve_copies(StreamId s, bool shares_ways, Chosen& routes) {
    const double traffic = traffic_of(s);
    std::vector<StreamId> open;
    for (const StreamId copy : Copies(instance_.problem(), s)) {
        if (instance_.problem().has_open_route(copy)) {
            move(open.emplace_back(copy), footprint_of(copy, routes), no_links);
        }
    }
    CopyFinder::Found found = shares_ways
                                  ? finder_.under_those_costs(s)
                                  : finder_.cheapest(s, [&](LinkId link) { return cost(link, traffic); });
    double gain = 0;
    for (std::size_t k = 0; k < found.size(); ++k) {
        const std::span<const LinkId> present =
            routes[open[k]] ? routes[open[k]]->links : instance_.routes()[open[k]];
        gain += cost_of(present, traffic) * (1 - least_gain(shares_ways)) - cost_of(found[k].links, traffic);
    }
    const bool is_stranded = !routes[s] && !are_copies_viable(instance_, s);
    const bool is_better = !found.empty() && (is_stranded || gain > 0);
    for (std::size_t k = 0; k < open.size(); ++k) {
        if (is_better) {
            routes[open[k]] = std::move(found[k]);
        }
        move(open[k], no_links, footprint_of(open[k], routes));
    }
    return is_better;
}

std::size_t LoadBalancer::improve(std::span<const StreamId> streams, Chosen& routes) {
    const Problem& problem = instance_.problem();
    const NodeId talker = problem.timed().path_of(streams.front()).talker;
    const auto is_plain = [&](StreamId s) { return problem.copies(s) == 1; };
    const auto idle_cost = [&](LinkId link) { return cost(link, 0); };
    const bool shares_ways = streams.size() > 1;
    if (shares_ways && std::ranges::any_of(streams, is_plain)) {
        finder_.single().find_ways_from(talker, idle_cost);
    }
    if (shares_ways && !std::ranges::all_of(streams, is_plain)) {
        finder_.take_costs(talker, idle_cost);
    }
    std::size_t moved = 0;
    for (const StreamId s : streams) {
        moved +=
            (is_plain(s) ? improve_plain(s, shares_ways, routes) : improve_copies(s, shares_ways, routes))
                ? 1
                : 0;
    }
    return moved;
}

std::optional<TimedRoute> LoadBalancer::draw_route(StreamId s, const Footprint& present,
                                                   const RouteList& others, Random& random) {
    // Now and then one link of the present route is shunned, since noise alone seldom pays for a detour.
    constexpr int draws_per_shunned_link = 3;
    constexpr double cost_of_shunned_link = 1000;
    const LinkId shunned = random.below(draws_per_shunned_link) == 0
                               ? present[random.below(present.size())].link
                               : instance_.link_count();
    const double traffic = traffic_of(s);
    // A rare draw has costs so wild that any route may come of it.
    constexpr int draws_per_wild_one = 32;
    const bool is_wild = random.below(draws_per_wild_one) == 0;
    const std::uint64_t salt = random.next();
    move(s, present, no_links);
    std::optional<TimedRoute> route = finder_.cheapest_beside(s, others, [&](LinkId link) {
        const double chance = Random(salt + link).fraction();
        const double noise = is_wild ? std::exp2(-16 * chance) : 0.5 + chance;
        return link == shunned ? cost_of_shunned_link : cost(link, traffic) * noise;
    });
    move(s, no_links, present);
    return route;
}

Routes balanced_routes(const Instance& instance, const Budget& budget) {
    constexpr int most_rounds = 3;
    constexpr StreamId least_streams_to_level = 2000;
    constexpr double most_links_searched = 400'000;
    const auto batch_size = static_cast<std::size_t>(1 + static_cast<double>(instance.size()) *
                                                             instance.link_count() / most_links_searched);
    const std::vector<std::vector<StreamId>> slices = slices_of(instance, budget);
    LoadBalancer balancer(instance, budget);
    for (const std::vector<StreamId>& slice : slices) {
        std::ranges::for_each(slice, [&](StreamId s) { balancer.move(s, instance.footprint(s), no_links); });
    }
    std::vector<std::optional<TimedRoute>> chosen(instance.size());
    for (const std::vector<StreamId>& slice : slices) {
        std::ranges::for_each(slice, [&](StreamId s) { balancer.move(s, no_links, instance.footprint(s)); });
        const std::vector<std::vector<StreamId>> batches = batches_of(instance, slice, batch_size, budget);
        std::size_t moved = 1;
        for (int round = 0; round < most_rounds && moved > 0; ++round) {
            // Among many streams, loads can be made level, and the fullest link then decides what fits.
            if (instance.size() >= least_streams_to_level && (round > 0 || slices.size() > 1)) {
                balancer.take_as_full(std::clamp(balancer.peak_load(), 1e-4, 1.0));
            }
            moved = 0;
            for (const std::vector<StreamId>& batch : batches) {
                moved += balancer.improve(batch, chosen);
            }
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

Routes second_routes(const Instance& routed) {
    const Routes usual = with_usual_routes(routed.problem(), {});
    Routes routes = with_usual_routes(routed.problem(), {}, Ties::last_link_wins);
    std::vector<Routes::Id> copy_of_usual(usual.id_count(), Routes::none);
    for (StreamId s = 0; s < routed.size(); ++s) {
        if (routed.problem().copies(s) > 1) {
            routes.set(s, routed.routes()[s]);
        } else if (!routed.problem().may_reroute(s) || std::ranges::equal(routes[s], routed.routes()[s])) {
            Routes::Id& copy = copy_of_usual[usual.id_of(s)];
            if (copy == Routes::none) {
                copy = routes.add(usual[s]);
            }
            routes.assign(s, copy);
        }
    }
    return routes;
}

}  // namespace nowait
