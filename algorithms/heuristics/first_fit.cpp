#include "algorithms/heuristics/first_fit.hpp"

#include <algorithm>

#include "algorithms/heuristics/common.hpp"

namespace nowait {
namespace {

/// Each frame of the cycle at its earliest time within the jitter bound, the first from `from` on. On
/// failure the result is shorter than the cycle needs.
std::vector<Ticks> earliest_frames(Timetable& timetable, const Instance& instance, StreamId s, Ticks cycle,
                                   Ticks from) {
    const Footprint footprint = instance.footprint(s);
    const Ticks length = footprint.longest_hop();
    Range allowed = instance.offsets(s);
    std::vector<Ticks> times;
    for (Ticks nominal = 0; nominal < cycle; nominal += instance.period(s)) {
        Range range{nominal + allowed.begin, nominal + allowed.end};
        // The stream's own frames are not in the timetable yet, so they are kept apart here.
        range.begin = std::max(range.begin, times.empty() ? from : times.back() + length);
        range.end = times.empty() ? range.end : std::min(range.end, times.front() + cycle - length + 1);
        const auto time = timetable.earliest(footprint, cycle, range);
        if (!time) {
            break;
        }
        times.push_back(*time);
        allowed = {std::max(allowed.begin, *time - nominal - instance.jitter(s)),
                   std::min(allowed.end, *time - nominal + instance.jitter(s) + 1)};
    }
    return times;
}

/// The times of all frames in the cycle, or none.
std::vector<Ticks> free_frames(Timetable& timetable, const Instance& instance, StreamId s, Ticks cycle) {
    constexpr int most_tries = 16;
    Ticks from = instance.offsets(s).begin;
    for (int tries = 0; tries < most_tries; ++tries) {
        std::vector<Ticks> times = earliest_frames(timetable, instance, s, cycle, from);
        if (static_cast<Ticks>(times.size()) == cycle / instance.period(s)) {
            return times;
        }
        // Under a narrow bound, a later first frame opens other times to the rest.
        if (times.empty() || instance.jitter(s) >= instance.offsets(s).length() - 1) {
            break;
        }
        from = times.front() + instance.jitter(s);
    }
    return {};
}

}  // namespace

void fit_whole_streams(Draft& draft, std::span<const OrderedStream> order) {
    const Instance& instance = draft.instance();
    // A time that was taken stays taken, so a stream that is like the one before it goes on from that one.
    std::optional<Ticks> last;
    for (std::size_t i = 0; i < order.size(); ++i) {
        draft.budget().spend(1);
        const auto& [s, origin] = order[i];
        const Ticks period = instance.period(s);
        const bool is_like_the_last =
            i > 0 && instance.profile_number(order[i - 1].stream) == instance.profile_number(s);
        const std::optional<Ticks> from = is_like_the_last ? last : origin;
        const bool keeps_the_tick = instance.rules().tick == 1 || period % instance.rules().tick == 0;
        last = from && keeps_the_tick ? draft.first_free({s}, {*from, *from + period}) : std::nullopt;
        if (last) {
            draft.place({s}, *last);
        }
    }
}

void fit_single_frames(Draft& draft) {
    const Instance& instance = draft.instance();
    std::vector<StreamId> streams = draft.wanting();
    std::erase_if(streams, [&](StreamId s) { return instance.jitter(s) == 0; });
    std::int64_t room = most_interval_hops - instance.total_hops();
    if (room < 0 || streams.empty()) {
        return;
    }
    const std::vector<Ticks> cycles = frame_cycles(instance, draft.budget());
    Timetable& timetable = draft.prepare_for(streams);
    for (const auto& [s, origin] : packing_order(instance, streams, draft.budget())) {
        const Ticks frames = cycles[s] / instance.period(s);
        const Ticks cost = saturate(Wide{frames} * std::max(instance.footprint(s).size(), 1U));
        if (frames == 1 || cost > room) {
            continue;
        }
        if (const std::vector<Ticks> times = free_frames(timetable, instance, s, cycles[s]); !times.empty()) {
            draft.place({s}, times);
            room -= cost;
        }
    }
}

}  // namespace nowait
