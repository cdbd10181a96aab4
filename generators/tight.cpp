#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "core/model/error.hpp"
#include "core/model/random.hpp"
#include "generators/request.hpp"

namespace nowait {
namespace {

/// Fills one direction with an exact number of streams. A sweep along the chain ends a few streams at each
/// switch and starts others, of other periods, in the slots set free. It stays below the quota; the rest is
/// made up by cutting streams in two, which changes no load.
class Filling {
public:
    Filling(const std::vector<Ticks>& periods, std::uint32_t switches, std::size_t quota, Random& random)
        : periods_(periods), switches_(switches), quota_(quota), random_(random) {}

    std::vector<SlotStream> run(Ticks slots) && {
        // With few streams to spend, short periods must be favoured.
        for (int favour = 1; !start_streams(1, slots, favour); favour *= 2) {
            if (favour > 1000) {
                throw InputError(
                    "too few streams to fill every port in both directions; ask for more, or for shorter "
                    "periods");
            }
        }
        std::size_t credit = 0;
        for (std::uint32_t at = 2; at < switches_; ++at) {
            const std::size_t left = quota_ - streams_.size();
            credit += left * 256 / (switches_ - at);
            const std::size_t ending = std::min(credit / 256 * 7 / 8, open_.size());
            if (ending >= std::min<std::size_t>(3, open_.size())) {
                credit = 0;
                replace_streams(at, ending);
            }
        }
        cut_paths();
        split_periods();
        if (streams_.size() != quota_) {
            throw InputError(
                "too many streams for this load; ask for fewer, or for longer periods or more switches");
        }
        return std::move(streams_);
    }

private:
    [[nodiscard]] Ticks weight(Ticks period) const { return periods_.back() / period; }

    /// Starts streams that take exactly `slots`. Does nothing, and returns false, if that exceeds the quota.
    bool start_streams(std::uint32_t at, Ticks slots, int favour) {
        const std::size_t before = streams_.size();
        for (std::size_t shortest = 0; slots > 0; slots -= weight(streams_.back().period)) {
            if (streams_.size() == quota_) {
                streams_.resize(before);
                return false;
            }
            while (weight(periods_[shortest]) > slots) {
                ++shortest;
            }
            std::size_t choice = periods_.size();
            for (int draw = 0; draw < favour && choice != shortest; ++draw) {
                choice = std::min(choice, shortest + random_.below(periods_.size() - shortest));
            }
            streams_.push_back({at, switches_, periods_[choice]});
        }
        for (std::size_t s = before; s < streams_.size(); ++s) {
            open_.push_back(s);
        }
        return true;
    }

    void replace_streams(std::uint32_t at, std::size_t count) {
        std::vector<std::size_t> ended;
        Ticks freed = 0;
        while (ended.size() < count) {
            std::swap(open_[random_.below(open_.size())], open_.back());
            ended.push_back(open_.back());
            freed += weight(streams_[open_.back()].period);
            open_.pop_back();
        }
        if (!start_streams(at, freed, 1)) {
            open_.insert(open_.end(), ended.begin(), ended.end());
            return;
        }
        for (const std::size_t s : ended) {
            streams_[s].dst = at;
        }
    }

    void cut_paths() {
        for (std::size_t s = 0; s < streams_.size() && streams_.size() < quota_;) {
            const SlotStream whole = streams_[s];
            if (whole.dst - whole.src == 1) {
                ++s;
                continue;
            }
            streams_[s].dst = whole.src + 1 + random_.below(whole.dst - whole.src - 1);
            streams_.push_back({streams_[s].dst, whole.dst, whole.period});
            std::swap(streams_[s], streams_[s + random_.below(streams_.size() - s)]);
        }
    }

    /// One stream becomes r streams of r times its period.
    void split_periods() {
        for (std::size_t s = 0; s < streams_.size() && streams_.size() < quota_;) {
            const Ticks own = streams_[s].period;
            const auto longer =
                std::ranges::find_if(periods_, [&](Ticks other) { return other > own && other % own == 0; });
            const std::size_t added = longer == periods_.end()
                                          ? quota_
                                          : static_cast<std::size_t>(*longer / streams_[s].period - 1);
            if (added > quota_ - streams_.size()) {
                ++s;
                continue;
            }
            streams_[s].period = *longer;
            streams_.insert(streams_.end(), added, SlotStream(streams_[s]));
            std::swap(streams_[s], streams_[s + random_.below(streams_.size() - s)]);
        }
    }

    const std::vector<Ticks>& periods_;
    std::uint32_t switches_;
    std::size_t quota_;
    Random& random_;
    std::vector<SlotStream> streams_;
    /// The streams that reach the switch in hand.
    std::vector<std::size_t> open_;
};

/// Seven powers of two. With the shortest at p, about 3.5 p streams fill a port, and those should be a
/// third of the streams of a direction.
std::vector<Ticks> fitting_periods(const Request& request, std::int64_t load) {
    const std::int64_t per_port = request.streams / 2 / std::min<std::int64_t>(3, request.switches - 1);
    const auto shortest =
        static_cast<Ticks>(std::bit_floor(static_cast<std::uint64_t>(per_port * full_load * 2 / (7 * load))));
    return doubling_periods(std::max<Ticks>(shortest, load % (full_load / 4) == 0 ? 1 : 2), 7);
}

}  // namespace

SlotProblem generate_tight(const Request& request) {
    check_request(request);
    const std::int64_t load = request.load.value_or(full_load);
    std::vector<Ticks> periods = request.periods.empty() ? fitting_periods(request, load) : request.periods;
    const Ticks hyperperiod = hyperperiod_of(periods);
    std::ranges::sort(periods);
    if (hyperperiod != periods.back()) {
        throw InputError(
            fmt::format("tight needs harmonic periods, or at least ones that all divide the longest; add {}",
                        hyperperiod));
    }
    const Ticks slots = slots_for_load(load, hyperperiod);
    check_load_is_met(load, slots, hyperperiod);

    Random random(request.seed);
    const std::size_t leftward = request.streams / 2;
    std::vector<SlotStream> streams =
        Filling(periods, request.switches, request.streams - leftward, random).run(slots);
    for (const SlotStream& stream : Filling(periods, request.switches, leftward, random).run(slots)) {
        streams.push_back(
            {request.switches + 1 - stream.src, request.switches + 1 - stream.dst, stream.period});
    }
    random.shuffle(streams);
    return numbered(std::move(streams));
}

}  // namespace nowait
