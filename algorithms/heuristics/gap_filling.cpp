#include "algorithms/heuristics/gap_filling.hpp"

#include <algorithm>

namespace nowait {
namespace {

constexpr int gaps_per_move = 8;

/// After this many moves without a gain, a move also tries the times of this many heavy streams.
constexpr std::int64_t moves_before_giving_way = 40;
constexpr int heavy_streams_tried = 64;

/// For how many moves a stream that replaced another stays.
constexpr std::int64_t tenure_after_exchange = 10;

}  // namespace

GapFilling::GapFilling(const Instance& instance, Placement& placement, Random& random, const Budget& budget)
    : instance_(instance),
      placement_(placement),
      random_(random),
      budget_(budget),
      gaps_(instance, placement.occupancy(), budget),
      tabu_until_(placement.jobs().size()) {
    for (const Job& job : placement.jobs()) {
        if (job.is_placed) {
            gaps_.take(placement.footprint(job.stream), job.cycle, job.time);
        }
    }
}

bool GapFilling::is_movable(JobId id) const {
    const StreamId s = placement_.jobs()[id].stream;
    return placement_.job_count(s) == 1 && !instance_.problem().is_kept(s);
}

double GapFilling::weight(JobId id) const {
    const Job& job = placement_.jobs()[id];
    return static_cast<double>(placement_.footprint(job.stream).longest_hop()) /
           static_cast<double>(job.cycle);
}

double GapFilling::bulk(JobId id) const {
    return weight(id) * placement_.footprint(placement_.jobs()[id].stream).size();
}

bool GapFilling::try_time(JobId id, std::optional<Ticks> time) {
    if (!time) {
        return false;
    }
    const Job& job = placement_.jobs()[id];
    const Range offsets = placement_.offsets(job.stream);
    const Ticks offset =
        round_up(offsets.begin + floor_mod(*time - offsets.begin, job.cycle), instance_.rules().tick);
    if (offset >= offsets.end) {
        return false;
    }
    using Kind = Occupancy::Obstacle::Kind;
    const auto [kind, blocker] =
        placement_.occupancy().obstacle_at(placement_.footprint(job.stream), job.cycle, offset, budget_);
    if (kind == Kind::none) {
        place(id, offset);
    } else if (kind == Kind::one && is_movable(blocker) && tabu_until_[blocker] < moves_) {
        exchanges_.push_back({offset, blocker});
    }
    return kind == Kind::none;
}

void GapFilling::place(JobId id, Ticks time) {
    const Job& job = placement_.jobs()[id];
    gaps_.take(placement_.footprint(job.stream), job.cycle, time);
    placement_.place(id, time);
}

void GapFilling::exchange(JobId id, const Exchange& chosen) {
    const Job& blocker = placement_.jobs()[chosen.blocker];
    gaps_.release(placement_.footprint(blocker.stream), blocker.cycle, blocker.time);
    placement_.eject(chosen.blocker);
    place(id, chosen.time);
    tabu_until_[id] = moves_ + tenure_after_exchange;
}

void GapFilling::move() {
    budget_.spend(8);
    ++moves_;
    ++idle_moves_;
    // Light streams are quicker to try, and likelier to fit.
    const JobId one = random_.pick(placement_.waiting());
    const JobId other = random_.pick(placement_.waiting());
    const JobId id = weight(other) < weight(one) ? other : one;
    const Footprint footprint = placement_.footprint(placement_.jobs()[id].stream);
    if (!is_movable(id) || footprint.empty()) {
        return;
    }
    const Hop bottleneck = gaps_.draw_bottleneck(footprint, random_);
    exchanges_.clear();
    for (int tries = 0; tries < gaps_per_move; ++tries) {
        if (try_time(id, gaps_.draw_time(bottleneck, random_))) {
            idle_moves_ = 0;
            return;
        }
    }
    const auto bulk_of_blocker = [&](const Exchange& candidate) { return bulk(candidate.blocker); };
    if (idle_moves_ > moves_before_giving_way) {
        idle_moves_ = 0;
        for (int tries = 0; tries < heavy_streams_tried; ++tries) {
            if (try_time(id, placement_.occupancy().draw_heavy_time(bottleneck, random_))) {
                return;
            }
        }
        // The bulkiest leaves the most room.
        if (!exchanges_.empty()) {
            exchange(id, std::ranges::max(exchanges_, {}, bulk_of_blocker));
        }
        return;
    }
    // The least bulky is the easiest to place again.
    std::erase_if(exchanges_,
                  [&](const Exchange& candidate) { return weight(candidate.blocker) > weight(id); });
    if (!exchanges_.empty()) {
        exchange(id, std::ranges::min(exchanges_, {}, bulk_of_blocker));
    }
}

}  // namespace nowait
