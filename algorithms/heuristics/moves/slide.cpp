#include "algorithms/heuristics/moves/slide.hpp"

#include <algorithm>
namespace nowait {

std::optional<Candidate> Slide::propose() {
    const auto id = static_cast<JobId>(state_.random.below(state_.placement.jobs().size()));
    return propose(id, state_.random.below(2) == 0 ? Direction::earlier : Direction::later);
}

std::optional<Candidate> Slide::propose(JobId id, Direction direction) const {
    const Placement& placement = state_.placement;
    const Job& job = placement.jobs()[id];
    const Range allowed = placement.offsets(job.stream);
    if (!job.is_placed || !placement.is_movable_stream(id) || *job.time >= allowed.end) {
        return std::nullopt;
    }
    const Ticks now = *job.time;
    const Footprint hops = placement.footprint(job.stream);
    const Ticks reach = 2 * hops.longest_hop();
    const bool goes_earlier = direction == Direction::earlier;
    Range free = goes_earlier ? Range{std::max(allowed.begin, now - reach), now + 1}
                              : Range{now, std::min(allowed.end, now + reach + 1)};
    placement.occupancy().for_each_blocker(hops, job.cycle, free, state_.budget,
                                           [&](JobId other, Range times) {
                                               if (other != id && goes_earlier) {
                                                   free.begin = std::max(free.begin, times.end);
                                               } else if (other != id) {
                                                   free.end = std::min(free.end, times.begin);
                                               }
                                           });
    const Ticks tick = state_.usual.rules().tick;
    const Ticks time = goes_earlier ? round_up(free.begin, tick) : floor_div(free.end - 1, tick) * tick;
    if (time == now) {
        return std::nullopt;
    }
    return Candidate{.ejected = {id}, .placed = {{id, time}}};
}

}  // namespace nowait
