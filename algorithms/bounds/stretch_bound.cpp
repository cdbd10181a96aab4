#include "algorithms/bounds/stretch_bound.hpp"

#include <algorithm>
#include <queue>

#include "core/model/buckets.hpp"
#include "core/model/invariant.hpp"

namespace nowait {
namespace {

/// A frame that must hold the link for `length` ticks somewhere within `span`.
struct ConfinedFrame {
    Range span;
    Ticks length = 0;
    StreamId stream = 0;
};

/// A window that is longer was only cut short by the instance, and confines nothing.
bool is_confined(const Instance& instance, StreamId s) {
    const Ticks length = instance.window(s).length();
    return length > 0 && length < instance.period(s) + instance.jitter(s);
}

/// The repetitions of each stream's `first` frame from time 0 on, in the order of their spans' beginnings.
std::vector<ConfinedFrame> unrolled(const Instance& instance, std::span<const ConfinedFrame> first,
                                    const Budget& budget) {
    constexpr double most_frames = 100'000;
    Ticks cycle = 1;
    double frames_per_tick = 0;
    for (const ConfinedFrame& frame : first) {
        cycle = saturated_lcm(cycle, instance.period(frame.stream));
        frames_per_tick += 1 / static_cast<double>(instance.period(frame.stream));
    }
    const auto horizon =
        static_cast<Ticks>(std::min(2 * static_cast<double>(cycle), most_frames / frames_per_tick));
    std::vector<ConfinedFrame> frames;
    for (ConfinedFrame frame : first) {
        const Ticks period = instance.period(frame.stream);
        const Ticks width = frame.span.length();
        for (Ticks begin = floor_mod(frame.span.begin, period); begin < horizon; begin += period) {
            frame.span = {begin, begin + width};
            frames.push_back(frame);
        }
    }
    std::ranges::sort(frames, budgeted(budget, std::less<>()),
                      [](const ConfinedFrame& frame) { return frame.span.begin; });
    return frames;
}

/// The first end of a span that earliest deadline first misses.
std::optional<Ticks> first_missed_deadline(std::span<const ConfinedFrame> frames) {
    using Pending = std::pair<Ticks, Ticks>;  // The deadline, and the ticks that are left to send.
    std::priority_queue<Pending, std::vector<Pending>, std::greater<>> pending;
    Ticks now = 0;
    for (auto next = frames.begin(); next != frames.end() || !pending.empty();) {
        now = pending.empty() ? std::max(now, next->span.begin) : now;
        for (; next != frames.end() && next->span.begin <= now; ++next) {
            pending.emplace(next->span.end, next->length);
        }
        const auto [deadline, left] = pending.top();
        pending.pop();
        if (now + left > deadline) {
            return deadline;
        }
        const Ticks sent = next == frames.end() ? left : std::min(left, next->span.begin - now);
        now += sent;
        if (sent < left) {
            pending.emplace(deadline, left - sent);
        }
    }
    return std::nullopt;
}

/// The shortest overfull stretch that ends at a missed deadline.
OverfullStretch overfull_stretch(LinkId link, std::span<const ConfinedFrame> frames, Ticks end) {
    OverfullStretch found{link, {end, end}};
    for (std::size_t index = frames.size(); index-- > 0;) {
        const ConfinedFrame& frame = frames[index];
        if (found.demand > found.stretch.length() && frame.span.begin < found.stretch.begin) {
            break;
        }
        if (frame.span.end <= end) {
            found.stretch.begin = frame.span.begin;
            found.demand = saturate(Wide{found.demand} + frame.length);
            found.streams.push_back(frame.stream);
        }
    }
    invariant(found.demand > found.stretch.length(), "a missed deadline ends an overfull stretch");
    std::ranges::sort(found.streams);
    found.streams.erase(std::unique(found.streams.begin(), found.streams.end()), found.streams.end());
    return found;
}

/// One for each link that has any, up to `most`.
std::vector<OverfullStretch> overfull_stretches(const Instance& instance, std::size_t most,
                                                const Budget& budget) {
    std::vector<OverfullStretch> stretches;
    if (instance.is_chain()) {
        return stretches;
    }
    Buckets<ConfinedFrame> on_link;
    on_link.assign(instance.link_count(), [&](const auto& emit) {
        for (StreamId s = 0; s < instance.size(); ++s) {
            const Footprint footprint = instance.footprint(s);
            const Range window = instance.window(s);
            for (std::uint32_t k = 0; k < footprint.size() && is_confined(instance, s); ++k) {
                budget.spend(1);
                const Hop hop = footprint[k];
                emit(hop.link,
                     ConfinedFrame{
                         {window.begin + hop.start, window.end - 1 + hop.start + hop.length}, hop.length, s});
            }
        }
    });
    for (LinkId link = 0; link < instance.link_count() && stretches.size() < most; ++link) {
        if (on_link[link].size() > 1) {
            const std::vector<ConfinedFrame> frames = unrolled(instance, on_link[link], budget);
            if (const std::optional<Ticks> missed = first_missed_deadline(frames)) {
                stretches.push_back(overfull_stretch(link, frames, *missed));
            }
        }
    }
    return stretches;
}

}  // namespace

std::optional<OverfullStretch> find_overfull_stretch(const Instance& instance, const Budget& budget) {
    std::vector<OverfullStretch> stretches = overfull_stretches(instance, 1, budget);
    return stretches.empty() ? std::nullopt : std::optional(std::move(stretches.front()));
}

std::vector<OverfullStretch> find_overfull_stretches(const Instance& instance, const Budget& budget) {
    return overfull_stretches(instance, instance.link_count(), budget);
}

}  // namespace nowait
