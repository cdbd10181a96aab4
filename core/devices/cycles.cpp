#include "core/devices/cycles.hpp"

#include <algorithm>

namespace nowait {
namespace {

/// Those below `end`. What remains of `number` after its factors below 2^12 counts as a prime.
std::vector<Ticks> divisors_below(Ticks number, Ticks end) {
    constexpr Ticks largest_factor_tried = 1 << 12;
    std::vector<Ticks> divisors{1};
    for (Ticks factor = 2; number > 1; ++factor) {
        if (factor > largest_factor_tried || factor * factor > number) {
            factor = number;
        }
        // Each further power of the factor multiplies what the last one has added.
        for (std::size_t first = 0; number % factor == 0; number /= factor) {
            for (const std::size_t last = divisors.size(); first < last; ++first) {
                if (Wide{divisors[first]} * factor < end) {
                    divisors.push_back(divisors[first] * factor);
                }
            }
        }
    }
    return divisors;
}

}  // namespace

std::vector<Ticks> cycles_to_try(Ticks full, const std::set<Ticks>& periods, Ticks step, Range allowed) {
    constexpr std::size_t most_periods = 16;
    constexpr std::size_t most_cycles = 80;
    std::vector<Ticks> cycles;
    const auto add = [&](Ticks cycle, std::size_t most) {
        if (cycles.size() < most && cycle % step == 0 && allowed.begin <= cycle && cycle < allowed.end &&
            std::ranges::find(cycles, cycle) == cycles.end()) {
            cycles.push_back(cycle);
        }
    };
    std::for_each(periods.rbegin(), periods.rend(), [&](Ticks period) { add(period, most_periods); });
    std::vector<Ticks> steps = divisors_below(full / step, ceil_div(allowed.end, step));
    std::ranges::sort(steps, std::greater<>());
    const std::vector<Ticks> longest_periods(
        periods.rbegin(),
        std::next(periods.rbegin(), static_cast<int>(std::min(periods.size(), most_periods))));
    std::stable_partition(steps.begin(), steps.end(), [&](Ticks count) {
        return std::ranges::any_of(longest_periods,
                                   [&](Ticks period) { return period % (count * step) == 0; });
    });
    for (const Ticks count : steps) {
        add(count * step, most_cycles);
    }
    return cycles;
}

}  // namespace nowait
