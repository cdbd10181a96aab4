#include "algorithms/heuristics/moves/size_order.hpp"

#include <algorithm>

namespace nowait {

SizeOrder::SizeOrder(SearchState& state) : state_(state), rank_(state.placement.jobs().size()) {
    std::vector<std::uint64_t> keys;
    for (const Job& job : state.placement.jobs()) {
        const auto bytes =
            static_cast<std::uint64_t>(state.usual.problem().timed().streams[job.stream].bytes);
        keys.push_back(bytes << 32U | keys.size());
    }
    std::ranges::sort(keys, budgeted(state.budget, std::less<>()));
    for (const std::uint64_t key : keys) {
        rank_[static_cast<JobId>(key)] = static_cast<std::uint32_t>(by_size_.size());
        by_size_.push_back(static_cast<JobId>(key));
    }
}

JobId SizeOrder::draw_like(JobId id) {
    const std::int64_t reach = 1 + std::ssize(by_size_) / 50;
    const std::int64_t rank = rank_[id];
    return by_size_[state_.random.between(std::max<std::int64_t>(rank - reach, 0),
                                          std::min(rank + reach, std::ssize(by_size_) - 1))];
}

std::optional<Ticks> SizeOrder::draw_time(JobId id) {
    constexpr int most_draws = 16;
    const Ticks cycle = state_.placement.jobs()[id].cycle;
    std::optional<Ticks> time;
    // Now and then a job is to look anywhere, as a short route fits between unlike frames too.
    constexpr int draws_per_look_elsewhere = 8;
    if (state_.random.below(draws_per_look_elsewhere) == 0) {
        return time;
    }
    for (int draws = 0; draws < most_draws; ++draws) {
        state_.budget.spend(2);
        const Job& other = state_.placement.jobs()[draw_like(id)];
        if (other.is_placed && other.cycle <= cycle) {
            time = *other.time + other.cycle * state_.random.below(cycle / other.cycle);
        }
        // Only jobs of its own cycle are light enough to give way to it.
        if (other.is_placed && other.cycle == cycle) {
            break;
        }
    }
    return time;
}

}  // namespace nowait
