#include "core/devices/port.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/devices/cycles.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

std::int64_t largest_frame_of(const Traffic& traffic, std::span<const Use> uses) {
    std::int64_t largest = 0;
    for (const Use& use : uses) {
        largest = std::max(largest, traffic.frame_size(use.stream));
    }
    return largest;
}

/// The class nearest to `wanted` that scheduled frames leave free, if there is one.
int nearest_free_class(const GateList& list, int wanted) {
    for (int distance = 0; distance < list.classes; ++distance) {
        for (const int other : {wanted - distance, wanted + distance}) {
            if (other >= 0 && other < list.classes && (list.scheduled >> other & 1U) == 0) {
                return other;
            }
        }
    }
    return wanted;
}

}  // namespace

EgressPort::EgressPort(const Traffic& traffic, LinkId link, std::span<const Use> uses,
                       const GateOptions& options)
    : traffic_(traffic),
      uses_(uses),
      options_(options),
      has_profile_(traffic.profile_of_port(link) != nullptr),
      limits_(traffic.network().links()[link], traffic.profile_of_port(link), options,
              largest_frame_of(traffic, uses)),
      blank_{.link = link, .classes = traffic.classes(link), .max_entries = limits_.max_entries} {
    assign_classes();
    if (limits_.min_interval > std::min(limits_.max_cycle, limits_.max_interval / 2)) {
        throw InputError(
            fmt::format("intervals of at least {} ns in steps of {} ns are too long for its device; lower "
                        "--min-interval or --gate-clock, or check the link's rate",
                        limits_.min_interval, limits_.step));
    }
    if (!is_gated()) {
        return;
    }
    if (blank_.classes == 1) {
        throw InputError(
            "it has one queue, so scheduled frames cannot have a class of their own; only --all-open fits "
            "it");
    }
    for (const Use& use : uses) {
        own_cycle_ = std::lcm(own_cycle_, traffic.repeat(use.stream));
        periods_.insert(traffic.period(use.stream));
    }
    if (!has_profile_ && own_cycle_ % limits_.step != 0) {
        throw InputError(
            fmt::format("its cycle of {} ns is no multiple of the gate clock of {} ns, and a "
                        "rounded cycle would drift against the talkers",
                        own_cycle_, limits_.step));
    }
}

/// A priority has the class that its streams want. If the port lacks one of those, the priorities take its
/// highest classes in their order instead, and the lowest share class 1. Any other avoids the scheduled
/// classes.
void EgressPort::assign_classes() {
    constexpr int unused = -1;
    std::array<int, 8>& class_of = blank_.class_of;
    class_of.fill(unused);
    for (const Use& use : uses_) {
        int& own = class_of.at(traffic_.priority(use.stream));
        own = std::max(own, traffic_.wanted_class(use.stream, blank_.classes));
    }
    const bool lacks_a_class = std::ranges::max(class_of) >= blank_.classes;
    int highest_left = blank_.classes - 1;
    for (int priority = 7; priority >= 0; --priority) {
        int& own = class_of.at(priority);
        if (own == unused) {
            continue;
        }
        if (lacks_a_class) {
            own = highest_left;
            highest_left = std::max(highest_left - 1, std::min(highest_left, 1));
        }
        blank_.scheduled |= static_cast<std::uint8_t>(1U << own);
    }
    for (int priority = 0; priority < 8; ++priority) {
        if (class_of.at(priority) == unused) {
            class_of.at(priority) = nearest_free_class(blank_, std::min(priority, blank_.classes - 1));
        }
    }
}

std::optional<Windows> EgressPort::windows_on(Ticks cycle, std::int64_t most) const {
    return windows_on(cycle, most, true);
}

std::optional<Windows> EgressPort::windows_on(Ticks cycle, std::int64_t most, bool has_margins) const {
    const auto distance_of = [&](const Use& use) { return std::gcd(traffic_.repeat(use.stream), cycle); };
    Wide count = 0;
    for (const Use& use : uses_) {
        count += Wide{cycle / distance_of(use)} * traffic_.schedule().times(use.stream).size();
    }
    if (count > most) {
        return std::nullopt;
    }
    // A hop has the clock error behind its frame already.
    const Ticks early = has_margins ? options_.guard_band + traffic_.problem().rules().clock_error : 0;
    const Ticks step = has_margins ? limits_.step : 1;
    Windows windows{cycle, {}};
    windows.open.reserve(static_cast<std::size_t>(count) + uses_.size());
    for (const Use& use : uses_) {
        const Hop hop = traffic_.route(use.stream)[use.hop];
        Ticks length = early + traffic_.burst_time(use.stream, hop);
        if (has_margins) {  // The last frame must have started before a fixed guard band does.
            length += options_.slack +
                      std::max<Ticks>(limits_.fixed_guard_band - traffic_.wire_time(use.stream, hop), 0);
        }
        const auto gate = static_cast<std::uint8_t>(1U << blank_.class_of.at(traffic_.priority(use.stream)));
        const Ticks distance = distance_of(use);
        for (const Ticks time : traffic_.schedule().times(use.stream)) {
            for (Ticks begin = floor_mod(time + hop.start - early, distance); begin < cycle;
                 begin += distance) {
                windows.add({begin - begin % step, round_up(begin + length, step), gate});
            }
        }
    }
    windows.join();
    return windows;
}

/// The end of the longest gap. Where the margins leave none, that of the longest gap between the frames.
Ticks EgressPort::best_start(const Windows& windows) const {
    Range gap = windows.longest_gap();
    if (gap.length() == 0 && windows.open.size() > 1) {
        return windows.open[1].begin;  // One class ends here and another begins.
    }
    if (gap.length() == 0) {
        if (const std::optional<Windows> frames = windows_on(windows.cycle, limits::gate_windows, false)) {
            gap = frames->longest_gap();
        }
    }
    return (gap.end - gap.end % limits_.step) % windows.cycle;
}

/// Closes gaps until the layout has at most so many entries. Says whether it then fits.
bool EgressPort::cut(Layout& layout, std::size_t most_entries) const {
    // A long interval takes several entries or commands, so fewer intervals may have to do.
    for (std::size_t most = most_entries; most > 0; most = layout.windows.intervals().size() - 1) {
        layout.has_lost_gaps |= layout.windows.keep_max_entries(most, limits_.usable_gap);
        if (entries_of(layout) <= most_entries && limits_.has_commands_for(layout.windows.intervals())) {
            layout.share = layout.windows.share(limits_.usable_gap);
            return true;
        }
    }
    return false;
}

/// Within the port's own limits.
std::optional<Layout> EgressPort::lay_out(Ticks cycle, bool may_shorten) const {
    const bool is_own = periods_.contains(cycle) || cycle == own_cycle_;
    std::optional<Windows> windows =
        windows_on(cycle, may_shorten && is_own && cycle <= limits_.max_cycle ? limits::gate_windows
                                                                              : most_folded_windows());
    if (!windows) {
        return std::nullopt;
    }
    if (may_shorten) {
        windows->shorten_cycle();
    }
    const Ticks start = starts_with_window() ? best_start(*windows) : 0;
    if (start != 0) {
        windows->rotate(start);
    }
    windows->keep_min_interval(limits_.min_interval);
    const Share unlimited = windows->share(limits_.usable_gap);
    Layout layout{.windows = *std::move(windows), .start = start, .unlimited_share = unlimited};
    if (layout.windows.cycle > limits_.max_cycle || !cut(layout, limits_.max_entries.value_or(SIZE_MAX))) {
        return std::nullopt;
    }
    return layout;
}

std::optional<Layout> EgressPort::layout_on(Ticks cycle, bool may_shorten, std::size_t most_entries) const {
    if (!has_profile_) {
        return lay_out(cycle, may_shorten);
    }
    const auto [known, is_new] = laid_out_.try_emplace({cycle, may_shorten});
    if (is_new) {
        known->second = lay_out(cycle, may_shorten);
    }
    std::optional<Layout> layout = known->second;
    return layout && cut(*layout, most_entries) ? layout : std::nullopt;
}

/// On a cycle with far more windows than this, a list loses nearly all its gaps.
std::int64_t EgressPort::most_folded_windows() const {
    constexpr std::int64_t plenty = 1 << 14;
    std::int64_t rows = 0;
    for (const Use& use : uses_) {
        rows += std::ssize(traffic_.schedule().times(use.stream));
    }
    return std::min(plenty + 8 * rows, limits::gate_windows);
}

std::optional<Layout> EgressPort::layout_on(Ticks cycle, std::size_t most_entries) const {
    return cycle < limits_.min_interval ? std::nullopt : layout_on(cycle, false, most_entries);
}

Range EgressPort::useful_cycles() const {
    return {2 * limits_.min_interval, std::min(limits_.max_cycle, limits::hyperperiod) + 1};
}

/// Closing gaps on the full cycle can cost other traffic nearly all its time, as with 1 ms beside 64 ms.
std::optional<Layout> EgressPort::best_layout(std::size_t most_entries) const {
    const Ticks full = saturated_lcm(own_cycle_, limits_.step);
    if (full > limits::hyperperiod) {
        return std::nullopt;
    }
    std::optional<Layout> best = layout_on(full, true, most_entries);
    if ((best && !best->has_lost_gaps) || !limits_.max_entries) {
        return best;
    }
    // Folding a cycle onto one of its divisors only adds windows, so each layout bounds those of its
    // divisors.
    std::vector<std::pair<Ticks, Share>> bounds;
    for (const Ticks cycle : cycles_to_try(full, periods_, limits_.step, useful_cycles())) {
        const auto rules_it_out = [&](const auto& bound) {
            return best && bound.first % cycle == 0 && !(best->share < bound.second);
        };
        const bool is_offered = has_profile_ || periods_.contains(cycle);
        if (cycle == full || !is_offered || std::ranges::any_of(bounds, rules_it_out)) {
            continue;
        }
        std::optional<Layout> layout = layout_on(cycle, true, most_entries);
        if (!layout) {
            continue;
        }
        bounds.emplace_back(cycle, layout->unlimited_share);
        if (!best || best->share < layout->share) {
            best = std::move(layout);
        }
    }
    return best;
}

Ticks EgressPort::constant_cycle() const {
    constexpr Ticks millisecond = 1'000'000;
    constexpr Ticks second = 1000 * millisecond;
    const Ticks ten_frames = std::min(10 * limits_.usable_gap, second);
    return std::min(round_up(round_up(std::max(ten_frames, limits_.min_interval), millisecond), limits_.step),
                    limits_.max_interval);
}

Layout EgressPort::constant_layout(Ticks cycle) const {
    const auto all = static_cast<std::uint8_t>((1U << blank_.classes) - 1);
    return {.windows = {cycle, {{0, cycle, is_gated() ? blank_.scheduled : all}}}};
}

std::size_t EgressPort::entries_of(const Layout& layout) const {
    std::size_t entries = 0;
    for (const Ticks interval : layout.windows.intervals()) {
        entries += limits_.entries_for(interval);
    }
    return entries;
}

GateList EgressPort::list_of(const Layout& layout) const {
    GateList list = blank_;
    list.cycle = layout.windows.cycle;
    list.start = layout.start;
    const auto hold = [&](std::uint8_t gates, Ticks time) {
        for (auto parts = static_cast<Ticks>(limits_.entries_for(time)); parts > 0; --parts) {
            list.entries.push_back({gates, parts == 1 ? time : time / limits_.step / parts * limits_.step});
            time -= list.entries.back().interval;
        }
    };
    const auto others = static_cast<std::uint8_t>(((1U << list.classes) - 1) ^ list.scheduled);
    Ticks reached = 0;
    for (const Window& window : layout.windows.open) {
        hold(others, window.begin - reached);
        hold(window.classes, window.end - window.begin);
        reached = window.end;
    }
    hold(others, list.cycle - reached);
    return list;
}

}  // namespace nowait
