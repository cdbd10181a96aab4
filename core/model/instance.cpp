#include "core/model/instance.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <numeric>

#include "core/model/copy_routes.hpp"
#include "core/model/error.hpp"
#include "core/model/huge_pages.hpp"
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

/// Per stream, an earlier one with the same route and sizes, or else itself. Bursts share nothing. It is a
/// hash table with open addressing, since `std::unordered_map` took a third of the time of reading.
std::vector<StreamId> first_with_the_same_footprint(const std::vector<TimedStream>& streams,
                                                    const Routes& routes) {
    struct Seen {
        std::uint64_t route_and_size = 0;
        StreamId stream = 0;
    };
    const auto bits = std::bit_width(streams.size() + streams.size() / 3 + 1);
    std::vector<Seen> table(std::size_t{1} << bits);
    std::vector<StreamId> first(streams.size());
    for (StreamId s = 0; s < streams.size(); ++s) {
        const std::uint64_t key = (std::uint64_t{routes.id_of(s)} << 32U) + streams[s].bytes;
        first[s] = s;
        if (streams[s].burst == 1) {
            std::size_t at = key * 0x9e3779b97f4a7c15U >> (64 - bits);
            while (table[at].route_and_size != key && table[at].route_and_size != 0) {
                at = (at + 1) & (table.size() - 1);
            }
            if (table[at].route_and_size == 0) {
                table[at] = {key, s};
            }
            if (streams[table[at].stream].min_bytes == streams[s].min_bytes) {
                first[s] = table[at].stream;
            }
        }
    }
    return first;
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
    const std::vector<TimedStream>& streams = problem_.timed().streams;
    const std::vector<StreamId> first_alike = first_with_the_same_footprint(streams, routes_);
    std::size_t hops = 0;
    std::size_t footprints = 0;
    for (StreamId s = 0; s < streams.size(); ++s) {
        if (first_alike[s] == s) {
            ++footprints;
            hops += routes_[s].size();
        }
        if (hops > limits::route_hops) {
            throw StreamError(
                s, fmt::format("the routes, counted once per frame size, exceed the limit of {} hops in all",
                               limits::route_hops));
        }
    }
    hops_.reserve(hops);
    prefer_huge_pages(hops_.data(), hops * sizeof(Hop));
    profiles_.reserve(footprints + footprints / 2);

    std::vector<std::uint32_t> recent = no_recent_profiles(problem_.size());
    RouteTimer timer(problem_);
    CopyComparer copies(problem_.timed().network);
    for (StreamId s = 0; s < streams.size(); ++s) {
        Profile own{.first_hop = static_cast<std::uint32_t>(hops_.size()),
                    .hops = static_cast<std::uint32_t>(routes_[s].size()),
                    .first_link = 0,
                    .run_length = 1};
        try {
            if (first_alike[s] == s) {
                own.latency = timer.append_footprint(s, routes_[s], hops_);
            } else {
                own = profile(first_alike[s]);
            }
        } catch (const InputError& error) {
            throw StreamError(s, error.what());
        }
        own.period = streams[s].period;
        own.jitter = problem_.jitter(s);
        own.window = window_of(problem_, s, own.latency);
        if (streams[s].copies > 1 && copies.obstacle(problem_, routes_, s)) {
            own.window.end = own.window.begin;
        }
        add(own, recent);
    }
}

void Instance::find_quantum() {
    quantum_ = hyperperiod();
    const auto divide = [&](Ticks time) {
        // Most sizes leave a power of two, which needs no division.
        const bool is_multiple =
            (quantum_ & (quantum_ - 1)) == 0 ? (time & (quantum_ - 1)) == 0 : time % quantum_ == 0;
        if (!is_multiple) {
            quantum_ = std::gcd(quantum_, time);
        }
    };
    for (const Profile& own : profiles_) {
        divide(own.period);
    }
    for (std::size_t k = 0; k < hops_.size() && quantum_ > 1; ++k) {
        divide(hops_[k].start);
        divide(hops_[k].length);
    }
    for (StreamId s = 0; s < problem_.kept().size(); ++s) {
        std::ranges::for_each(problem_.kept().times(s), divide);
    }
}

}  // namespace nowait
