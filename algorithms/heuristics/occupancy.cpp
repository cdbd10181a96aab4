#include "algorithms/heuristics/occupancy.hpp"

#include <algorithm>

#include "core/model/invariant.hpp"

namespace nowait {
namespace {

/// Bounds the cost of a change to a link's list of gaps, and the gaps at this many per job.
constexpr Ticks most_repeats = 256;

/// Sorted `ranges` in every `cycle` of [0, span). Those that touch are joined.
std::vector<Range> repeated(const std::vector<Range>& ranges, Ticks cycle, Ticks span, const Budget& budget) {
    std::vector<Range> result;
    for (Ticks shift = 0; shift < span && !ranges.empty(); shift += cycle) {
        budget.spend(std::ssize(ranges));
        for (const Range& range : ranges) {
            if (!result.empty() && result.back().end == range.begin + shift) {
                result.back().end = range.end + shift;
            } else {
                result.push_back({range.begin + shift, range.end + shift});
            }
        }
    }
    return result;
}

/// Both are sorted, and each of `busy` lies within one of `gaps`.
std::vector<Range> without(const std::vector<Range>& gaps, const std::vector<Range>& busy) {
    std::vector<Range> result;
    auto next = busy.begin();
    for (Range gap : gaps) {
        for (; next != busy.end() && next->begin < gap.end; ++next) {
            if (gap.begin < next->begin) {
                result.push_back({gap.begin, next->begin});
            }
            gap.begin = next->end;
        }
        if (gap.length() > 0) {
            result.push_back(gap);
        }
    }
    return result;
}

}  // namespace

Occupancy::CycleGroup& Occupancy::group_for(Groups& groups, const Hop& hop, Ticks cycle) {
    const auto found = std::ranges::find(groups, cycle, &CycleGroup::cycle);
    CycleGroup& group = found != groups.end() ? *found : groups.emplace_back(CycleGroup{cycle});
    group.longest = std::max(group.longest, hop.length);
    return group;
}

void Occupancy::insert(Groups& groups, std::uint32_t job, const Hop& hop, Ticks cycle, Ticks time) {
    auto& entries = group_for(groups, hop, cycle).entries;
    const Ticks start = floor_mod(time + hop.start, cycle);
    entries.insert(entries.lower_bound(start), {start, hop.length, job});
}

void Occupancy::erase(Groups& groups, std::uint32_t job, const Hop& hop, Ticks cycle, Ticks time) {
    auto& entries = group_for(groups, hop, cycle).entries;
    const auto place = entries.lower_bound(floor_mod(time + hop.start, cycle));
    invariant(!entries.is_end(place) && entries[place].job == job, "placed jobs never share a start");
    entries.erase(place);
}

void Occupancy::note_change(const Hop& hop, Ticks cycle, Ticks time, bool is_inserted) {
    loads_[hop.link] +=
        static_cast<double>(is_inserted ? hop.length : -hop.length) / static_cast<double>(cycle);
    if (gaps_.empty() || !gaps_[hop.link]) {
        return;
    }
    if (span_ / cycle > most_repeats) {
        gaps_[hop.link].reset();
        return;
    }
    for (Ticks begin = floor_mod(time + hop.start, cycle); begin < span_; begin += cycle) {
        for_each_piece(begin, hop.length, span_, [&](Range piece) {
            if (is_inserted) {
                remove_interval(*gaps_[hop.link], piece);
            } else {
                add_interval(*gaps_[hop.link], piece);
            }
        });
    }
}

std::optional<Range> Occupancy::draw_gap(LinkId link, Random& random, const Budget& budget) {
    gaps_.resize(on_link_.size());
    const auto repeats_too_often = [&](const CycleGroup& group) {
        return group.entries.size() > 0 && span_ / group.cycle > most_repeats;
    };
    std::optional<IntervalSet>& gaps = gaps_[link];
    if (!gaps && std::ranges::none_of(on_link_[link], repeats_too_often)) {
        gaps.emplace(gaps_on(link, budget));
    }
    budget.spend(1);
    return gaps && gaps->size() > 0 ? std::optional((*gaps)[gaps->random_place(random)]) : std::nullopt;
}

void Occupancy::insert(std::uint32_t job, const Hop& hop, Ticks cycle, Ticks time) {
    insert(on_link_[hop.link], job, hop, cycle, time);
    note_change(hop, cycle, time, true);
}

void Occupancy::insert(std::uint32_t job, const Footprint& footprint, Ticks cycle, Ticks time) {
    for (const Hop& hop : footprint) {
        insert(job, hop, cycle, time);
    }
    if (!entering_.empty() && !footprint.empty()) {
        insert(entering_[footprint[0].link], job, footprint[0], cycle, time);
    }
}

void Occupancy::erase(std::uint32_t job, const Footprint& footprint, Ticks cycle, Ticks time) {
    for (const Hop& hop : footprint) {
        erase(on_link_[hop.link], job, hop, cycle, time);
        note_change(hop, cycle, time, false);
    }
    if (!entering_.empty() && !footprint.empty()) {
        erase(entering_[footprint[0].link], job, footprint[0], cycle, time);
    }
}

Occupancy::Obstacle Occupancy::obstacle_at(const Footprint& footprint, Ticks cycle, Ticks time,
                                           const Budget& budget) const {
    Obstacle found;
    const auto note = [&](std::uint32_t job, Range) {
        const bool is_the_only =
            found.kind == Obstacle::Kind::none || (found.kind == Obstacle::Kind::one && found.job == job);
        found = {is_the_only ? Obstacle::Kind::one : Obstacle::Kind::several, job};
    };
    for (std::uint32_t k = 0; k < footprint.size(); ++k) {
        const Hop hop = footprint[k];
        for (const CycleGroup& group : groups_to_meet(hop, k)) {
            budget.spend(4);
            const Ticks step = group.cycle == cycle ? cycle : std::gcd(cycle, group.cycle);
            blockers_in(group, hop, step, {time, time + 1}, budget, note);
            if (found.kind == Obstacle::Kind::several) {
                return found;
            }
        }
    }
    return found;
}

std::optional<Ticks> Occupancy::draw_heavy_time(const Hop& hop, Random& random) const {
    const CycleGroup* shortest = nullptr;
    for (const CycleGroup& group : on_link_[hop.link]) {
        if (group.entries.size() > 0 && (shortest == nullptr || group.cycle < shortest->cycle)) {
            shortest = &group;
        }
    }
    if (shortest == nullptr) {
        return std::nullopt;
    }
    return shortest->entries[shortest->entries.random_place(random)].start - hop.start;
}

// From the shortest cycle up, so that the jobs of a short one are unrolled only as the gaps that they leave.
std::vector<Range> Occupancy::gaps_on(LinkId link, const Budget& budget) const {
    std::vector<const CycleGroup*> groups;
    for (const CycleGroup& group : on_link_[link]) {
        if (group.entries.size() > 0) {
            groups.push_back(&group);
        }
    }
    std::ranges::sort(groups, {}, &CycleGroup::cycle);
    Ticks cycle = groups.empty() ? span_ : groups.front()->cycle;
    std::vector<Range> gaps{{0, cycle}};
    for (const CycleGroup* group : groups) {
        std::vector<Range> busy;
        group->entries.for_each({}, unbounded, [&](const Entry& entry) {
            for_each_piece(entry.start, entry.length, group->cycle,
                           [&](Range piece) { busy.push_back(piece); });
        });
        // Only the last job can run on into the next cycle.
        if (busy.size() > 1 && busy.back().begin == 0) {
            std::rotate(busy.begin(), busy.end() - 1, busy.end());
        }
        const Ticks longer = std::lcm(cycle, group->cycle);
        gaps = without(repeated(gaps, cycle, longer, budget), repeated(busy, group->cycle, longer, budget));
        cycle = longer;
    }
    return repeated(gaps, cycle, span_, budget);
}

}  // namespace nowait
