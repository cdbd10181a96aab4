#include "core/model/instance.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/model/routing.hpp"
#include "core/model/timing.hpp"

namespace nowait {

Instance::Instance(SlotProblem problem, const Rules& rules)
    : rules_(rules), slot_names_(std::move(problem.names)) {
    if (rules.is_timed()) {
        throw InputError("--within-period, --tick, --guard and --overhead need a timed instance (--network)");
    }
    for (StreamId s = 0; s < problem.streams.size(); ++s) {
        const auto [low, high] = std::minmax(problem.streams[s].src, problem.streams[s].dst);
        if (low < 1 || high > limits::switches) {
            throw StreamError(
                s, fmt::format("switches are numbered from 1 to the limit of {}", limits::switches));
        }
        switches_ = std::max(switches_, high);
    }
    streams_.reserve(problem.streams.size());
    for (const auto& [src, dst, period, jitter] : problem.streams) {
        add(src <= dst ? Stream{period, jitter, src - 1, dst - src}
                       : Stream{period, jitter, 2 * switches_ - src, src - dst});
    }
    count_frames();
}

Instance::Instance(TimedProblem problem, const Rules& rules) : rules_(rules) {
    choose_routes(problem);
    struct Shared {
        std::uint32_t first = 0;
        Ticks latency = 0;
    };
    std::unordered_map<std::uint64_t, Shared> by_path_and_size;
    HopTimer timer(problem.network, rules);
    streams_.reserve(problem.streams.size());
    latencies_.reserve(problem.streams.size());
    for (const TimedStream& stream : problem.streams) {
        const Path& path = problem.paths[stream.path];
        const auto [entry, is_new] =
            by_path_and_size.try_emplace((std::uint64_t{stream.path} << 32U) + stream.bytes);
        Shared& shared = entry->second;
        if (is_new) {
            if (hops_.size() + path.route.size() > limits::route_hops) {
                throw StreamError(size(), fmt::format("the routes, counted once per frame size, exceed the "
                                                      "limit of {} hops in all",
                                                      limits::route_hops));
            }
            shared.first = static_cast<std::uint32_t>(hops_.size());
            try {
                shared.latency = timer.append_footprint(path, stream.bytes, hops_);
            } catch (const InputError& error) {
                throw StreamError(size(), error.what());
            }
        }
        add({stream.period, stream.jitter, shared.first, static_cast<std::uint32_t>(path.route.size())});
        latencies_.push_back(shared.latency);
    }
    quantum_ = hyperperiod_;
    const auto divide = [&](Ticks time) {
        quantum_ = time % quantum_ == 0 ? quantum_ : std::gcd(quantum_, time);
    };
    for (const Stream& stream : streams_) {
        divide(stream.period);
    }
    for (const Hop& hop : hops_) {
        divide(hop.start);
        divide(hop.length);
    }
    timed_ = std::make_shared<const TimedProblem>(std::move(problem));
    count_frames();
}

void Instance::add(Stream stream) {
    if (size() >= limits::streams) {
        throw StreamError(size(),
                          fmt::format("the instance exceeds the limit of {} streams", limits::streams));
    }
    if (stream.period < 1 || stream.jitter < 0) {
        throw StreamError(size(), "the period must be positive and the jitter bound must not be negative");
    }
    if (hyperperiod_ % stream.period != 0) {
        hyperperiod_ = saturate(Wide{hyperperiod_ / std::gcd(hyperperiod_, stream.period)} * stream.period);
        if (hyperperiod_ > limits::hyperperiod) {
            throw StreamError(size(),
                              fmt::format("with period {}, the hyperperiod (the least common multiple of "
                                          "all periods) exceeds the limit of 2^59",
                                          stream.period));
        }
    }
    stream.jitter = rules_.strict ? 0 : std::min(stream.jitter, stream.period - 1);
    total_hops_ += stream.hops;
    streams_.push_back(stream);
}

void Instance::count_frames() {
    for (StreamId s = 0; s < size(); ++s) {
        frames_ = saturate(Wide{frames_} + hyperperiod_ / period(s));
        if (!timed_ && frames_ > limits::frames) {
            throw StreamError(s,
                              fmt::format("with this stream, the hyperperiod of {} slots holds more than the "
                                          "limit of 2^28 frames",
                                          hyperperiod_));
        }
    }
}

LinkId Instance::link_count() const {
    return timed_ ? static_cast<LinkId>(timed_->network.links().size()) : 2 * switches_;
}

std::string Instance::link_name(LinkId link) const {
    if (timed_) {
        return timed_->network.link_name(link);
    }
    return link < switches_ ? fmt::format("{}>{}", link + 1, link + 2)
                            : fmt::format("{}>{}", 2 * switches_ - link, 2 * switches_ - link - 1);
}

SlotStream Instance::slot_stream(StreamId s) const {
    const Stream& stream = streams_[s];
    const bool rightward = stream.first < switches_;
    const std::uint32_t src = rightward ? stream.first + 1 : 2 * switches_ - stream.first;
    return {src, rightward ? src + stream.hops : src - stream.hops, stream.period,
            stream.jitter == stream.period - 1 ? unbounded : stream.jitter};
}

}  // namespace nowait
