#include "generators/planted.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <queue>

#include "core/model/buckets.hpp"
#include "core/model/copies.hpp"
#include "core/model/error.hpp"
#include "core/model/footprint.hpp"
#include "core/model/random.hpp"
#include "generators/request.hpp"
#include "generators/topologies.hpp"

namespace nowait {
namespace {

constexpr int failures_when_full = 3000;
constexpr int routes_per_draw = 3;
/// Per switch, the random trees from which routes are taken, and as many again that avoid a link.
constexpr int trees_per_switch = 12;
/// A search for a free offset gives up after passing this many frames, which only long periods hold.
constexpr int most_jumps = 200;
constexpr int draws_per_multicast = 10;
/// Periods are 1, 2 or 4 times the shortest.
constexpr Ticks periods_per_hyperperiod = 4;
constexpr std::int64_t smallest_frame = 250;
constexpr std::int64_t largest_frame = 1500;
constexpr Ticks microsecond = 1000;

constexpr std::uint32_t most_switches = 400;
constexpr std::int64_t most_streams = 1'000'000;

/// In a ring, the switch before `node` on the way round from `first`. Copy 0 goes up, and copy 1 down.
NodeId before_in_a_ring(NodeId switches, NodeId /*first*/, NodeId node, int copy) {
    return (node + (copy == 0 ? switches - 1 : 1)) % switches;
}

/// In a ladder, copy 0 runs along the backbone of `first` and copy 1 along the other. Each takes a rung at
/// the end if it must. Copy 1 takes the rung of `first`, so copy 0 comes to its far end from the side.
NodeId before_in_a_ladder(NodeId switches, NodeId first, NodeId node, int copy) {
    const NodeId cars = switches / 2;
    const NodeId across = (node + cars) % switches;
    const bool is_on_its_backbone = (node / cars == first / cars) == (copy == 0);
    if (across == first && copy == 0) {
        return node % cars == 0 ? node + 1 : node - 1;
    }
    if (across == first || !is_on_its_backbone) {
        return across;
    }
    return node % cars < first % cars ? node + 1 : node - 1;
}

using SwitchBefore = NodeId (*)(NodeId switches, NodeId first, NodeId node, int copy);

/// Shares no code with the solvers, so that the instances do not favour them.
class Filler {
public:
    /// With `copies_go`, every stream has two copies, which take those ways.
    Filler(const Network& network, std::uint32_t switches, SwitchBefore copies_go, Ticks shortest_period,
           std::uint64_t seed)
        : switches_(switches),
          copies_go_(copies_go),
          shortest_period_(shortest_period),
          random_(seed),
          busy_(network.links().size()) {
        planted_.problem.network = network;
        to_switches_.assign(switches, [&](const auto& emit) {
            for (LinkId link = 0; link < links().size(); ++link) {
                if (links()[link].from < switches && links()[link].to < switches) {
                    emit(links()[link].from, link);
                }
            }
        });
        for (NodeId first = 0; first < switches; ++first) {
            for (int k = 0; k < 2 * trees_per_switch; ++k) {
                trees_.push_back(draw_tree(first, k >= trees_per_switch));
            }
        }
    }

    /// Stops at `most` streams, or when the network is full. Returns their number.
    std::int64_t fill(std::int64_t most) {
        for (int failures = 0;
             failures < failures_when_full && std::ssize(planted_.problem.streams) < most;) {
            failures = draw_stream() ? 0 : failures + 1;
        }
        return std::ssize(planted_.problem.streams);
    }

    Planted finish() && {
        planted_.problem = with_copies(std::move(planted_.problem));
        planted_.schedule = Schedule(times_);
        planted_.schedule.set_routes(std::move(routes_));
        return std::move(planted_);
    }

private:
    [[nodiscard]] const std::vector<Link>& links() const { return planted_.problem.network.links(); }
    [[nodiscard]] NodeId switch_of(NodeId station) const { return (station - switches_) / 2; }

    bool draw_stream() {
        const std::size_t listeners = random_.below(draws_per_multicast) == 0 ? 2 : 1;
        std::vector<NodeId> ends;
        while (ends.size() <= listeners) {
            const NodeId station = switches_ + random_.below(2 * switches_);
            const bool is_beside_the_talker = !ends.empty() && switch_of(station) == switch_of(ends[0]);
            if (!is_beside_the_talker && std::ranges::find(ends, station) == ends.end()) {
                ends.push_back(station);
            }
        }
        const Path path{ends[0], {ends.begin() + 1, ends.end()}};
        TimedStream stream{.path = static_cast<std::uint32_t>(planted_.problem.paths.size()),
                           .bytes = random_.between(smallest_frame, largest_frame),
                           .period = shortest_period_ << random_.below(3)};
        const NodeId first = switch_of(path.talker);
        if (copies_go_ != nullptr) {
            return plant_if_free(path, stream, {tree_of_copy(first, 0), tree_of_copy(first, 1)});
        }
        for (int tries = 0; tries < routes_per_draw; ++tries) {
            const int tree = (tries > 0 ? trees_per_switch : 0) + random_.below(trees_per_switch);
            if (plant_if_free(path, stream, {trees_[2 * first * trees_per_switch + tree]})) {
                return true;
            }
        }
        return false;
    }

    [[nodiscard]] std::vector<LinkId> tree_of_copy(NodeId first, int copy) const {
        std::vector<LinkId> by(switches_);
        for (NodeId node = 0; node < switches_; ++node) {
            if (node != first) {
                by[node] =
                    *planted_.problem.network.find_link(copies_go_(switches_, first, node, copy), node);
            }
        }
        return by;
    }

    /// Per switch, the link by which Dijkstra's algorithm reaches it under random lengths. With
    /// `avoids_a_link`, one that leaves the first switch is very long, which turns a ring's route round.
    std::vector<LinkId> draw_tree(NodeId first, bool avoids_a_link) {
        const std::span<const LinkId> own = to_switches_[first];
        const LinkId avoided = avoids_a_link ? random_.pick(own) : UINT32_MAX;
        std::vector<LinkId> by(switches_);
        std::vector<std::int64_t> distance(switches_, unbounded);
        std::priority_queue<std::pair<std::int64_t, NodeId>> open;
        open.emplace(distance[first] = 0, first);
        while (!open.empty()) {
            const auto [minus_distance, node] = open.top();
            open.pop();
            for (const LinkId link :
                 -minus_distance == distance[node] ? to_switches_[node] : std::span<LinkId>()) {
                const std::int64_t further =
                    distance[node] + (link == avoided ? 1'000'000 : random_.between(100, 200));
                if (const NodeId to = links()[link].to; further < distance[to]) {
                    distance[to] = further;
                    by[to] = link;
                    open.emplace(-further, to);
                }
            }
        }
        return by;
    }

    [[nodiscard]] std::vector<Hop> route_in(std::span<const LinkId> by, const Path& path, Ticks wire) const {
        const Network& network = planted_.problem.network;
        const NodeId first = switch_of(path.talker);
        std::vector<Hop> hops{{*network.find_link(path.talker, first), 0, wire}};
        for (const NodeId listener : path.listeners) {
            std::vector<LinkId> way{*network.find_link(switch_of(listener), listener)};
            for (NodeId node = switch_of(listener); node != first; node = links()[by[node]].from) {
                way.push_back(by[node]);
            }
            Ticks start = 0;
            std::ranges::reverse(way);
            for (const LinkId link : way) {
                start += wire + planted_processing;
                if (std::ranges::find(hops, link, &Hop::link) == hops.end()) {
                    hops.push_back({link, start, wire});
                }
            }
        }
        return hops;
    }

    /// Calls `visit(link, interval)` for all that the stream holds in a hyperperiod, until that returns
    /// false. An interval that passes the hyperperiod's end comes again a hyperperiod earlier.
    template <typename Visit>
    bool for_each_interval(const std::vector<Hop>& hops, Ticks period, Ticks offset,
                           const Visit& visit) const {
        const Ticks hyperperiod = periods_per_hyperperiod * shortest_period_;
        for (const Hop& hop : hops) {
            for (Ticks begin = (offset + hop.start) % period; begin < hyperperiod; begin += period) {
                const Ticks end = begin + hop.length;
                if (!visit(hop.link, Range{begin, end}) ||
                    (end > hyperperiod && !visit(hop.link, Range{begin - hyperperiod, end - hyperperiod}))) {
                    return false;
                }
            }
        }
        return true;
    }

    [[nodiscard]] std::vector<Range>::const_iterator first_ending_after(LinkId link, Ticks time) const {
        return std::ranges::upper_bound(busy_[link], time, {}, &Range::end);
    }

    /// The first free offset from a random one on.
    std::optional<Ticks> free_offset(const std::vector<Hop>& hops, Ticks period) {
        const Ticks first = random_.below(period);
        Ticks offset = first;
        const auto is_free_or_jump = [&](LinkId link, Range wanted) {
            const auto next = first_ending_after(link, wanted.begin);
            const bool is_free = next == busy_[link].end() || next->begin >= wanted.end;
            offset += is_free ? 0 : next->end - wanted.begin;
            return is_free;
        };
        for (int jumps = 0; jumps < most_jumps && offset < first + period; ++jumps) {
            if (for_each_interval(hops, period, offset, is_free_or_jump)) {
                return offset % period;
            }
        }
        return std::nullopt;
    }

    struct Place {
        std::vector<Hop> hops;
        Ticks offset = 0;
    };

    void mark(const Place& place, Ticks period, bool is_busy) {
        for_each_interval(place.hops, period, place.offset, [&](LinkId link, Range held) {
            const auto at = first_ending_after(link, held.begin);
            is_busy ? busy_[link].insert(at, held) : busy_[link].erase(at);
            return true;
        });
    }

    /// Plants a copy of the stream in each of the trees, or none.
    bool plant_if_free(const Path& path, TimedStream stream,
                       std::initializer_list<std::span<const LinkId>> trees) {
        std::vector<Place> places;
        for (const std::span<const LinkId> tree : trees) {
            std::vector<Hop> hops = route_in(tree, path, 8 * stream.bytes);
            const std::optional<Ticks> offset = free_offset(hops, stream.period);
            if (!offset) {
                std::ranges::for_each(places, [&](const Place& place) { mark(place, stream.period, false); });
                return false;
            }
            mark(places.emplace_back(Place{std::move(hops), *offset}), stream.period, true);
        }
        Ticks latency = 0;
        for (const auto& [hops, offset] : places) {
            std::vector<LinkId> route(hops.size());
            std::ranges::transform(hops, route.begin(), &Hop::link);
            routes_.set(static_cast<StreamId>(times_.size()), route);
            times_.push_back({offset});
            const Hop last = std::ranges::max(hops, {}, &Hop::start);
            latency = std::max(latency, last.start + last.length);
        }
        // Half as much again as the planted route takes, so that some detours are allowed and some are not.
        stream.deadline = round_up(latency * 3 / 2, microsecond);
        stream.copies = static_cast<std::uint8_t>(places.size());
        planted_.problem.names.insert(fmt::format("s{}", stream.path));
        planted_.problem.paths.push_back(path);
        planted_.problem.streams.push_back(stream);
        return true;
    }

    std::uint32_t switches_;
    SwitchBefore copies_go_;
    Ticks shortest_period_;
    Random random_;
    Buckets<LinkId> to_switches_;
    std::vector<std::vector<LinkId>> trees_;
    /// Per link, in order.
    std::vector<std::vector<Range>> busy_;
    Planted planted_;
    std::vector<std::vector<Ticks>> times_;
    Routes routes_;
};

}  // namespace

Planted generate_planted(std::string_view shape, const Request& request) {
    constexpr Ticks first_trial_period = 50 * microsecond;
    constexpr Ticks longest_trial_period = 200 * microsecond;
    constexpr Ticks least_period = 8 * largest_frame + microsecond;
    check_request(request);
    if (!request.periods.empty() || request.load || request.cars) {
        throw InputError(fmt::format("a {} takes a fullness, and no periods, load or cars", shape));
    }
    if (request.switches > most_switches || request.streams > most_streams) {
        throw InputError(
            fmt::format("a {} has at most {} switches and {} streams", shape, most_switches, most_streams));
    }
    const Network network = planted_network(shape, request.switches);
    const SwitchBefore copies_go = request.redundancy == 1 ? nullptr
                                   : shape == "ring"       ? before_in_a_ring
                                                           : before_in_a_ladder;
    const std::int64_t fullness = request.fullness.value_or(full_load / 2);
    // The streams that fill a network grow about as its periods do. Where periods are short, a second trial
    // comes nearer the mark.
    Wide wanted = first_trial_period;
    for (int trial = 0; trial < 2 && wanted <= longest_trial_period; ++trial) {
        const auto period = static_cast<Ticks>(std::max<Wide>(wanted, least_period));
        const std::int64_t when_full =
            Filler(network, request.switches, copies_go, period, ~request.seed).fill(unbounded);
        wanted = Wide{period} * request.streams * full_load / (Wide{when_full} * fullness);
    }
    if (wanted < least_period) {
        throw InputError(
            fmt::format("{} cannot fill this {} so far, even at the shortest period; ask for more streams or "
                        "fewer switches",
                        count_of(request.streams, "stream"), shape));
    }
    // The trial is a little off, so the network can be full before it has all streams.
    for (auto period = static_cast<Ticks>(wanted);; period += period / 50) {
        Filler filler(network, request.switches, copies_go, round_up(period, microsecond), request.seed);
        if (filler.fill(fullness == full_load ? unbounded : request.streams) == request.streams ||
            fullness == full_load) {
            return std::move(filler).finish();
        }
    }
}

}  // namespace nowait
