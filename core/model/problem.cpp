#include "core/model/problem.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/model/error.hpp"
#include "core/model/invariant.hpp"
#include "core/model/limits.hpp"

namespace nowait {

Problem::Problem(SlotProblem streams, const Rules& rules) : rules_(rules) {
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
    apply_rules();
}

template <typename Stream>
void Problem::count_frames(const std::vector<Stream>& streams, std::int64_t most_frames) {
    size_ = names().size();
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
        throw InputError(
            "--within-period, --tick, --guard, --overhead, --ethernet and --cycles need a timed instance "
            "(--network)");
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
