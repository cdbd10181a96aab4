#include "core/model/margin.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "core/model/buckets.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

Ticks burst_of(const Problem& problem, StreamId s) {
    return problem.is_timed() ? problem.timed().streams[s].burst : 1;
}

/// The frames on one link, and how much more guard they bear.
class LinkFrames {
public:
    LinkFrames(const Instance& routed, const Schedule& schedule) : routed_(routed), schedule_(schedule) {
        streams_on_.assign(routed.link_count(), [&](const auto& emit) {
            for (StreamId s = 0; s < schedule.size(); ++s) {
                const Footprint footprint = routed.footprint(s);
                for (std::uint32_t k = 0; k < footprint.size() && !schedule.times(s).empty(); ++k) {
                    emit(footprint[k].link, Crossing{s, k});
                }
            }
        });
    }

    /// Two rows meet at every shift by the gcd of their cycles, so each pair of cycles is looked at modulo
    /// it.
    std::optional<Ticks> spare_guard(LinkId link) {
        if (is_too_full_for_a_guard(link)) {
            return 0;
        }
        std::map<Ticks, std::vector<Frame>> by_cycle;
        for (const auto& [s, k] : streams_on_[link]) {
            const Hop hop = routed_.footprint(s)[k];
            const std::span<const Ticks> times = schedule_.times(s);
            std::vector<Frame>& frames = by_cycle[routed_.period(s) * std::ssize(times)];
            for (const Ticks time : times) {
                frames.push_back({time + hop.start, hop.length, burst_of(routed_.problem(), s)});
            }
        }
        Ticks least = unbounded;
        for (const auto& [cycle, frames] : by_cycle) {
            for (const auto& [next_cycle, next_frames] : by_cycle) {
                least =
                    std::min(least, spare_guard_between(frames, next_frames, std::gcd(cycle, next_cycle)));
                if (least == 0) {
                    return 0;
                }
            }
        }
        return by_cycle.empty() ? std::nullopt : std::optional(least);
    }

private:
    struct Crossing {
        StreamId stream;
        std::uint32_t hop;
    };

    struct Frame {
        Ticks start;
        Ticks length;
        Ticks burst;
    };

    /// Is there no idle tick to put behind each frame? Such a link needs no sorting.
    [[nodiscard]] bool is_too_full_for_a_guard(LinkId link) const {
        Wide needed = 0;
        for (const auto& [s, k] : streams_on_[link]) {
            needed += Wide{routed_.hyperperiod() / routed_.period(s)} * (routed_.footprint(s)[k].length + 1);
        }
        return needed > routed_.hyperperiod();
    }

    Ticks spare_guard_between(std::span<const Frame> frames, std::span<const Frame> next_frames, Ticks step) {
        starts_.clear();
        for (const Frame& next : next_frames) {
            starts_.push_back(floor_mod(next.start, step));
        }
        std::ranges::sort(starts_);
        starts_.push_back(starts_.front() + step);
        Ticks least = unbounded;
        for (const Frame& frame : frames) {
            const Ticks end = floor_mod(frame.start + frame.length, step);
            least = std::min(least, (*std::ranges::lower_bound(starts_, end) - end) / frame.burst);
        }
        return least;
    }

    const Instance& routed_;
    const Schedule& schedule_;
    Buckets<Crossing> streams_on_;
    /// Scratch memory.
    std::vector<Ticks> starts_;
};

/// By how much the stream's latency could grow before a frame is late.
Ticks spare_latency(const Instance& routed, StreamId s, std::span<const Ticks> times) {
    const TimedStream& stream = routed.problem().timed().streams[s];
    const Ticks due = std::min(stream.bounds ? stream.bounds->due : unbounded,
                               routed.rules().within_period ? stream.period : unbounded);
    const Ticks last_offset = offset_range(times, stream.period).end - 1;
    return std::min(stream.deadline, due == unbounded ? due : due - last_offset) - routed.latency(s);
}

}  // namespace

std::vector<std::optional<Ticks>> link_margins(const Instance& routed, const Schedule& schedule) {
    LinkFrames frames(routed, schedule);
    std::vector<std::optional<Ticks>> margins(routed.link_count());
    for (LinkId link = 0; link < routed.link_count(); ++link) {
        if (const std::optional<Ticks> spare = frames.spare_guard(link)) {
            margins[link] = routed.rules().guard + *spare;
        }
    }
    return margins;
}

Ticks margin_of(const Instance& routed, const Schedule& schedule) {
    const Ticks guard = routed.rules().guard;
    Ticks spare = std::max<Ticks>(std::min(routed.hyperperiod() - 1, limits::delay) - guard, 0);
    for (StreamId s = 0; s < schedule.size(); ++s) {
        if (const Ticks burst = burst_of(routed.problem(), s); burst > 1 && !schedule.times(s).empty()) {
            spare = std::min(spare, spare_latency(routed, s, schedule.times(s)) / (burst - 1));
        }
    }
    LinkFrames frames(routed, schedule);
    for (LinkId link = 0; link < routed.link_count() && spare > 0; ++link) {
        spare = std::min(spare, frames.spare_guard(link).value_or(spare));
    }
    return guard + spare;
}

}  // namespace nowait
