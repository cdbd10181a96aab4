#include "algorithms/heuristics/moves/spots.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "algorithms/heuristics/timetable.hpp"

namespace nowait {

Seeker SpotFinder::in_view(Seeker seeker, Ticks frames, std::optional<Ticks> centre) {
    const Range all = seeker.times;
    const Ticks reach =
        std::max(saturate(Wide{frames} * seeker.footprint.longest_hop()), state_.usual.rules().tick);
    if (all.length() <= reach) {
        return seeker;
    }
    Ticks middle = centre ? offset_at(*centre, seeker.cycle, all) : all.end;
    if (middle >= all.end) {
        middle = state_.random.between(all.begin, all.end);
    }
    const Ticks begin = std::clamp(middle - reach / 2, all.begin, all.end - reach);
    seeker.times = {begin, begin + reach};
    return seeker;
}

void SpotFinder::find_blockers(const Seeker& seeker) {
    const Placement& placement = state_.placement;
    const JobId first_own = seeker.leaving ? placement.first_job(*seeker.leaving) : 0;
    const JobId own = seeker.leaving ? placement.job_count(*seeker.leaving) : 0;
    profile_.start(seeker.times);
    placement.occupancy().for_each_blocker(seeker.footprint, seeker.cycle, seeker.times, state_.budget,
                                           [&](JobId id, Range times) {
                                               if (id - first_own >= own) {
                                                   profile_.block(id, times);
                                               }
                                           });
}

// Only the two ends of a stretch touch another frame, and so leave no sliver.
Ticks SpotFinder::end_of(Range stretch, Range times) {
    const Ticks tick = state_.usual.rules().tick;
    const bool touches_before = stretch.begin != times.begin;
    const bool touches_after = stretch.end != times.end;
    const bool takes_the_last = touches_after && (!touches_before || state_.random.below(2) == 0);
    return takes_the_last ? floor_div(stretch.end - 1, tick) * tick : round_up(stretch.begin, tick);
}

std::optional<Spot> SpotFinder::choose(const std::vector<CostProfile::Stretch>& stretches, Range times,
                                       double temperature) {
    constexpr double widest_noise = 8;
    constexpr double infinity = std::numeric_limits<double>::infinity();
    const CostProfile::Stretch* best = nullptr;
    double best_score = infinity;
    int ties = 0;
    for (const CostProfile::Stretch& stretch : stretches) {
        auto score = static_cast<double>(stretch.cost);
        if (stretch.cost == 0) {
            score = -infinity;
        }
        if (score > best_score + widest_noise * temperature || stretch.cost >= immovable ||
            round_up(stretch.times.begin, state_.usual.rules().tick) >= stretch.times.end) {
            continue;
        }
        if (temperature > 0 && stretch.cost > 0) {
            score += temperature * std::log(-std::log(state_.random.fraction()) + 1e-300);
        }
        if (score < best_score) {
            ties = 0;
        }
        if (score <= best_score && state_.random.below(++ties) == 0) {
            best = &stretch;
            best_score = score;
        }
    }
    if (best == nullptr) {
        return std::nullopt;
    }
    Spot spot{end_of(best->times, times), best->cost};
    if (spot.cost > 0) {
        spot.blockers = profile_.blockers_at(spot.time);
    }
    return spot;
}

}  // namespace nowait
