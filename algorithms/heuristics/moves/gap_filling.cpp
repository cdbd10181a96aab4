#include "algorithms/heuristics/moves/gap_filling.hpp"

#include <algorithm>

#include "algorithms/heuristics/timetable.hpp"

namespace nowait {
namespace {

constexpr int gaps_per_move = 8;

/// After this many moves without a gain, a move also tries the times of this many heavy streams.
constexpr std::int64_t moves_before_giving_way = 40;
constexpr int heavy_streams_tried = 64;

/// For how many moves a stream that replaced another stays.
constexpr std::int64_t tenure_after_a_swap = 10;

}  // namespace

double GapFilling::weight(JobId id) const {
    const Job& job = placement_.jobs()[id];
    return static_cast<double>(placement_.footprint(job.stream).longest_hop()) /
           static_cast<double>(job.cycle);
}

double GapFilling::bulk(JobId id) const {
    const Job& job = placement_.jobs()[id];
    return link_time(placement_.footprint(job.stream), job.cycle);
}

Hop GapFilling::draw_bottleneck(const Footprint& footprint) {
    Hop fullest = footprint[0];
    double least_free = 2;
    for (const Hop& hop : footprint) {
        const double free = (1 - placement_.occupancy().load(hop.link)) * (1 + state_.random.fraction() / 2);
        if (free < least_free) {
            least_free = free;
            fullest = hop;
        }
    }
    return fullest;
}

std::optional<Ticks> GapFilling::draw_time(const Hop& hop) {
    constexpr int most_draws = 16;
    for (int draws = 0; draws < most_draws; ++draws) {
        const std::optional<Range> gap = state_.placement.draw_gap(hop.link, state_.random, state_.budget);
        if (!gap) {
            break;
        }
        if (gap->length() >= hop.length) {
            return (state_.random.below(2) == 0 ? gap->begin : gap->end - hop.length) - hop.start;
        }
    }
    return std::nullopt;
}

std::optional<Candidate> GapFilling::try_time(JobId id, std::optional<Ticks> time) {
    if (!time) {
        return std::nullopt;
    }
    const Job& job = placement_.jobs()[id];
    const Range offsets = placement_.offsets(job.stream);
    const Ticks offset = round_up(offset_at(*time, job.cycle, offsets), state_.usual.rules().tick);
    if (offset >= offsets.end) {
        return std::nullopt;
    }
    using Kind = Occupancy::Obstacle::Kind;
    const auto [kind, blocker] = placement_.occupancy().obstacle_at(placement_.footprint(job.stream),
                                                                    job.cycle, offset, state_.budget);
    if (kind == Kind::none) {
        idle_moves_ = 0;
        return Candidate{.placed = {{id, offset}}};
    }
    if (kind == Kind::one && placement_.is_movable_stream(blocker) && tabu_until_[blocker] < moves_) {
        swaps_.push_back({offset, blocker});
    }
    return std::nullopt;
}

std::optional<Candidate> GapFilling::propose() {
    state_.budget.spend(8);
    ++moves_;
    ++idle_moves_;
    // Light streams are quicker to try, and likelier to fit.
    const JobId one = state_.random.pick(placement_.waiting());
    const JobId other = state_.random.pick(placement_.waiting());
    const JobId id = weight(other) < weight(one) ? other : one;
    const Footprint footprint = placement_.footprint(placement_.jobs()[id].stream);
    if (!placement_.is_movable_stream(id) || footprint.empty()) {
        return std::nullopt;
    }
    const Hop bottleneck = draw_bottleneck(footprint);
    const bool gives_way = idle_moves_ > moves_before_giving_way;
    swaps_.clear();
    for (int tries = 0; tries < gaps_per_move + (gives_way ? heavy_streams_tried : 0); ++tries) {
        const std::optional<Ticks> time =
            tries < gaps_per_move ? draw_time(bottleneck)
                                  : placement_.occupancy().draw_heavy_time(bottleneck, state_.random);
        if (std::optional<Candidate> candidate = try_time(id, time)) {
            return candidate;
        }
    }
    if (gives_way) {
        idle_moves_ = 0;
    } else {
        std::erase_if(swaps_, [&](const Swap& swap) { return weight(swap.blocker) > weight(id); });
    }
    if (swaps_.empty()) {
        return std::nullopt;
    }
    // The bulkiest leaves the most room, and the least bulky is the easiest to place again.
    const auto [least, most] =
        std::ranges::minmax(swaps_, {}, [&](const Swap& swap) { return bulk(swap.blocker); });
    const Swap chosen = gives_way ? most : least;
    tabu_until_[id] = moves_ + tenure_after_a_swap;
    return Candidate{.ejected = {chosen.blocker}, .placed = {{id, chosen.time}}};
}

}  // namespace nowait
