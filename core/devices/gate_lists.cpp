#include "core/devices/gate_lists.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "core/model/buckets.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

/// The times at which the scheduled gate is open: sorted, apart, and inside [0, cycle).
struct Windows {
    Ticks cycle = 1;
    std::vector<Range> open;
};

/// Sorts the ranges and joins those that overlap or leave a gap shorter than `least_gap`.
void join(std::vector<Range>& ranges, Ticks least_gap) {
    std::ranges::sort(ranges, {}, &Range::begin);
    std::size_t kept = 0;
    for (const Range range : ranges) {
        if (kept > 0 && range.begin - ranges[kept - 1].end < least_gap) {
            ranges[kept - 1].end = std::max(ranges[kept - 1].end, range.end);
        } else {
            ranges[kept++] = range;
        }
    }
    ranges.resize(kept);
}

struct Use {
    StreamId stream = 0;
    std::uint32_t hop = 0;
};

/// The time after which the stream's rows repeat.
Ticks repeat_of(const Instance& instance, const Schedule& schedule, StreamId s) {
    return static_cast<Ticks>(schedule.times(s).size()) * instance.period(s);
}

/// The windows of a list that repeats every `cycle`. A frame that comes less often than that has its
/// window in every cycle all the same. Nothing if they are too many.
std::optional<Windows> windows_on(const Instance& instance, const Schedule& schedule,
                                  std::span<const Use> uses, Ticks cycle, Ticks guard_band) {
    const auto step_of = [&](const Use& use) {
        return std::gcd(repeat_of(instance, schedule, use.stream), cycle);
    };
    Wide count = 0;
    for (const Use& use : uses) {
        count += Wide{cycle / step_of(use)} * schedule.times(use.stream).size();
    }
    if (count > limits::gate_windows) {
        return std::nullopt;
    }
    Windows windows{cycle, {}};
    for (const Use& use : uses) {
        const Hop hop = instance.footprint(use.stream)[use.hop];
        const Ticks length = std::min(hop.length + guard_band, cycle);
        const Ticks step = step_of(use);
        for (const Ticks time : schedule.times(use.stream)) {
            for (Ticks begin = floor_mod(time + hop.start - guard_band, step); begin < cycle; begin += step) {
                windows.open.push_back({begin, std::min(begin + length, cycle)});
                if (begin + length > cycle) {
                    windows.open.push_back({0, begin + length - cycle});
                }
            }
        }
    }
    join(windows.open, 1);
    return windows;
}

/// Cuts the cycle down to the shortest one after which the windows repeat.
void shorten_cycle(Windows& windows) {
    std::vector<Range>& open = windows.open;
    const bool wraps = open.size() > 1 && open.front().begin == 0 && open.back().end == windows.cycle;
    std::vector<Range> whole(open.begin() + (wraps ? 1 : 0), open.end());
    whole.back().end += wraps ? open.front().end : 0;
    const auto count = static_cast<Ticks>(whole.size());
    for (Ticks kept = 1; kept <= count / 2; ++kept) {
        if (count % kept != 0 || windows.cycle % (count / kept) != 0) {
            continue;
        }
        const Ticks shift = windows.cycle / (count / kept);
        const auto follows = [&](const Range& later, const Range& range) {
            return later == Range{range.begin + shift, range.end + shift};
        };
        if (std::equal(whole.begin() + kept, whole.end(), whole.begin(), follows)) {
            std::erase_if(open, [&](const Range& range) { return range.begin >= shift; });
            open.back().end = std::min(open.back().end, shift);
            windows.cycle = shift;
            return;
        }
    }
}

/// Widens short windows and closes short gaps, the pieces at the cycle's two ends included.
void keep_min_interval(Windows& windows, Ticks least) {
    if (windows.cycle < least) {
        windows = {round_up(least, windows.cycle), {{0, round_up(least, windows.cycle)}}};
    }
    for (Range& range : windows.open) {
        range.end = std::min(std::max(range.end, range.begin + least), windows.cycle);
        range.begin = std::min(range.begin, range.end - least);
        range = {range.begin < least ? 0 : range.begin,
                 windows.cycle - range.end < least ? windows.cycle : range.end};
    }
    join(windows.open, least);
}

std::vector<Range> gaps_of(const Windows& windows) {
    std::vector<Range> gaps;
    Ticks from = 0;
    for (const Range& range : windows.open) {
        gaps.push_back({from, range.begin});
        from = range.end;
    }
    gaps.push_back({from, windows.cycle});
    std::erase_if(gaps, [](const Range& gap) { return gap.length() == 0; });
    return gaps;
}

/// Keeps the largest gaps that fit. One inside the cycle costs two entries, one at its start or end one.
void close_smallest_gaps(std::vector<Range>& gaps, Ticks cycle, std::size_t max_entries) {
    std::ranges::stable_sort(gaps, std::greater<>(), &Range::length);
    std::size_t entries = 1;
    std::size_t kept = 0;
    for (const Range gap : gaps) {
        const std::size_t cost = (gap.begin > 0 ? 1 : 0) + (gap.end < cycle ? 1 : 0);
        if (entries + cost <= max_entries) {
            entries += cost;
            gaps[kept++] = gap;
        }
    }
    gaps.resize(kept);
    std::ranges::sort(gaps, {}, &Range::begin);
}

/// The times left to other traffic.
struct Gaps {
    Ticks cycle = 1;
    std::vector<Range> ranges;

    [[nodiscard]] Wide total() const {
        return std::accumulate(ranges.begin(), ranges.end(), Wide{0},
                               [](Wide sum, Range gap) { return sum + gap.length(); });
    }
};

/// Closing gaps on the full cycle can cost other traffic nearly all its time, as with 1 ms beside 64 ms.
/// So a list that does not fit is also tried on the cycles of its streams, and the most generous one wins.
Gaps best_gaps(const Instance& instance, const Schedule& schedule, std::span<const Use> uses, Ticks least,
               const GateOptions& options) {
    constexpr std::size_t most_tried = 16;
    std::set<Ticks, std::greater<>> cycles;
    Ticks full = 1;
    for (const Use& use : uses) {
        full = std::lcm(full, repeat_of(instance, schedule, use.stream));
        if (options.max_entries && cycles.insert(instance.period(use.stream)).second &&
            cycles.size() > most_tried) {
            cycles.erase(cycles.begin());
        }
    }
    cycles.insert(full);
    std::optional<Gaps> best;
    for (const Ticks cycle : cycles) {
        std::optional<Windows> windows = windows_on(instance, schedule, uses, cycle, options.guard_band);
        if (!windows) {
            continue;
        }
        shorten_cycle(*windows);
        keep_min_interval(*windows, least);
        Gaps gaps{windows->cycle, gaps_of(*windows)};
        const std::size_t wanted = gaps.ranges.size();
        close_smallest_gaps(gaps.ranges, gaps.cycle, options.max_entries.value_or(SIZE_MAX));
        if (cycle == full && gaps.ranges.size() == wanted) {
            return gaps;
        }
        if (!best || gaps.total() * best->cycle > best->total() * gaps.cycle) {
            best = std::move(gaps);
        }
    }
    if (!best) {
        throw InputError(
            fmt::format("its cycle of {} ns holds more than the limit of {} windows; --max-entries allows a "
                        "shorter cycle",
                        full, limits::gate_windows));
    }
    return *std::move(best);
}

GateList list_for(const Instance& instance, const Schedule& schedule, LinkId id, std::span<const Use> uses,
                  const GateOptions& options) {
    const Link& link = instance.problem().timed().network.links()[id];
    const int classes = std::min(link.queues, 8);
    const Ticks least = std::max(options.min_interval, link.wire(options.min_interval_bytes));
    constexpr Ticks idle_cycle = 1'000'000;
    GateList list{id, round_up(least, idle_cycle), classes, options.scheduled_class.value_or(classes - 1)};
    if (list.scheduled_class >= classes) {
        throw InputError(fmt::format("it has {}, so no traffic class {}", count_of(classes, "queue"),
                                     list.scheduled_class));
    }
    const auto all = static_cast<std::uint8_t>((1U << classes) - 1);
    const auto scheduled = static_cast<std::uint8_t>(1U << list.scheduled_class);
    const auto others = static_cast<std::uint8_t>(all ^ scheduled);
    if (options.all_open || uses.empty()) {
        list.entries = {{options.all_open || classes == 1 ? all : others, list.cycle}};
        return list;
    }
    if (classes == 1) {
        throw InputError(
            "it has one queue, so scheduled frames cannot have a class of their own; only --all-open fits "
            "it");
    }
    auto [cycle, gaps] = best_gaps(instance, schedule, uses, least, options);
    list.cycle = gaps.empty() ? std::min(list.cycle, cycle) : cycle;
    gaps.push_back({list.cycle, list.cycle});
    Ticks from = 0;
    for (const Range& gap : gaps) {
        list.entries.push_back({scheduled, gap.begin - from});
        list.entries.push_back({others, gap.length()});
        from = gap.end;
    }
    std::erase_if(list.entries, [](const GateEntry& entry) { return entry.interval == 0; });
    return list;
}

}  // namespace

std::vector<GateList> derive_gate_lists(const Instance& instance, const Schedule& schedule,
                                        const GateOptions& options) {
    Buckets<Use> uses;
    uses.assign(instance.link_count(), [&](const auto& emit) {
        for (StreamId s = 0; s < instance.size(); ++s) {
            for (std::uint32_t k = 0; k < instance.footprint(s).size(); ++k) {
                emit(instance.footprint(s)[k].link, Use{s, k});
            }
        }
    });
    std::vector<GateList> lists;
    for (LinkId link = 0; link < instance.link_count(); ++link) {
        try {
            lists.push_back(list_for(instance, schedule, link, uses[link], options));
        } catch (const InputError& error) {
            throw InputError(fmt::format("link {}: {}", printable(instance.link_name(link)), error.what()));
        }
    }
    return lists;
}

}  // namespace nowait
