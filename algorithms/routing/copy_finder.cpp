#include "algorithms/routing/copy_finder.hpp"

#include <cmath>

#include "core/model/random.hpp"

namespace nowait {

CopyFinder::CopyFinder(const Instance& instance, const Budget& budget)
    : instance_(instance),
      problem_(instance.problem()),
      budget_(budget),
      single_(problem_, budget),
      comparer_(problem_.timed().network) {}

// Flows are exact in whole numbers.
void CopyFinder::take_costs(NodeId talker, const Cost& cost) {
    constexpr double steps = 0x1p36;
    budget_.spend(16 * Ticks{problem_.link_count()});
    std::vector<double> costs(problem_.link_count());
    for (LinkId link = 0; link < costs.size(); ++link) {
        costs[link] = cost(link);
    }
    const double scale = steps / std::max(std::ranges::max(costs), 1e-200);
    std::vector<std::int64_t> whole(costs.size());
    std::ranges::transform(costs, whole.begin(),
                           [&](double own) { return 1 + static_cast<std::int64_t>(own * scale); });
    (router_ ? *router_ : router_.emplace(problem_.timed().network)).start_at(talker, std::move(whole));
}

CopyFinder::Found CopyFinder::under_those_costs(StreamId s) {
    RouteList fixed;
    for (const StreamId copy : Copies(problem_, s)) {
        if (!problem_.has_open_route(copy)) {
            fixed.push_back(instance_.routes()[copy]);
        }
    }
    const Path& path = problem_.timed().path_of(s);
    const std::size_t count = problem_.copies(s) - fixed.size();
    budget_.spend(2 * std::ssize(path.listeners) * problem_.copies(s) * problem_.link_count());
    Found found;
    for (const std::vector<LinkId>& links : router_.value().routes(path, count, fixed)) {
        if (std::optional<TimedRoute> route = single_.if_viable(s, links)) {
            found.push_back(*std::move(route));
        }
    }
    return found.size() == count ? std::move(found) : Found();
}

// While some route is too slow, delay is given more weight. The least delay of all copies together need not
// give the slowest its least, so at last the delays are disturbed.
CopyFinder::Found CopyFinder::cheapest_for_copies(StreamId s, const Cost& cost) {
    constexpr int disturbed_tries = 8;
    const NodeId talker = problem_.timed().path_of(s).talker;
    const auto under = [&](const Cost& own) {
        take_costs(talker, own);
        return under_those_costs(s);
    };
    const auto delay = [&](LinkId link) {
        const bool overlaps_itself = single_.holding_time(s, link) > problem_.period(s);
        return single_.least_delay(s, link, false) * (overlaps_itself ? 1000 : 1);
    };
    Found found = under(cost);
    if (found.empty()) {
        double usual_cost = 0;
        double usual_delay = 0;
        for (const LinkId link : instance_.routes()[s]) {
            usual_cost += cost(link);
            usual_delay += delay(link);
        }
        found = under([&](LinkId link) { return cost(link) + 2 * usual_cost / usual_delay * delay(link); });
    }
    for (int tries = 0; tries <= disturbed_tries && found.empty(); ++tries) {
        Random random(tries);
        found = under(
            [&](LinkId link) { return delay(link) * (tries == 0 ? 1 : std::exp2(2 * random.fraction())); });
    }
    return found;
}

// Trees that are apart often run against each other, as round a ring, so only a path keeps off both
// directions.
std::vector<LinkId> CopyFinder::links_to_shun(StreamId s, const RouteList& others) const {
    const Network& network = problem_.timed().network;
    const Path& path = problem_.timed().path_of(s);
    if (path.listeners.size() == 1) {
        return links_taken(network, path, 0, others);
    }
    std::vector<LinkId> links;
    for (const std::span<const LinkId> route : others) {
        links.insert(links.end(), route.begin(), route.end());
    }
    for (const std::vector<LinkId>& unavoidable : path.copy_route->unavoidable) {
        std::ranges::for_each(unavoidable, [&](LinkId link) { std::erase(links, link); });
    }
    std::ranges::sort(links);
    return links;
}

bool CopyFinder::is_apart(StreamId s, std::span<const LinkId> route, const RouteList& others) {
    return std::ranges::none_of(others, [&](std::span<const LinkId> other) {
        return comparer_.shared_cable(problem_.timed().path_of(s), route, other).has_value();
    });
}

}  // namespace nowait
