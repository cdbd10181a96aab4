#include "core/model/problem.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/model/error.hpp"
#include "core/model/invariant.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

template <typename Stated>
Stated with_streams_of(const Stated& whole, std::span<const StreamId> streams, Stated part) {
    for (const StreamId s : streams) {
        part.weights.set(part.names.insert(whole.names[s]).first, whole.weights[s]);
        part.streams.push_back(whole.streams[s]);
    }
    invariant(part.names.size() == streams.size(), "no stream is in a part twice");
    return part;
}

/// Numbers the copies of a part anew. `streams` are its streams in the whole.
void regroup_copies(const Problem& whole, std::span<const StreamId> streams, std::vector<TimedStream>& part) {
    for (std::size_t first = 0, end = 0; first < streams.size(); first = end) {
        while (end < streams.size() && whole.original(streams[end]) == whole.original(streams[first])) {
            ++end;
        }
        for (std::size_t k = first; k < end; ++k) {
            part[k].copy = static_cast<std::uint8_t>(k - first);
            part[k].copies = static_cast<std::uint8_t>(end - first);
        }
    }
}

StreamId count_originals(const std::vector<TimedStream>& streams) {
    StreamId count = 0;
    for (std::size_t s = 0; s < streams.size(); s += streams[s].copies) {
        const std::size_t last = s + streams[s].copies - 1;
        invariant(last < streams.size() && streams[s].copy == 0 && streams[last].copy == last - s,
                  "the copies of a stream follow each other");
        ++count;
    }
    return count;
}

Schedule rows_of(const Schedule& schedule, std::span<const StreamId> streams) {
    std::vector<std::vector<Ticks>> times;
    Routes routes;
    for (const StreamId s : streams) {
        if (!schedule.routes()[s].empty()) {
            routes.set(static_cast<StreamId>(times.size()), schedule.routes()[s]);
        }
        times.emplace_back(schedule.times(s).begin(), schedule.times(s).end());
    }
    Schedule result(times);
    result.set_routes(std::move(routes));
    return result;
}

/// A stream that stays on its switch has no listener, and so no route.
TimedProblem as_line(const SlotProblem& slots, std::uint32_t switches) {
    constexpr std::int64_t one_byte_per_tick = 8 * gigabit;
    TimedProblem line{Network(), slots.names, {}, {}, slots.weights};
    for (NodeId node = 0; node < switches; ++node) {
        line.network.set_switch(line.network.add_node(std::to_string(node + 1)), true);
        if (node > 0) {
            line.network.add_link({node - 1, node, one_byte_per_tick});
            line.network.add_link({node, node - 1, one_byte_per_tick});
        }
    }
    std::map<std::pair<NodeId, NodeId>, std::uint32_t> path_between;
    for (const SlotStream& stream : slots.streams) {
        const auto [path, is_new] =
            path_between.try_emplace({stream.src, stream.dst}, static_cast<std::uint32_t>(line.paths.size()));
        if (is_new) {
            line.paths.push_back(
                {stream.src - 1, std::vector<NodeId>(stream.src == stream.dst ? 0 : 1, stream.dst - 1)});
        }
        const Ticks earliest = stream.src <= stream.dst ? stream.src - 1 : switches - stream.src;
        line.streams.push_back({.path = path->second,
                                .period = stream.period,
                                .jitter = stream.jitter,
                                .bounds = TimeBounds{earliest, earliest + stream.period - 1}});
    }
    return line;
}

}  // namespace

Problem::Problem(SlotProblem streams, const Rules& rules) : rules_(rules), counts_slots_(true) {
    for (StreamId s = 0; s < streams.streams.size(); ++s) {
        const auto [low, high] = std::minmax(streams.streams[s].src, streams.streams[s].dst);
        if (low < 1 || high > limits::switches) {
            throw StreamError(
                s, fmt::format("switches are numbered from 1 to the limit of {}", limits::switches));
        }
        switches_ = std::max(switches_, high);
    }
    link_count_ = 2 * switches_;
    stated_ = std::make_shared<std::variant<SlotProblem, TimedProblem>>(std::move(streams));
    count_frames(slots().streams, limits::frames);
    originals_ = size_;
    apply_rules();
}

Problem::Problem(TimedProblem streams, const Rules& rules)
    : stated_(std::make_shared<std::variant<SlotProblem, TimedProblem>>(std::move(streams))), rules_(rules) {
    const Network& network = timed().network;
    for (NodeId node = 0; node < network.nodes().size(); ++node) {
        switches_ += network.is_switch(node) ? 1 : 0;
    }
    link_count_ = static_cast<LinkId>(network.links().size());
    has_several_routes_ = network.has_cycle();
    count_frames(timed().streams, unbounded);
    originals_ = count_originals(timed().streams);
    apply_rules();
}

template <typename Stream>
void Problem::count_frames(const std::vector<Stream>& streams, std::int64_t most_frames) {
    size_ = names().size();
    const Weights& weights = this->weights();
    invariant(streams.size() == size_, "every stream has a name");
    if (streams.size() > limits::streams) {
        throw StreamError(limits::streams,
                          fmt::format("the instance exceeds the limit of {} streams", limits::streams));
    }
    for (StreamId s = 0; s < streams.size(); ++s) {
        const Ticks period = streams[s].period;
        if (period < 1 || streams[s].jitter < 0) {
            throw StreamError(s, "the period must be positive and the jitter bound must not be negative");
        }
        if (weights[s] < 1 || weights[s] > limits::stream_weight) {
            throw StreamError(
                s, fmt::format("the weight must be a whole number from 1 to {}", limits::stream_weight));
        }
        Ticks own_frames = hyperperiod_ / period;
        if (own_frames * period != hyperperiod_) {
            const Ticks longer = saturated_lcm(hyperperiod_, period);
            if (longer > limits::hyperperiod) {
                throw StreamError(s, fmt::format("with period {}, the hyperperiod (the least common multiple "
                                                 "of all periods) exceeds the limit of 2^59",
                                                 period));
            }
            frames_ = saturate(Wide{frames_} * (longer / hyperperiod_));
            hyperperiod_ = longer;
            own_frames = hyperperiod_ / period;
        }
        frames_ = saturate(Wide{frames_} + own_frames);
        if (frames_ > most_frames) {
            throw StreamError(s, fmt::format("with this stream, the hyperperiod of {} slots holds more than "
                                             "the limit of 2^28 frames",
                                             hyperperiod_));
        }
    }
}

void Problem::apply_rules() {
    if (!is_timed() && rules_.is_timed()) {
        throw InputError("all rules but --strict and --routing need a timed instance (--network)");
    }
    base_cycle_ = saturated_lcm(hyperperiod_, rules_.tick);
    for (StreamId s = 0; s < kept_->size() && is_timed() && base_cycle_ != unbounded; ++s) {
        if (kept_->times(s).size() > 1) {
            base_cycle_ = saturated_lcm(base_cycle_,
                                        period(s) * std::ssize(shortest_pattern(kept_->times(s), period(s))));
        }
    }
    if (Wide{base_cycle_} * rules_.cycles > limits::hyperperiod) {
        throw InputError(fmt::format(
            "the cycle exceeds the limit of 2^59 ns: it is {} times the least common multiple of the "
            "hyperperiod {}{} and the tick {}",
            rules_.cycles, hyperperiod_, has_kept() ? ", the cycle of the kept rows" : "", rules_.tick));
    }
}

Problem Problem::keeping(Schedule kept) const {
    invariant(kept.size() == 0 || kept.size() == size(), "the kept schedule is for this problem");
    Problem result = *this;
    result.kept_ = std::make_shared<Schedule>(std::move(kept));
    result.apply_rules();
    return result;
}

Problem Problem::under(const Rules& rules) const {
    Problem result = *this;
    result.rules_ = rules;
    result.apply_rules();
    return result;
}

Problem Problem::with_requirements(std::vector<TimedStream> streams) const {
    invariant(streams.size() == size(), "the requirements are for this problem");
    const TimedProblem& own = timed();
    Problem result = *this;
    result.stated_ = std::make_shared<std::variant<SlotProblem, TimedProblem>>(
        TimedProblem{own.network, own.names, own.paths, std::move(streams), own.weights});
    return result;
}

Problem Problem::part(std::span<const StreamId> streams) const {
    Problem result = *this;
    result.size_ = result.originals_ = static_cast<StreamId>(streams.size());
    if (is_timed()) {
        TimedProblem own =
            with_streams_of(timed(), streams, TimedProblem{timed().network, {}, timed().paths});
        regroup_copies(*this, streams, own.streams);
        result.originals_ = count_originals(own.streams);
        result.stated_ = std::make_shared<std::variant<SlotProblem, TimedProblem>>(std::move(own));
    } else {
        result.stated_ = std::make_shared<std::variant<SlotProblem, TimedProblem>>(
            with_streams_of(slots(), streams, SlotProblem{}));
    }
    result.frames_ = 0;
    for (const StreamId s : streams) {
        result.frames_ = saturate(Wide{result.frames_} + hyperperiod_ / period(s));
    }
    if (has_kept()) {
        result.kept_ = std::make_shared<Schedule>(rows_of(kept(), streams));
    }
    return result;
}

Problem Problem::in_timed_form() const {
    if (is_timed()) {
        return *this;
    }
    Problem result = *this;
    result.stated_ = std::make_shared<std::variant<SlotProblem, TimedProblem>>(as_line(slots(), switches_));
    result.link_count_ = static_cast<LinkId>(result.timed().network.links().size());
    return result;
}

bool Problem::may_reroute() const {
    for (StreamId s = 0; has_several_routes_ && s < size(); ++s) {
        if (may_reroute(s)) {
            return true;
        }
    }
    return false;
}

std::string Problem::link_name(LinkId link) const {
    if (is_timed()) {
        return timed().network.link_name(link);
    }
    return link < switches_ ? fmt::format("{}>{}", link + 1, link + 2)
                            : fmt::format("{}>{}", 2 * switches_ - link, 2 * switches_ - link - 1);
}

JitterSummary summarise_jitter(const Problem& problem, const Schedule& schedule) {
    JitterSummary summary;
    for (StreamId s = 0; s < schedule.size(); ++s) {
        const Ticks jitter = jitter_of(schedule.times(s), problem.period(s));
        summary.largest = std::max(summary.largest, jitter);
        summary.streams += jitter > 0 ? 1 : 0;
    }
    return summary;
}

Ticks cycle_of(const Problem& problem, const Schedule& schedule) {
    Ticks cycle = problem.hyperperiod();
    for (StreamId s = 0; s < schedule.size() && cycle != unbounded; ++s) {
        if (const std::size_t rows = schedule.times(s).size();
            rows > 1 && Wide{problem.period(s)} * rows != cycle) {
            cycle = saturated_lcm(cycle, saturate(Wide{problem.period(s)} * rows));
        }
    }
    return cycle;
}

}  // namespace nowait
