#include "core/model/instance.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <numeric>
#include <unordered_map>

#include "core/model/error.hpp"
#include "core/model/invariant.hpp"
#include "core/model/limits.hpp"
#include "core/model/routing.hpp"
#include "core/model/timing.hpp"

namespace nowait {
namespace {

/// The table in which `Instance::add` remembers profiles. It is small enough to stay in the cache.
std::vector<std::uint32_t> no_recent_profiles(std::size_t streams) {
    return std::vector<std::uint32_t>(std::min(std::bit_ceil(2 * streams + 1), std::size_t{1} << 17),
                                      UINT32_MAX);
}

}  // namespace

Instance::Instance(Problem problem, Routes routes, std::int64_t cycles)
    : problem_(std::move(problem)), cycle_(problem_.base_cycle() * cycles) {
    invariant(1 <= cycles && cycles <= rules().cycles, "the cycle is one that the rules allow");
    profile_of_.reserve(problem_.size());
    if (problem_.is_timed()) {
        routes_ = with_usual_routes(problem_, std::move(routes));
        compile_routes();
        find_quantum();
    } else {
        compile_chain();
    }
    for (std::size_t number = 0; number < profiles_.size(); ++number) {
        total_hops_ += std::int64_t{profiles_[number].hops} * streams_of_profiles_[number];
    }
}

Instance Instance::on(Routes routes) const {
    return Instance(problem_, std::move(routes), cycle_ / problem_.base_cycle());
}

Instance Instance::restricted(const std::function<bool(StreamId, LinkId)>& keep) const {
    invariant(!is_chain(), "only routes are restricted");
    Instance result = *this;
    result.hops_.clear();
    result.profiles_.clear();
    result.first_of_profiles_.clear();
    result.streams_of_profiles_.assign(size(), 1);
    for (StreamId s = 0; s < size(); ++s) {
        Profile& own = result.profiles_.emplace_back(profile(s));
        own.first_hop = static_cast<std::uint32_t>(result.hops_.size());
        for (const Hop& hop : footprint(s)) {
            if (keep(s, hop.link)) {
                result.hops_.push_back(hop);
            }
        }
        own.hops = static_cast<std::uint32_t>(result.hops_.size() - own.first_hop);
        result.profile_of_[s] = s;
        result.first_of_profiles_.push_back(s);
    }
    result.total_hops_ = static_cast<std::int64_t>(result.hops_.size());
    return result;
}

/// `recent` holds the last profile seen with each hash. A miss only costs a second copy of a profile.
inline void Instance::add(const Profile& profile, std::vector<std::uint32_t>& recent) {
    constexpr std::uint64_t odd = 0x9e3779b97f4a7c15U;
    const std::uint64_t ends = (std::uint64_t{profile.first_hop + profile.first_link} << 32U) + profile.hops;
    const std::uint64_t mixed =
        (ends * odd) ^ static_cast<std::uint64_t>(profile.period + profile.window.end);
    std::uint32_t& known = recent[((mixed ^ (mixed >> 29U)) * odd >> 40U) & (recent.size() - 1)];
    if (known >= profiles_.size() || profiles_[known] != profile) {
        known = static_cast<std::uint32_t>(profiles_.size());
        profiles_.push_back(profile);
        first_of_profiles_.push_back(size());
        streams_of_profiles_.push_back(0);
    }
    ++streams_of_profiles_[known];
    profile_of_.push_back(known);
}

void Instance::compile_chain() {
    const std::uint32_t switches = problem_.switches();
    std::vector<std::uint32_t> recent = no_recent_profiles(problem_.size());
    std::uint32_t longest = 1;
    // Most streams are like an earlier one, which their ends and period show sooner than their profile does.
    struct Seen {
        std::uint64_t ends_and_period = 0;
        std::uint32_t profile = 0;
    };
    std::vector<Seen> seen(std::min<std::size_t>(recent.size(), 1 << 15));
    for (const SlotStream& stream : problem_.slots().streams) {
        const bool has_a_key = stream.jitter == unbounded && stream.period < Ticks{1} << 24;
        static_assert(limits::switches < 1 << 20);
        const std::uint64_t key =
            has_a_key ? std::uint64_t{stream.src} << 44U | std::uint64_t{stream.dst} << 24U | stream.period
                      : 0;
        Seen& earlier = seen[(key * 0x9e3779b97f4a7c15U >> 49U) & (seen.size() - 1)];
        if (has_a_key && earlier.ends_and_period == key) {
            ++streams_of_profiles_[earlier.profile];
            profile_of_.push_back(earlier.profile);
            continue;
        }
        const bool is_rightward = stream.src <= stream.dst;
        const std::uint32_t ports_behind = is_rightward ? stream.src - 1 : switches - stream.src;
        const std::uint32_t hops = std::max(stream.src, stream.dst) - std::min(stream.src, stream.dst);
        add({.period = stream.period,
             .jitter = problem_.jitter(size()),
             .window = {ports_behind, ports_behind + stream.period},
             .latency = hops,
             .first_hop = 0,
             .hops = hops,
             .first_link = ports_behind + (is_rightward ? 0 : switches),
             .run_length = hops},
            recent);
        earlier = {key, profile_of_.back()};
        longest = std::max(longest, hops);
    }
    for (std::uint32_t k = 0; k < longest; ++k) {
        hops_.push_back({k, k, 1});
    }
}

void Instance::compile_routes() {
    struct Timing {
        std::uint32_t first_hop = 0;
        Ticks latency = 0;
    };
    // Most routes carry frames of one size, which then need no hashing.
    std::vector<std::pair<std::int64_t, Timing>> first_size_on_route(routes_.id_count());
    std::unordered_map<std::uint64_t, Timing> by_route_and_size;
    Timing unshared;
    const auto shared_timing = [&](Routes::Id route, const TimedStream& stream) -> Timing& {
        if (stream.burst > 1) {
            return unshared = {};
        }
        auto& [bytes, timing] = first_size_on_route[route];
        bytes = bytes == 0 ? stream.bytes : bytes;
        return bytes == stream.bytes ? timing
                                     : by_route_and_size[(std::uint64_t{route} << 32U) + stream.bytes];
    };
    std::vector<std::uint32_t> recent = no_recent_profiles(problem_.size());
    RouteTimer timer(problem_);
    const auto time_route = [&](StreamId s) -> Timing {
        if (hops_.size() + routes_[s].size() > limits::route_hops) {
            throw InputError(
                fmt::format("the routes, counted once per frame size, exceed the limit of {} hops in all",
                            limits::route_hops));
        }
        return {static_cast<std::uint32_t>(hops_.size()), timer.append_footprint(s, routes_[s], hops_)};
    };
    // Room for a few frame sizes per route, which spares copying the table as it grows.
    std::size_t most_hops = 0;
    for (StreamId s = 0; s < problem_.size(); ++s) {
        most_hops += routes_[s].size();
    }
    hops_.reserve(std::min({most_hops, 4 * routes_.stored_links(), std::size_t{limits::route_hops}}));
    for (const TimedStream& stream : problem_.timed().streams) {
        const StreamId s = size();
        Timing& timing = shared_timing(routes_.id_of(s), stream);
        try {
            timing = timing.latency == 0 ? time_route(s) : timing;
        } catch (const InputError& error) {
            throw StreamError(s, error.what());
        }
        add({.period = stream.period,
             .jitter = problem_.jitter(s),
             .window = window_of(problem_, s, timing.latency),
             .latency = timing.latency,
             .first_hop = timing.first_hop,
             .hops = static_cast<std::uint32_t>(routes_[s].size()),
             .first_link = 0,
             .run_length = 1},
            recent);
    }
}

void Instance::find_quantum() {
    quantum_ = hyperperiod();
    const auto divide = [&](Ticks time) {
        if (quantum_ > 1 && time % quantum_ != 0) {
            quantum_ = std::gcd(quantum_, time);
        }
    };
    for (const Profile& own : profiles_) {
        divide(own.period);
    }
    for (const Hop& hop : hops_) {
        divide(hop.start);
        divide(hop.length);
    }
    for (StreamId s = 0; s < problem_.kept().size(); ++s) {
        std::ranges::for_each(problem_.kept().times(s), divide);
    }
}

}  // namespace nowait
