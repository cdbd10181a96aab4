#include "core/verify/premises.hpp"

#include <algorithm>

#include "core/model/copies.hpp"

namespace nowait {

std::optional<Range> allowed_offsets(const Problem& problem, StreamId s, Ticks latency) {
    if (!problem.is_timed()) {
        const SlotStream& stream = problem.slots().streams[s];
        const Ticks begin = stream.src <= stream.dst ? stream.src - 1 : problem.switches() - stream.src;
        return Range{begin, begin + stream.period};
    }
    const TimedStream& stream = problem.timed().streams[s];
    std::optional<Range> allowed;
    if (stream.bounds) {
        allowed = {stream.bounds->earliest,
                   std::min(stream.bounds->latest, stream.bounds->due - latency) + 1};
    }
    if (problem.rules().within_period) {
        allowed = {allowed ? allowed->begin : 0,
                   std::min(allowed ? allowed->end : unbounded, stream.period - latency + 1)};
    }
    return allowed;
}

Premises::Premises(const Problem& problem, const Scope& scope, const Budget& budget)
    : usual_(scope.kept ? problem : problem.without_kept()) {
    if (scope.routes == Scope::Routes::any && problem.has_several_routes()) {
        bounds_.emplace(usual_.problem(), budget);
    }
}

const RouteBounds& Premises::bounds_of(StreamId s) {
    if (selected_ != s) {
        bounds_->select(s);
        selected_ = s;
    }
    return *bounds_;
}

// Thousands of streams may cross one link. If that is a bridge, none of them needs a search of its own.
bool Premises::must_cross(StreamId s, LinkId link) {
    const auto [known, is_new] = is_bridge_.try_emplace(link);
    known->second = is_new ? bounds_->is_bridge(link) : known->second;
    return known->second || bounds_of(s).must_cross(link);
}

bool Premises::has_one_size(StreamId s) const {
    const TimedStream& stream = problem().timed().streams[s];
    return stream.smallest_bytes() == stream.bytes;
}

Ticks Premises::time_on(StreamId s, LinkId link) {
    const Footprint footprint = usual_.footprint(s);
    const Ticks length = footprint.hop_on(link).length;
    if (length == 0 || !is_open(s)) {
        return length;
    }
    if (!has_one_size(s)) {
        return must_cross(s, link) ? bounds_of(s).least_time_on(link) : 0;
    }
    // A burst is spaced by its route's slowest link, so another route could shorten it unless it has that
    // too.
    bool keeps_its_spacing = problem().timed().streams[s].burst == 1;
    for (const Hop& hop : footprint) {
        keeps_its_spacing =
            keeps_its_spacing || (hop.length == footprint.longest_hop() && must_cross(s, hop.link));
    }
    return keeps_its_spacing && must_cross(s, link) ? length : 0;
}

// A tree has one way to each node. If it must have all links on the usual way there, the start is the same.
Hop Premises::hop_on(StreamId s, LinkId link) {
    Hop hop = usual_.footprint(s).hop_on(link);
    hop.length = time_on(s, link);
    if (hop.length == 0 || !is_open(s)) {
        return hop;
    }
    const std::vector<Link>& links = problem().timed().network.links();
    const std::span<const LinkId> route = usual_.routes()[s];
    NodeId node = links[link].from;
    for (std::size_t k = route.size(); k-- > 0 && hop.length > 0;) {
        if (links[route[k]].to == node) {
            hop.length = must_cross(s, route[k]) ? hop.length : 0;
            node = links[route[k]].from;
        }
    }
    return hop;
}

Ticks Premises::least_latency(StreamId s) {
    return is_open(s) ? bounds_of(s).least_latency() : usual_.latency(s);
}

std::optional<Range> Premises::window(StreamId s) {
    // The latency takes a search, and matters only where the frame has a time to arrive by.
    const bool ignores_latency =
        allowed_offsets(problem(), s, 0) == allowed_offsets(problem(), s, usual_.latency(s));
    return allowed_offsets(problem(), s, ignores_latency ? 0 : least_latency(s));
}

std::optional<Range> Premises::starts_on(StreamId s, LinkId link) {
    const std::optional<Range> offsets = window(s);
    if (!offsets || offsets->length() <= 0 || time_on(s, link) == 0) {
        return std::nullopt;
    }
    if (const Hop hop = hop_on(s, link); hop.length > 0) {
        return Range{offsets->begin + hop.start, offsets->end + hop.start};
    }
    // The way to the link is open, so only the time by which the frame must arrive keeps it from being late.
    const TimedStream& stream = problem().timed().streams[s];
    const Ticks due = std::min(stream.bounds ? stream.bounds->due : unbounded,
                               problem().rules().within_period ? stream.period : unbounded);
    const RouteBounds& bounds = bounds_of(s);
    if (due == unbounded ||
        Wide{bounds.least_time_before(link)} + bounds.least_time_from(link) > due - offsets->begin) {
        return std::nullopt;
    }
    // Those times are the largest frame's, and the link is held from a while before it.
    return Range{offsets->begin + bounds.least_time_before(link) - bounds.least_spread(link),
                 due - bounds.least_time_from(link) - bounds.least_spread(link) + 1};
}

Ticks Premises::least_weighted_time(StreamId s, std::span<const std::int64_t> weights) {
    if (is_open(s)) {
        std::size_t copies = 0;
        for (const StreamId copy : Copies(problem(), s)) {
            copies += is_open(copy) ? 1 : 0;
        }
        return leads_open_copies(problem(), s) ? bounds_of(s).least_weighted_time(weights, copies) : 0;
    }
    Ticks total = 0;
    for (const Hop& hop : usual_.footprint(s)) {
        total = saturate(total + Wide{hop.length} * weights[hop.link]);
    }
    return total;
}

CableTable& Premises::cables() {
    return cables_ ? *cables_ : cables_.emplace(problem().timed().network);
}

bool Premises::meets_a_copy(StreamId s) {
    const auto meets = [&](StreamId other) {
        return other != s && !is_open(other) &&
               cables().shared_needlessly(problem().timed().path_of(s), usual_.routes()[s],
                                          usual_.routes()[other]);
    };
    return !is_open(s) && Copies(problem(), s).first(meets);
}

}  // namespace nowait
