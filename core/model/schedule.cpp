#include "core/model/schedule.hpp"

#include <algorithm>
#include <numeric>

#include "core/model/error.hpp"
#include "core/model/huge_pages.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

std::vector<std::uint32_t> sizes_of(const std::vector<std::vector<Ticks>>& lists) {
    std::vector<std::uint32_t> sizes;
    sizes.reserve(lists.size());
    for (const auto& list : lists) {
        sizes.push_back(static_cast<std::uint32_t>(list.size()));
    }
    return sizes;
}

}  // namespace

Schedule::Schedule(std::span<const std::uint32_t> rows) {
    begins_.reserve(rows.size() + 1);
    std::int64_t total = 0;
    for (const std::uint32_t count : rows) {
        total += count;
        begins_.push_back(static_cast<std::uint32_t>(total));
    }
    if (total > limits::frames) {
        throw InputError("the schedule exceeds the limit of 2^28 frames");
    }
    times_ = std::make_unique_for_overwrite<Ticks[]>(total);  // NOLINT(modernize-avoid-c-arrays)
    prefer_huge_pages(times_.get(), total * sizeof(Ticks));
}

Schedule::Schedule(const std::vector<std::vector<Ticks>>& times) : Schedule(sizes_of(times)) {
    for (StreamId s = 0; s < size(); ++s) {
        std::ranges::copy(times[s], this->times(s).begin());
    }
}

StreamId Schedule::placed() const {
    StreamId count = 0;
    for (StreamId s = 0; s < size(); ++s) {
        count += times(s).empty() ? 0 : 1;
    }
    return count;
}

std::vector<StreamId> Schedule::unplaced() const {
    std::vector<StreamId> streams;
    for (StreamId s = 0; s < size(); ++s) {
        if (times(s).empty()) {
            streams.push_back(s);
        }
    }
    return streams;
}

std::vector<std::vector<Ticks>> Schedule::to_lists() const {
    std::vector<std::vector<Ticks>> lists(size());
    for (StreamId s = 0; s < size(); ++s) {
        lists[s].assign(times(s).begin(), times(s).end());
    }
    return lists;
}

Schedule Schedule::copy() const {
    std::vector<std::uint32_t> counts(size());
    std::adjacent_difference(begins_.begin() + 1, begins_.end(), counts.begin());
    Schedule result(counts);
    std::copy_n(times_.get(), rows(), result.times_.get());
    result.routes_ = routes_;
    return result;
}

std::span<const Ticks> shortest_pattern(std::span<const Ticks> times, Ticks period) {
    for (Ticks rows = 1; rows <= std::ssize(times) / 2; ++rows) {
        const auto repeats = [&](Ticks later, Ticks time) { return later - time == rows * period; };
        if (std::ssize(times) % rows == 0 &&
            std::equal(times.begin() + rows, times.end(), times.begin(), repeats)) {
            return times.first(rows);
        }
    }
    return times;
}

}  // namespace nowait
