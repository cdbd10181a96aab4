#include "algorithms/heuristics/shedding.hpp"

#include <algorithm>

#include "algorithms/bounds/loads.hpp"
#include "algorithms/heuristics/first_fit.hpp"

namespace nowait {
namespace {

double share_of(const Instance& instance, StreamId s, const Hop& hop) {
    return static_cast<double>(hop.length) / static_cast<double>(instance.period(s));
}

/// Per link, the share of its time that the unplaced among `order` lack, discounted where it has room.
std::vector<double> shortages(const Instance& instance, std::span<const OrderedStream> order,
                              const Schedule& schedule, const std::vector<Ticks>& demands) {
    std::vector<double> shortage(instance.link_count());
    for (const OrderedStream& entry : order) {
        if (schedule.times(entry.stream).empty()) {
            for (const Hop& hop : instance.footprint(entry.stream)) {
                const double load =
                    static_cast<double>(demands[hop.link]) / static_cast<double>(instance.hyperperiod());
                shortage[hop.link] += share_of(instance, entry.stream, hop) * load * load;
            }
        }
    }
    return shortage;
}

}  // namespace

Schedule place_most(const Instance& instance, std::span<const OrderedStream> first_order,
                    const Budget& budget) {
    const std::vector<Ticks> demands = link_demands(instance);
    std::vector<OrderedStream> order(first_order.begin(), first_order.end());
    std::size_t kept = order.size();
    Schedule best = place_strictly(instance, order, budget);
    std::size_t fewest = best.unplaced().size();
    std::vector<double> shortage = shortages(instance, order, best, demands);
    for (std::size_t missing = fewest; order.size() - kept + 1 < fewest && !budget.is_spent();) {
        std::vector<std::pair<double, std::size_t>> relief;
        for (std::size_t i = 0; i < kept; ++i) {
            double sum = 0;
            for (const Hop& hop : instance.footprint(order[i].stream)) {
                sum -= share_of(instance, order[i].stream, hop) * shortage[hop.link];
            }
            relief.emplace_back(sum, i);
        }
        const std::size_t count = std::min(1 + missing / 128, kept);
        if (count == 0) {
            break;
        }
        std::ranges::partial_sort(relief, relief.begin() + static_cast<std::ptrdiff_t>(count));
        std::vector<bool> is_shed(instance.size());
        for (std::size_t i = 0; i < count; ++i) {
            is_shed[order[relief[i].second].stream] = true;
        }
        std::stable_partition(order.begin(), order.begin() + static_cast<std::ptrdiff_t>(kept),
                              [&](const OrderedStream& entry) { return !is_shed[entry.stream]; });
        kept -= count;

        Schedule pass = place_strictly(instance, order, budget);
        shortage = shortages(instance, std::span(order).first(kept), pass, demands);
        missing = pass.unplaced().size();
        if (missing < fewest) {
            fewest = missing;
            best = std::move(pass);
        }
    }
    return best;
}

}  // namespace nowait
