#include "core/verify/tests/oracles.hpp"

#include <algorithm>
#include <numeric>

namespace nowait {
namespace {

Ticks hyperperiod_of(const std::vector<SlotStream>& streams) {
    return std::accumulate(streams.begin(), streams.end(), Ticks{1},
                           [](Ticks h, const SlotStream& s) { return std::lcm(h, s.period); });
}

Ticks highest_switch(const std::vector<SlotStream>& streams) {
    return std::accumulate(streams.begin(), streams.end(), 0U, [](std::uint32_t n, const SlotStream& s) {
        return std::max({n, s.src, s.dst});
    });
}

Ticks window_start(const SlotStream& stream, Ticks switches) {
    return stream.src <= stream.dst ? stream.src - 1 : switches - stream.src;
}

/// How many frames hold each port in each slot.
class Ports {
public:
    explicit Ports(const std::vector<SlotStream>& streams)
        : hyperperiod_(hyperperiod_of(streams)), holders_(2 * (highest_switch(streams) + 1) * hyperperiod_) {}

    /// Adds a frame or, with -1, removes it. False if a port on its way then holds two.
    bool add(const SlotStream& stream, Ticks time, int count) {
        bool is_alone = true;
        const bool rightward = stream.src < stream.dst;
        for (Ticks at = stream.src; at != stream.dst; at += rightward ? 1 : -1, ++time) {
            is_alone &=
                (holders_[(2 * at + (rightward ? 1 : 0)) * hyperperiod_ + floor_mod(time, hyperperiod_)] +=
                 count) <= 1;
        }
        return is_alone;
    }

private:
    Ticks hyperperiod_;
    std::vector<int> holders_;
};

struct Enumeration {
    std::vector<SlotStream> streams;
    Ticks hyperperiod;
    Ticks switches;
    Ports ports;
    std::int64_t budget;

    /// `seen` spans the offsets of the stream's earlier frames.
    bool extend(std::size_t s, Ticks frame, std::pair<Ticks, Ticks> seen) {
        if (s == streams.size()) {
            return true;
        }
        const SlotStream& stream = streams[s];
        if (frame * stream.period == hyperperiod || stream.src == stream.dst) {
            return extend(s + 1, 0, {});
        }
        for (Ticks offset = 0; offset < stream.period && --budget > 0; ++offset) {
            const std::pair span(frame == 0 ? offset : std::min(seen.first, offset),
                                 frame == 0 ? offset : std::max(seen.second, offset));
            const Ticks time = frame * stream.period + window_start(stream, switches) + offset;
            const bool found = ports.add(stream, time, 1) && span.second - span.first <= stream.jitter &&
                               extend(s, frame + 1, span);
            ports.add(stream, time, -1);
            if (found) {
                return true;
            }
        }
        return false;
    }
};

/// `time - frame * period` for every frame of the hyperperiod; none if the rows do not repeat within it
/// or exceed the jitter bound.
std::vector<Ticks> offsets_of(const std::vector<Ticks>& rows, Ticks period, Ticks hyperperiod, Ticks jitter) {
    const auto count = static_cast<Ticks>(rows.size());
    if (count == 0 || hyperperiod % (count * period) != 0) {
        return {};
    }
    std::vector<Ticks> offsets;
    for (Ticks frame = 0; frame < hyperperiod / period; ++frame) {
        offsets.push_back(rows[frame % count] - frame % count * period);
    }
    return std::ranges::max(offsets) - std::ranges::min(offsets) <= std::min(jitter, period - 1)
               ? offsets
               : std::vector<Ticks>();
}

}  // namespace

std::optional<bool> feasible_by_enumeration(const std::vector<SlotStream>& streams, bool strict,
                                            std::int64_t budget) {
    Enumeration search{streams, hyperperiod_of(streams), highest_switch(streams), Ports(streams), budget};
    for (SlotStream& stream : search.streams) {
        stream.jitter = strict ? 0 : stream.jitter;
    }
    std::ranges::stable_sort(search.streams, {}, &SlotStream::period);
    const bool found = search.extend(0, 0, {});
    return found || search.budget > 0 ? std::optional(found) : std::nullopt;
}

bool valid_by_replay(const std::vector<SlotStream>& streams, const std::vector<std::vector<Ticks>>& times) {
    Ports ports(streams);
    const Ticks hyperperiod = hyperperiod_of(streams);
    const Ticks switches = highest_switch(streams);
    bool valid = true;
    for (std::size_t s = 0; s < streams.size(); ++s) {
        const SlotStream& stream = streams[s];
        Ticks nominal = 0;
        for (const Ticks offset : offsets_of(times[s], stream.period, hyperperiod, stream.jitter)) {
            const Ticks late = offset - window_start(stream, switches);
            valid &= ports.add(stream, nominal + offset, 1) && late >= 0 && late < stream.period;
            nominal += stream.period;
        }
        valid &= nominal == hyperperiod;
    }
    return valid;
}

}  // namespace nowait
