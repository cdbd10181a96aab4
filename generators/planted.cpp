#include "generators/planted.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <queue>

#include "core/model/buckets.hpp"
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

/// Shares no code with the solvers, so that the instances do not favour them.
class Filler {
public:
    Filler(const Network& network, std::uint32_t switches, Ticks shortest_period, std::uint64_t seed)
        : switches_(switches),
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
        for (int failures = 0; failures < failures_when_full && std::ssize(times_) < most;) {
            failures = draw_stream() ? 0 : failures + 1;
        }
        return std::ssize(times_);
    }

    Planted finish() && {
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
        TimedStream stream{.path = static_cast<std::uint32_t>(times_.size()),
                           .bytes = random_.between(smallest_frame, largest_frame),
                           .period = shortest_period_ << random_.below(3)};
        for (int tries = 0; tries < routes_per_draw; ++tries) {
            const std::vector<Hop> hops = draw_route(path, 8 * stream.bytes, tries > 0);
            if (const std::optional<Ticks> offset = free_offset(hops, stream.period)) {
                plant(path, stream, hops, *offset);
                return true;
            }
        }
        return false;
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

    std::vector<Hop> draw_route(const Path& path, Ticks wire, bool avoids_a_link) {
        const Network& network = planted_.problem.network;
        const NodeId first = switch_of(path.talker);
        const std::vector<LinkId>& by = trees_[(2 * first + (avoids_a_link ? 1 : 0)) * trees_per_switch +
                                               random_.below(trees_per_switch)];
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

    void plant(const Path& path, TimedStream stream, const std::vector<Hop>& hops, Ticks offset) {
        for_each_interval(hops, stream.period, offset, [&](LinkId link, Range held) {
            busy_[link].insert(first_ending_after(link, held.begin), held);
            return true;
        });
        std::vector<LinkId> route(hops.size());
        std::ranges::transform(hops, route.begin(), &Hop::link);
        // Half as much again as the planted route takes, so that some detours are allowed and some are not.
        const Hop last = std::ranges::max(hops, {}, &Hop::start);
        stream.deadline = round_up((last.start + last.length) * 3 / 2, microsecond);
        routes_.set(stream.path, route);
        times_.push_back({offset});
        planted_.problem.names.insert(fmt::format("s{}", stream.path));
        planted_.problem.paths.push_back(path);
        planted_.problem.streams.push_back(stream);
    }

    std::uint32_t switches_;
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
    const std::int64_t fullness = request.fullness.value_or(full_load / 2);
    // The streams that fill a network grow about as its periods do. Where periods are short, a second trial
    // comes nearer the mark.
    Wide wanted = first_trial_period;
    for (int trial = 0; trial < 2 && wanted <= longest_trial_period; ++trial) {
        const auto period = static_cast<Ticks>(std::max<Wide>(wanted, least_period));
        const std::int64_t when_full =
            Filler(network, request.switches, period, ~request.seed).fill(unbounded);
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
        Filler filler(network, request.switches, round_up(period, microsecond), request.seed);
        if (filler.fill(fullness == full_load ? unbounded : request.streams) == request.streams ||
            fullness == full_load) {
            return std::move(filler).finish();
        }
    }
}

}  // namespace nowait
