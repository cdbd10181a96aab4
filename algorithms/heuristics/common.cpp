#include "algorithms/heuristics/common.hpp"

#include <fmt/core.h>

#include "algorithms/heuristics/bit_timetable.hpp"

namespace nowait {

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
    return instance.total_hops() <= most_interval_hops || BitTimetable::suits(instance);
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
