#include "core/devices/closest_frames.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace nowait {
namespace {

/// A frame or burst on one link, without the separation behind it.
struct TalkersFrame {
    Ticks start = 0;
    Ticks length = 0;
    StreamId stream = 0;
    NodeId talker = 0;
};

/// Lowers `closest` to the least time from one of `firsts` to the next of `seconds` from another talker. Over
/// all their repetitions, two starts lie apart by every number that is right modulo `modulus`.
void find_closer(std::span<const TalkersFrame> firsts, std::vector<TalkersFrame> seconds, Ticks modulus,
                 CloseFrames& closest) {
    for (TalkersFrame& second : seconds) {
        second.start = floor_mod(second.start, modulus);
    }
    std::ranges::stable_sort(seconds, {}, &TalkersFrame::start);
    // Round the circle, the next frame whose talker is another than its own. Two rounds reach them all.
    const std::size_t count = seconds.size();
    std::vector<std::size_t> next_other(count, count);
    for (std::size_t turn = 2 * count; turn-- > 0;) {
        const std::size_t next = (turn + 1) % count;
        next_other[turn % count] =
            seconds[next].talker != seconds[turn % count].talker ? next : next_other[next];
    }
    for (const TalkersFrame& first : firsts) {
        const Ticks end = floor_mod(first.start + first.length, modulus);
        std::size_t next =
            (std::ranges::lower_bound(seconds, end, {}, &TalkersFrame::start) - seconds.begin()) % count;
        if (seconds[next].talker == first.talker) {
            next = next_other[next];
        }
        if (next < count && floor_mod(seconds[next].start - end, modulus) < closest.idle) {
            closest = {closest.link, first.stream, seconds[next].stream,
                       floor_mod(seconds[next].start - end, modulus)};
        }
    }
}

}  // namespace

std::vector<CloseFrames> closest_frames(const Traffic& traffic, Ticks bound) {
    const Buckets<Use> uses = traffic.uses_by_link();
    const Ticks separation = traffic.problem().rules().separation();
    std::vector<CloseFrames> found;
    for (LinkId link = 0; link < traffic.network().links().size(); ++link) {
        std::map<Ticks, std::vector<TalkersFrame>> by_repeat;
        for (const auto& [s, k] : uses[link]) {
            const Hop hop = traffic.route(s)[k];
            for (const Ticks time : traffic.schedule().times(s)) {
                by_repeat[traffic.repeat(s)].push_back(
                    {time + hop.start, hop.length - separation, s, traffic.talker(s)});
            }
        }
        CloseFrames closest{.link = link, .idle = bound};
        for (const auto& [repeat, firsts] : by_repeat) {
            for (const auto& [other_repeat, seconds] : by_repeat) {
                if (closest.idle > separation) {
                    find_closer(firsts, seconds, std::gcd(repeat, other_repeat), closest);
                }
            }
        }
        if (closest.idle < bound) {
            found.push_back(closest);
        }
    }
    return found;
}

}  // namespace nowait
