#include "algorithms/heuristics/common.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "algorithms/heuristics/timetable.hpp"

namespace nowait {

bool can_be_placed(const Instance& instance, StreamId s) {
    const Ticks tick = instance.rules().tick;
    const bool can_keep_the_tick =
        tick == 1 || instance.jitter(s) >= tick - std::gcd(instance.period(s), tick);
    return instance.window(s).length() > 0 && instance.footprint(s).longest_hop() <= instance.period(s) &&
           can_keep_the_tick;
}

std::vector<Ticks> frame_cycles(const Instance& instance, const Budget& budget) {
    constexpr std::int64_t few_frames = 100'000;
    const Ticks base_cycles = instance.cycle() / instance.problem().base_cycle();
    std::vector<Ticks> cycles(instance.size(), instance.cycle());
    if (Wide{instance.problem().frames()} * (instance.cycle() / instance.hyperperiod()) <= few_frames) {
        return cycles;
    }
    std::vector<Ticks> of_link(instance.link_count(), instance.rules().tick);
    for (StreamId s = 0; s < instance.size(); ++s) {
        const auto kept_rows =
            static_cast<Ticks>(instance.problem().is_kept(s) ? instance.problem().kept().times(s).size() : 1);
        budget.spend(std::int64_t{8} * instance.footprint(s).size());
        for (const Hop& hop : instance.footprint(s)) {
            of_link[hop.link] = saturated_lcm(of_link[hop.link], instance.period(s) * kept_rows);
        }
    }
    for (StreamId s = 0; s < instance.size(); ++s) {
        Ticks cycle = instance.period(s);
        budget.spend(std::int64_t{4} * instance.footprint(s).size());
        for (const Hop& hop : instance.footprint(s)) {
            cycle = saturated_lcm(cycle, of_link[hop.link]);
        }
        cycles[s] = cycle * base_cycles;
    }
    return cycles;
}

bool has_few_sizes(const Instance& instance, std::size_t count) {
    std::vector<std::int64_t> sizes;
    for (const StreamId s : instance.first_of_profiles()) {
        const std::int64_t bytes = instance.problem().timed().streams[s].bytes;
        if (std::ranges::find(sizes, bytes) == sizes.end()) {
            sizes.push_back(bytes);
        }
        if (sizes.size() > count) {
            return false;
        }
    }
    return true;
}

bool allows_jitter(const Instance& instance) {
    for (StreamId s = 0; s < instance.size(); ++s) {
        if (instance.jitter(s) > 0 && instance.period(s) < instance.cycle() &&
            !instance.problem().is_kept(s)) {
            return true;
        }
    }
    return false;
}

bool fits_heuristics(const Instance& instance) {
    return instance.total_hops() <= most_interval_hops || has_coarse_time(instance);
}

Undecided too_large_for_heuristics() {
    return {Undecided::Cause::memory, "the streams have too many hops in all for the heuristics' tables", {}};
}

Outcome heuristic_outcome(Schedule schedule, const Budget& budget) {
    if (schedule.is_complete()) {
        return Feasible{std::move(schedule)};
    }
    Undecided undecided = budget.is_spent() ? Undecided::out_of_time()
                                            : Undecided{Undecided::Cause::gave_up, "the heuristic gave up"};
    undecided.reason += fmt::format(" with {} of {} unplaced", schedule.size() - schedule.placed(),
                                    count_of(schedule.size(), "stream"));
    undecided.partial = std::move(schedule);
    return undecided;
}

Schedule better_of(Schedule first, Schedule second) {
    return first.size() > 0 && first.placed() >= second.placed() ? std::move(first) : std::move(second);
}

}  // namespace nowait
