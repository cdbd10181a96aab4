#include "core/verify/tests/timed_oracle.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

namespace nowait {
namespace {

/// The links and ticks that a frame or burst holds if it is injected at time 0.
struct Journey {
    std::vector<std::pair<LinkId, Ticks>> held;
    Ticks latency = 0;
    Route route;
};

Ticks ticks_to_send(std::int64_t bytes, const Link& link) {
    Ticks ticks = 0;
    while (ticks * link.bits_per_second < 8 * bytes * gigabit) {
        ++ticks;
    }
    return ticks;
}

/// When a frame of this size starts on each link of the route.
std::map<LinkId, Ticks> starts_of(const Problem& problem, const Path& path, const Route& route,
                                  std::int64_t bytes) {
    const std::vector<Link>& links = problem.timed().network.links();
    std::map<LinkId, Ticks> starts;
    std::map<NodeId, LinkId> came_by;
    for (const LinkId id : route) {
        const Link& link = links[id];
        Ticks start = 0;
        if (link.from != path.talker) {
            const Link& in = links[came_by.at(link.from)];
            const bool cuts_through = in.header_bytes && link.bits_per_second <= in.bits_per_second;
            start = starts.at(came_by.at(link.from)) +
                    ticks_to_send(cuts_through ? *in.header_bytes : bytes, in) + in.propagation +
                    in.processing;
        }
        came_by[link.to] = id;
        starts[id] = start;
    }
    return starts;
}

Journey journey_of(const Problem& problem, StreamId s, const Route& route) {
    const TimedStream& stream = problem.timed().streams[s];
    const Path& path = problem.timed().path_of(s);
    const std::vector<Link>& links = problem.timed().network.links();
    const Rules& rules = problem.rules();
    const std::int64_t bytes = stream.bytes + rules.overhead;
    const auto of_smallest = starts_of(problem, path, route, stream.smallest_bytes() + rules.overhead);
    const auto of_largest = starts_of(problem, path, route, bytes);
    const auto end_on = [&](LinkId id) { return of_largest.at(id) + ticks_to_send(bytes, links[id]); };
    const Ticks idle = rules.guard + rules.clock_error;
    Ticks spacing = 0;
    for (const LinkId id : route) {
        spacing = std::max(spacing, end_on(id) + idle - of_smallest.at(id));
    }
    Journey journey{.route = route};
    for (const LinkId id : route) {
        const Ticks last_bit = end_on(id) + (stream.burst - 1) * spacing;
        for (Ticks tick = of_smallest.at(id); tick < last_bit + idle; ++tick) {
            journey.held.emplace_back(id, tick);
        }
        if (std::ranges::count(path.listeners, links[id].to) > 0) {
            journey.latency = std::max(journey.latency, last_bit + links[id].propagation);
        }
    }
    return journey;
}

/// The cables from the talker to a listener, each as its two ends and its number among those between them.
std::set<std::tuple<NodeId, NodeId, int>> cables_to(const Network& network, const Route& route, NodeId node) {
    const std::vector<Link>& links = network.links();
    std::set<std::tuple<NodeId, NodeId, int>> cables;
    for (const LinkId id : Route(route.rbegin(), route.rend())) {
        if (const Link& link = links[id]; link.to == node) {
            const auto is_parallel = [&](const Link& other) {
                return other.from == link.from && other.to == link.to;
            };
            cables.emplace(std::min(link.from, link.to), std::max(link.from, link.to),
                           std::count_if(links.begin(), links.begin() + id, is_parallel));
            node = link.from;
        }
    }
    return cables;
}

bool keeps_its_bounds(const Problem& problem, StreamId s, const Journey& journey, Ticks frame, Ticks offset) {
    const TimedStream& stream = problem.timed().streams[s];
    const Rules& rules = problem.rules();
    const Ticks arrival = offset + journey.latency;
    return journey.latency <= stream.deadline && (frame * stream.period + offset) % rules.tick == 0 &&
           (!rules.within_period || (offset >= 0 && arrival <= stream.period)) &&
           (!stream.bounds || (stream.bounds->earliest <= offset && offset <= stream.bounds->latest &&
                               arrival <= stream.bounds->due));
}

Ticks jitter_bound(const Problem& problem, StreamId s) {
    const TimedStream& stream = problem.timed().streams[s];
    return problem.rules().strict ? 0 : std::min(stream.jitter, stream.period - 1);
}

/// How many frames hold each link in each tick.
class Links {
public:
    Links(const Problem& problem, Ticks cycle) : cycle_(cycle), holders_(problem.link_count() * cycle) {}

    /// Adds a frame or, with -1, removes it. False if a link on its way then holds two.
    bool add(const Journey& journey, Ticks time, int count) {
        bool is_alone = true;
        for (const auto& [link, tick] : journey.held) {
            is_alone &= (holders_[link * cycle_ + floor_mod(time + tick, cycle_)] += count) <= 1;
        }
        return is_alone;
    }

private:
    Ticks cycle_;
    std::vector<int> holders_;
};

Ticks offset_in(std::span<const Ticks> rows, Ticks frame, Ticks period) {
    const Ticks row = frame % std::ssize(rows);
    return rows[row] - row * period;
}

struct TimedEnumeration {
    const Problem& problem;
    Ticks cycle;
    std::int64_t budget;
    Links links{problem, cycle};
    std::vector<std::vector<Journey>> journeys;
    /// Kept streams and those with little jitter come first, which only saves steps.
    std::vector<StreamId> order;

    /// In that order.
    std::vector<const Route*> taken = std::vector<const Route*>(problem.size());

    bool is_apart_from_its_copies(std::size_t k) {
        for (std::size_t earlier = 0; earlier < k; ++earlier) {
            if (problem.original(order[earlier]) == problem.original(order[k]) &&
                ((budget -= 100) <= 0 || !are_apart(problem.timed(), order[k], *taken[earlier], *taken[k]))) {
                return false;
            }
        }
        return true;
    }

    bool place_stream(std::size_t k) {
        return k == order.size() || std::ranges::any_of(journeys[order[k]], [&](const Journey& journey) {
                   taken[k] = &journey.route;
                   return is_apart_from_its_copies(k) && place_frame(k, journey, 0, {});
               });
    }

    /// `seen` spans the offsets of the stream's earlier frames, both ends included.
    bool place_frame(std::size_t k, const Journey& journey, Ticks frame, std::pair<Ticks, Ticks> seen) {
        const StreamId s = order[k];
        const Ticks period = problem.period(s);
        if (frame * period == cycle) {
            return place_stream(k + 1);
        }
        // Three periods hold every window that the tiny instances draw.
        const Ticks jitter = jitter_bound(problem, s);
        const bool is_confined = problem.timed().streams[s].bounds.has_value();
        std::pair tried = frame == 0 ? std::pair(Ticks{0}, is_confined ? 3 * period : period + jitter)
                                     : std::pair(seen.second - jitter, seen.first + jitter);
        if (problem.is_kept(s)) {
            tried.first = tried.second = offset_in(problem.kept().times(s), frame, period);
        }
        for (Ticks offset = tried.first; offset <= tried.second && --budget > 0; ++offset) {
            if (!keeps_its_bounds(problem, s, journey, frame, offset)) {
                continue;
            }
            const std::pair span(frame == 0 ? offset : std::min(seen.first, offset),
                                 frame == 0 ? offset : std::max(seen.second, offset));
            const bool found =
                links.add(journey, frame * period + offset, 1) && place_frame(k, journey, frame + 1, span);
            links.add(journey, frame * period + offset, -1);
            if (found) {
                return true;
            }
        }
        return false;
    }
};

/// Lets each node that is wanted and has no link yet choose one, in every way.
void choose_parents(const TimedProblem& timed, const Path& path, std::map<NodeId, LinkId>& parent,
                    std::vector<Route>& trees) {
    const std::vector<Link>& links = timed.network.links();
    std::vector<NodeId> wanted = path.listeners;
    for (const auto& [node, link] : parent) {
        wanted.push_back(links[link].from);
    }
    std::erase_if(wanted, [&](NodeId node) { return node == path.talker || parent.contains(node); });
    for (LinkId id = 0; id < links.size() && !wanted.empty(); ++id) {
        if (links[id].to == wanted[0] &&
            (links[id].from == path.talker || timed.network.is_switch(links[id].from))) {
            parent[wanted[0]] = id;
            choose_parents(timed, path, parent, trees);
            parent.erase(wanted[0]);
        }
    }
    // The links that hang on the talker, in travel order. Any others form a loop.
    Route tree;
    for (std::size_t done = 0; done <= tree.size() && wanted.empty(); ++done) {
        for (const auto& [node, link] : parent) {
            if (links[link].from == (done == 0 ? path.talker : links[tree[done - 1]].to)) {
                tree.push_back(link);
            }
        }
    }
    if (wanted.empty() && tree.size() == parent.size()) {
        trees.push_back(tree);
    }
}

}  // namespace

std::vector<Route> all_trees(const TimedProblem& timed, StreamId s) {
    std::map<NodeId, LinkId> parent;
    std::vector<Route> trees;
    choose_parents(timed, timed.path_of(s), parent, trees);
    return trees;
}

bool are_apart(const TimedProblem& timed, StreamId s, const Route& first, const Route& second) {
    const Path& path = timed.path_of(s);
    for (const NodeId listener : path.listeners) {
        std::map<NodeId, LinkId> parent;
        std::vector<Route> ways;
        choose_parents(timed, {path.talker, {listener}}, parent, ways);
        const auto of_second = cables_to(timed.network, second, listener);
        for (const auto& cable : cables_to(timed.network, first, listener)) {
            const auto has_it = [&](const Route& way) {
                return cables_to(timed.network, way, listener).contains(cable);
            };
            if (of_second.contains(cable) && !std::ranges::all_of(ways, has_it)) {
                return false;
            }
        }
    }
    return true;
}

bool valid_by_replay(const Problem& problem, const std::vector<Route>& routes,
                     const std::vector<std::vector<Ticks>>& times) {
    Ticks cycle = problem.rules().tick;
    for (StreamId s = 0; s < problem.size(); ++s) {
        if (times[s].empty()) {
            return false;
        }
        cycle = std::lcm(cycle, problem.period(s) * std::ssize(times[s]));
    }
    Links links(problem, cycle);
    bool valid = true;
    for (StreamId s = 0; s < problem.size(); ++s) {
        const Journey journey = journey_of(problem, s, routes[s]);
        const Ticks period = problem.period(s);
        std::vector<Ticks> offsets;
        for (Ticks frame = 0; frame < cycle / period; ++frame) {
            const Ticks offset = offsets.emplace_back(offset_in(times[s], frame, period));
            valid &= keeps_its_bounds(problem, s, journey, frame, offset) &&
                     links.add(journey, frame * period + offset, 1) &&
                     (!problem.is_kept(s) || offset == offset_in(problem.kept().times(s), frame, period));
        }
        for (StreamId copy = problem.original(s); copy < s; ++copy) {
            valid &= are_apart(problem.timed(), s, routes[copy], routes[s]);
        }
        valid &= std::ranges::max(offsets) - std::ranges::min(offsets) <= jitter_bound(problem, s);
    }
    return valid;
}

std::optional<bool> feasible_by_enumeration(const Problem& problem,
                                            const std::vector<std::vector<Route>>& routes, Ticks cycle,
                                            std::int64_t budget) {
    TimedEnumeration search{problem, cycle, budget};
    for (StreamId s = 0; s < problem.size(); ++s) {
        std::vector<Journey>& journeys = search.journeys.emplace_back();
        for (const Route& route : routes[s]) {
            journeys.push_back(journey_of(problem, s, route));
        }
        search.order.push_back(s);
    }
    std::ranges::stable_sort(search.order, {},
                             [&](StreamId s) { return problem.is_kept(s) ? -1 : jitter_bound(problem, s); });
    const bool found = search.place_stream(0);
    return found || search.budget > 0 ? std::optional(found) : std::nullopt;
}

}  // namespace nowait
