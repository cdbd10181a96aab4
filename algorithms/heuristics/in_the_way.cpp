#include "algorithms/heuristics/in_the_way.hpp"

#include <algorithm>

#include "algorithms/heuristics/cost_profile.hpp"
#include "algorithms/heuristics/occupancy.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

/// Who is in the way of a stream at each of its offsets. Here the jobs' numbers are those of their streams.
class Obstacles {
public:
    Obstacles(const Instance& instance, const Schedule& placed, std::span<const StreamId> unplaced,
              const Budget& budget)
        : instance_(instance), budget_(budget), occupancy_(instance.link_count()), profile_(instance.size()) {
        std::vector<bool> is_wanted(instance.link_count());
        for (const StreamId s : unplaced) {
            for (const Hop& hop : instance.footprint(s)) {
                is_wanted[hop.link] = true;
            }
        }
        for (StreamId s = 0; s < placed.size(); ++s) {
            const Ticks cycle = instance.period(s) * std::ssize(placed.times(s));
            for (const Ticks time : placed.times(s)) {
                budget.spend(instance.footprint(s).size());
                for (const Hop& hop : instance.footprint(s)) {
                    if (is_wanted[hop.link]) {
                        occupancy_.insert(s, hop, cycle, time);
                    }
                }
            }
        }
    }

    /// Null if the stream has no offset, or the collisions exceed their limit.
    CostProfile* profile_of(StreamId s) {
        if (instance_.offsets(s).length() <= 0) {
            return nullptr;
        }
        profile_.start(instance_.offsets(s));
        try {
            occupancy_.for_each_blocker(instance_.footprint(s), instance_.period(s), instance_.offsets(s),
                                        budget_.at_most_work(limits::blocking_ranges),
                                        [&](StreamId other, Range times) { profile_.block(other, times); });
        } catch (const OutOfBudget&) {
            budget_.spend(limits::blocking_ranges);
            return nullptr;
        }
        budget_.spend(std::ssize(profile_) + 1);
        return &profile_;
    }

private:
    const Instance& instance_;
    const Budget& budget_;
    Occupancy occupancy_;
    CostProfile profile_;
};

/// A new stream costs more than a kept one, since moving it has been tried.
std::vector<StreamId> kept_at_cheapest_offset(const Problem& problem, CostProfile& profile) {
    constexpr std::int64_t cost_of_a_new_stream = 1024;
    const Ticks tick = problem.rules().tick;
    std::optional<CostProfile::Stretch> best;
    for (const CostProfile::Stretch& stretch : profile.stretches(
             [&](StreamId other) { return problem.is_kept(other) ? 1 : cost_of_a_new_stream; })) {
        if (round_up(stretch.times.begin, tick) < stretch.times.end && (!best || stretch.cost < best->cost)) {
            best = stretch;
        }
    }
    std::vector<StreamId> kept;
    if (best) {
        kept = profile.blockers_at(round_up(best->times.begin, tick));
        std::erase_if(kept, [&](StreamId other) { return !problem.is_kept(other); });
    }
    return kept;
}

}  // namespace

void for_each_blocked(const Instance& instance, std::span<const StreamId> unplaced, const Budget& budget,
                      const std::function<bool(Blocked)>& visit) {
    Obstacles obstacles(instance, instance.problem().kept(), unplaced, budget);
    for (const StreamId s : unplaced) {
        const CostProfile* profile = instance.jitter(s) == 0 ? obstacles.profile_of(s) : nullptr;
        std::vector<StreamId> kept = profile != nullptr
                                         ? profile->blockers_of_all_times(instance.rules().tick)
                                         : std::vector<StreamId>();
        std::ranges::sort(kept);
        kept.erase(std::unique(kept.begin(), kept.end()), kept.end());
        if (!kept.empty() && !visit({s, std::move(kept)})) {
            return;
        }
    }
}

std::vector<InTheWay> find_kept_in_the_way(const Instance& instance, const Schedule& placed,
                                           std::span<const StreamId> unplaced, const Budget& budget) {
    std::vector<InTheWay> found;
    try {
        Obstacles obstacles(instance, placed, unplaced, budget);
        for (const StreamId s : unplaced) {
            if (CostProfile* profile = obstacles.profile_of(s)) {
                found.push_back({s, kept_at_cheapest_offset(instance.problem(), *profile)});
            }
        }
    } catch (const OutOfBudget&) {
        // The streams that were looked at stand.
    }
    std::erase_if(found, [](const InTheWay& entry) { return entry.kept.empty(); });
    return found;
}

std::optional<Blocked> find_blocked(const Instance& instance, std::span<const StreamId> unplaced,
                                    const Budget& budget) {
    std::optional<Blocked> first;
    for_each_blocked(instance, unplaced, budget, [&](Blocked blocked) {
        first = std::move(blocked);
        return false;
    });
    return first;
}

}  // namespace nowait
