#include "core/verify/full_links.hpp"

#include <algorithm>
#include <set>

namespace nowait {

bool FullLinks::must_hold_one(std::vector<Meaning> times, std::optional<Ticks> cycle) {
    constexpr Ticks most_repetitions = 100'000;
    if (times.empty()) {
        return false;
    }
    if (users_.empty()) {
        for (const StreamId s : std::set(streams_.begin(), streams_.end())) {
            for (const Hop& hop : facts_[s].hops) {
                users_[hop.link].push_back({s, hop});
            }
        }
    }
    const Meaning first = times.front();
    std::ranges::sort(times, {}, &Meaning::stream);
    for (const Hop& hop : facts_[first.stream].hops) {
        const std::vector<User>& users = users_[hop.link];
        const Ticks link_cycle = cycle_if_full(users, cycle).value_or(0);
        const Ticks repeat = facts_[first.stream].repeat(cycle).value_or(1);
        for (Ticks k = 0; k < std::min(link_cycle / repeat, most_repetitions); ++k) {
            const Ticks instant = floor_mod(first.values.end - 1, repeat) + hop.start + k * repeat;
            if (std::ranges::all_of(
                    users, [&](const User& user) { return has_all_ways(times, user, instant, cycle); })) {
                return true;
            }
        }
    }
    return false;
}

std::optional<Ticks> FullLinks::cycle_if_full(std::span<const User> users, std::optional<Ticks> cycle) {
    budget_.spend(4 * std::ssize(users));
    Ticks common = 1;
    for (const auto& [s, hop] : users) {
        const std::optional<Ticks> repeat = facts_[s].repeat(cycle);
        if (!repeat || hop.length > facts_[s].period) {
            return std::nullopt;
        }
        common = saturated_lcm(common, *repeat);
    }
    Wide demand = 0;
    for (const auto& [s, hop] : users) {
        demand += Wide{hop.length} * (common / facts_[s].period);
    }
    return common != unbounded && demand >= common ? std::optional(common) : std::nullopt;
}

bool FullLinks::has_all_ways(std::span<const Meaning> times, const User& user, Ticks instant,
                             std::optional<Ticks> cycle) {
    const StreamFacts& own = facts_[user.stream];
    const Ticks frames = own.repeat(cycle).value_or(own.period) / own.period;
    const std::span listed(std::ranges::lower_bound(times, user.stream, {}, &Meaning::stream),
                           std::ranges::upper_bound(times, user.stream, {}, &Meaning::stream));
    // Any frame holds the link then if it is injected in this range. Frames are counted on for ever in both
    // directions, and each is a repetition of one of the first cycle.
    const Range holding{instant - user.hop.start - user.hop.length + 1, instant - user.hop.start + 1};
    for (Ticks count = floor_div(holding.begin - own.offsets.end, own.period);
         count * own.period + own.offsets.begin < holding.end; ++count) {
        budget_.spend(8);
        const Ticks frame = floor_mod(count, frames);
        const Ticks back = (count - frame) * own.period;
        const Range allowed = facts_.allowed_values({Meaning::Quantity::time, user.stream, frame}, cycle);
        const Range way{std::max(allowed.begin, holding.begin - back),
                        std::min(allowed.end, holding.end - back)};
        const auto has_it = [&](const Meaning& meaning) {
            return meaning.frame == frame && meaning.values.begin <= way.begin &&
                   way.end <= meaning.values.end;
        };
        if (round_up(way.begin, facts_.tick()) < way.end && std::ranges::none_of(listed, has_it)) {
            return false;
        }
    }
    return true;
}

}  // namespace nowait
