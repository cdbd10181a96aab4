#include "core/devices/gate_lists.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "core/devices/windows.hpp"
#include "core/model/buckets.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

/// A stream on one link of its route.
struct Use {
    StreamId stream = 0;
    std::uint32_t hop = 0;
};

/// What one port's list is derived from.
struct Port {
    const Traffic& traffic;
    std::span<const Use> uses;
    int classes = 8;
};

/// The windows of a list that repeats every `cycle`. A frame that comes less often than that has its
/// window in every cycle all the same. Nothing if they are too many.
std::optional<Windows> windows_on(const Port& port, Ticks cycle, const GateOptions& options) {
    const Traffic& traffic = port.traffic;
    const auto step_of = [&](const Use& use) { return std::gcd(traffic.repeat(use.stream), cycle); };
    Wide count = 0;
    for (const Use& use : port.uses) {
        count += Wide{cycle / step_of(use)} * traffic.schedule().times(use.stream).size();
    }
    if (count > limits::gate_windows) {
        return std::nullopt;
    }
    Windows windows{cycle, {}};
    for (const Use& use : port.uses) {
        const Hop hop = traffic.route(use.stream)[use.hop];
        const Ticks length = options.guard_band + traffic.burst_time(use.stream, hop) + options.slack;
        const auto gate = static_cast<std::uint8_t>(1U << traffic.class_of(use.stream, port.classes));
        const Ticks step = step_of(use);
        for (const Ticks time : traffic.schedule().times(use.stream)) {
            const Ticks first = floor_mod(time + hop.start - options.guard_band, step);
            for (Ticks begin = first; begin < cycle; begin += step) {
                windows.add(
                    {begin - begin % options.gate_clock, round_up(begin + length, options.gate_clock), gate});
            }
        }
    }
    windows.join();
    return windows;
}

/// The windows as a device can hold them.
struct Layout {
    Windows windows;
    /// The schedule's time at which the windows' cycle begins.
    Ticks start = 0;
    bool has_lost_gaps = false;
};

/// The end of the longest gap. Where the margins leave none, that of the longest gap between the frames.
Ticks best_start(const Port& port, const Windows& windows, Ticks gate_clock) {
    Range gap = windows.longest_gap();
    if (gap.length() == 0 && windows.open.size() > 1) {
        return windows.open[1].begin;  // One class ends here and another begins.
    }
    if (gap.length() == 0) {
        if (const std::optional<Windows> frames = windows_on(port, windows.cycle, {})) {
            gap = frames->longest_gap();
        }
    }
    return (gap.end - gap.end % gate_clock) % windows.cycle;
}

std::optional<Layout> layout_on(const Port& port, Ticks cycle, const GateOptions& options) {
    std::optional<Windows> windows = windows_on(port, cycle, options);
    if (!windows) {
        return std::nullopt;
    }
    windows->shorten_cycle();
    const Ticks start = options.starts_with_window ? best_start(port, *windows, options.gate_clock) : 0;
    if (start != 0) {
        windows->rotate(start);
    }
    windows->keep_min_interval(options.min_interval);
    const bool has_lost_gaps = windows->keep_max_entries(options.max_entries.value_or(SIZE_MAX));
    return Layout{*std::move(windows), start, has_lost_gaps};
}

/// Closing gaps on the full cycle can cost other traffic nearly all its time, as with 1 ms beside 64 ms.
/// So a list that does not fit is also tried on the cycles of its streams, and the most generous one wins.
Layout best_layout(const Port& port, const GateOptions& options) {
    constexpr std::size_t most_tried = 16;
    std::set<Ticks, std::greater<>> cycles;
    Ticks full = 1;
    for (const Use& use : port.uses) {
        full = std::lcm(full, port.traffic.repeat(use.stream));
        const Ticks period = port.traffic.period(use.stream);
        if (options.max_entries && period % options.gate_clock == 0 && cycles.insert(period).second &&
            cycles.size() > most_tried) {
            cycles.erase(cycles.begin());
        }
    }
    if (full % options.gate_clock != 0) {
        throw InputError(
            fmt::format("its cycle of {} ns is no multiple of the gate clock of {} ns, and a "
                        "rounded cycle would drift against the talkers",
                        full, options.gate_clock));
    }
    cycles.insert(full);
    const auto leaves_more = [](const Windows& a, const Windows& b) {
        return Wide{a.time_closed()} * b.cycle > Wide{b.time_closed()} * a.cycle;
    };
    std::optional<Layout> best;
    for (const Ticks cycle : cycles) {
        std::optional<Layout> layout = layout_on(port, cycle, options);
        if (layout && cycle == full && !layout->has_lost_gaps) {
            return *std::move(layout);
        }
        if (layout && (!best || leaves_more(layout->windows, best->windows))) {
            best = std::move(layout);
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

/// Sets which classes are scheduled and the class of each priority. A priority has the class of its number,
/// as far as the port has classes. One that no stream on the port has avoids the scheduled classes.
void assign_classes(const Port& port, GateList& list) {
    list.class_of.fill(-1);
    for (const Use& use : port.uses) {
        const int own = port.traffic.class_of(use.stream, list.classes);
        if (own >= list.classes) {
            throw InputError(fmt::format("it has {}, so no traffic class {} for stream {}",
                                         count_of(list.classes, "queue"), own,
                                         quote(port.traffic.name(use.stream))));
        }
        list.class_of.at(port.traffic.priority(use.stream)) = own;
        list.scheduled |= static_cast<std::uint8_t>(1U << own);
    }
    const auto nearest_free = [&](int wanted) {
        for (int distance = 0; distance < list.classes; ++distance) {
            for (const int other : {wanted - distance, wanted + distance}) {
                if (other >= 0 && other < list.classes && (list.scheduled >> other & 1U) == 0) {
                    return other;
                }
            }
        }
        return wanted;
    };
    for (int priority = 0; priority < 8; ++priority) {
        if (list.class_of.at(priority) < 0) {
            list.class_of.at(priority) = nearest_free(std::min(priority, list.classes - 1));
        }
    }
}

/// The cycle of a list that never changes a gate. Linux 6.1 sends no frame across its end, so it is long.
Ticks idle_cycle(const Link& link, const GateOptions& options) {
    constexpr Ticks millisecond = 1'000'000;
    constexpr Ticks second = 1000 * millisecond;
    const Ticks ten_frames = std::min(10 * link.wire(full_frame_on_wire), second);
    return round_up(round_up(std::max(ten_frames, options.min_interval), millisecond), options.gate_clock);
}

/// The options with the port's own limits worked in.
GateOptions options_for(const Link& link, GateOptions options) {
    options.min_interval =
        round_up(std::max(options.min_interval, link.wire(options.min_interval_bytes)), options.gate_clock);
    if (link.max_gate_entries) {
        options.max_entries =
            std::min<std::size_t>(*link.max_gate_entries, options.max_entries.value_or(SIZE_MAX));
    }
    return options;
}

GateList list_for(const Traffic& traffic, LinkId id, std::span<const Use> uses, const GateOptions& given) {
    const Link& link = traffic.network().links()[id];
    const GateOptions options = options_for(link, given);
    const Port port{traffic, uses, classes_of(link)};
    GateList list{.link = id,
                  .cycle = idle_cycle(link, options),
                  .classes = port.classes,
                  .max_entries = options.max_entries};
    assign_classes(port, list);
    const auto all = static_cast<std::uint8_t>((1U << list.classes) - 1);
    if (options.all_open || uses.empty()) {
        list.entries = {{all, list.cycle}};
        return list;
    }
    if (list.classes == 1) {
        throw InputError(
            "it has one queue, so scheduled frames cannot have a class of their own; only --all-open fits "
            "it");
    }
    const auto [windows, start, has_lost_gaps] = best_layout(port, options);
    // A gate that never closes needs the port's cycle only to keep the entry's end away from the frames.
    const bool never_closes = windows.open.size() == 1 && windows.time_closed() == 0;
    if (never_closes && windows.cycle > (options.starts_with_window ? INT32_MAX : list.cycle)) {
        list.entries = {{windows.open.front().classes, list.cycle}};
        return list;
    }
    list.cycle = windows.cycle;
    list.start = start;
    const auto others = static_cast<std::uint8_t>(all ^ list.scheduled);
    Ticks reached = 0;
    for (const Window& window : windows.open) {
        list.entries.push_back({others, window.begin - reached});
        list.entries.push_back({window.classes, window.end - window.begin});
        reached = window.end;
    }
    list.entries.push_back({others, list.cycle - reached});
    std::erase_if(list.entries, [](const GateEntry& entry) { return entry.interval == 0; });
    return list;
}

}  // namespace

std::vector<GateList> derive_gate_lists(const Traffic& traffic, const GateOptions& options) {
    const Network& network = traffic.network();
    Buckets<Use> uses;
    uses.assign(network.links().size(), [&](const auto& emit) {
        for (StreamId s = 0; s < traffic.size(); ++s) {
            for (std::uint32_t k = 0; k < traffic.route(s).size(); ++k) {
                emit(traffic.route(s)[k].link, Use{s, k});
            }
        }
    });
    std::vector<GateList> lists;
    for (LinkId link = 0; link < network.links().size(); ++link) {
        try {
            lists.push_back(list_for(traffic, link, uses[link], options));
        } catch (const InputError& error) {
            throw InputError(fmt::format("link {}: {}", printable(network.link_name(link)), error.what()));
        }
    }
    return lists;
}

Room room_for_others(const GateList& list, const Link& link) {
    std::vector<Ticks> gaps;
    for (const GateEntry& entry : list.entries) {
        if (list.serves_others(entry)) {
            gaps.push_back(entry.interval);
        }
    }
    if (gaps.size() == list.entries.size()) {
        return {list.cycle, list.cycle};
    }
    if (list.serves_others(list.entries.front()) && list.serves_others(list.entries.back())) {
        gaps.front() += gaps.back();
        gaps.pop_back();
    }
    Room room;
    for (const Ticks gap : gaps) {
        room.usable += gap >= link.wire(full_frame_on_wire) ? gap : 0;
        room.longest_gap = std::max(room.longest_gap, gap);
    }
    return room;
}

}  // namespace nowait
