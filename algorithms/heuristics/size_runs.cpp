#include "algorithms/heuristics/size_runs.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <tuple>

#include "core/model/random.hpp"

namespace nowait {
namespace {

struct SizedStream {
    Ticks period;
    /// Falls with the size, and is random within one size, since a file may be sorted by talker.
    std::uint64_t rank;
    StreamId stream;
    /// In proportion to the link time of one of its frames.
    float work;
    std::uint32_t zones_per_block;

    /// Short zones come first, and then short periods.
    [[nodiscard]] std::pair<std::uint32_t, Ticks> layer() const { return {~zones_per_block, period}; }
};

/// May it take at least three quarters of all offsets?
bool is_unconfined(const Instance& instance, StreamId s) {
    return instance.offsets(s).length() >= instance.period(s) - instance.period(s) / 4;
}

/// Into how many zones the gcd of the periods must be cut, so that the stream's window holds a whole one and
/// seldom only one. Nothing if such zones would be too short to fill.
std::optional<std::uint32_t> zones_per_block(const Instance& instance, StreamId s, Ticks block,
                                             Ticks mean_latency) {
    constexpr Ticks least_latencies_per_zone = 2;
    constexpr std::uint32_t most_zones = 1024;
    std::uint32_t zones = 1;
    while (!is_unconfined(instance, s) && block / zones > instance.offsets(s).length() / 2) {
        zones *= 2;
        if (zones > most_zones || block / zones < least_latencies_per_zone * mean_latency) {
            return std::nullopt;
        }
    }
    return zones;
}

/// Deals the streams of one layer, largest first, to its runs.
class RunDealer {
public:
    /// `depths` has the work that earlier layers have put into each zone of a block, on average over the
    /// blocks.
    RunDealer(const Instance& instance, std::span<const SizedStream> streams, Ticks block,
              std::vector<double>& depths)
        : instance_(instance),
          streams_(streams),
          period_(streams.front().period),
          blocks_(period_ / block),
          depths_(depths) {
        const Wide zones = Wide{blocks_} * std::ssize(depths);
        const auto zone_begin = [&](Wide zone) {
            return static_cast<Ticks>(zone * block / std::ssize(depths));
        };
        // With more zones than streams, some get none.
        runs_.resize(static_cast<std::size_t>(std::min<Wide>(zones, std::ssize(streams))));
        for (std::size_t k = 0; k < runs_.size(); ++k) {
            const Wide zone = zones * k / runs_.size();
            runs_[k].zone = {zone_begin(zone), zone_begin(zone + 1)};
            zone_in_block_.push_back(static_cast<std::size_t>(zone % std::ssize(depths)));
            quota_ += loads_.emplace_back(depths[zone_in_block_.back()]);
        }
        last_dealt_.resize(runs_.size());
        for (const SizedStream& entry : streams) {
            quota_ += entry.work;
        }
        quota_ /= static_cast<double>(runs_.size());
    }

    /// Streams with windows choose first. The others then fill up one run after the other.
    std::vector<SizeRun> deal(std::vector<StreamId>& confined) && {
        std::vector<std::optional<std::size_t>> run_of(streams_.size());
        for (std::size_t k = 0; k < streams_.size(); ++k) {
            if (!is_unconfined(instance_, streams_[k].stream) &&
                (run_of[k] = run_in_window(streams_[k].stream))) {
                loads_[*run_of[k]] += streams_[k].work;
                last_dealt_[*run_of[k]] = k + 1;
            }
        }
        std::size_t open = 0;
        double room = quota_ - loads_[0];
        for (std::size_t k = 0; k < streams_.size(); ++k) {
            if (is_unconfined(instance_, streams_[k].stream)) {
                while (room <= 0 && open + 1 < runs_.size()) {
                    room += quota_ - loads_[++open];
                }
                room -= streams_[k].work;
                run_of[k] = open;
            }
            (run_of[k] ? runs_[*run_of[k]].streams : confined).push_back(streams_[k].stream);
            if (run_of[k]) {
                depths_[zone_in_block_[*run_of[k]]] += streams_[k].work / static_cast<double>(blocks_);
            }
        }
        return std::move(runs_);
    }

private:
    /// Of the runs whose zones lie in the stream's window, the one with room that got a stream last, and so
    /// has its size. If none has room, the emptiest.
    [[nodiscard]] std::optional<std::size_t> run_in_window(StreamId s) const {
        constexpr std::size_t most_tried = 64;
        const Range offsets = instance_.offsets(s);
        const Ticks begin = floor_mod(offsets.begin, period_);
        const auto first_from = [&](Ticks time) {
            const Ticks laps = time / period_;
            const auto run = std::ranges::lower_bound(runs_, time - laps * period_, {},
                                                      [](const SizeRun& each) { return each.zone.begin; });
            return static_cast<std::size_t>(laps * std::ssize(runs_) + (run - runs_.begin()));
        };
        const std::size_t first = first_from(begin);
        const std::size_t end =
            first_from(std::max(begin, begin + offsets.length() - runs_[0].zone.length() * 7 / 8));
        const auto merit = [&](std::size_t run) {
            return loads_[run] < quota_ ? static_cast<double>(last_dealt_[run]) : -loads_[run];
        };
        std::optional<std::size_t> best;
        for (std::size_t k = first; k < end; k += 1 + (end - first) / most_tried) {
            if (const std::size_t run = k % runs_.size(); !best || merit(run) >= merit(*best)) {
                best = run;
            }
        }
        return best;
    }

    const Instance& instance_;
    std::span<const SizedStream> streams_;
    Ticks period_;
    Ticks blocks_;
    std::vector<double>& depths_;
    std::vector<SizeRun> runs_;
    std::vector<std::size_t> zone_in_block_;
    /// The work that each run is to get, and per run what it has, and when it last got a stream.
    double quota_ = 0;
    std::vector<double> loads_;
    std::vector<std::size_t> last_dealt_;
};

}  // namespace

SizeRuns cut_into_runs(const Instance& instance, std::span<const StreamId> streams, std::uint64_t seed,
                       const Budget& budget) {
    Ticks block = 0;
    Wide latencies = 0;
    for (const StreamId s : streams) {
        const Ticks period = instance.period(s);
        block = block != 0 && period % block == 0 ? block : std::gcd(block, period);
        latencies += instance.latency(s);
    }
    const auto mean_latency = static_cast<Ticks>(latencies / std::ssize(streams));
    SizeRuns runs;
    Random random(seed);
    std::vector<SizedStream> sized;
    sized.reserve(streams.size());
    for (const StreamId s : streams) {
        budget.spend(4);
        const TimedStream& stream = instance.problem().timed().streams[s];
        if (const auto zones = zones_per_block(instance, s, block, mean_latency)) {
            const std::uint64_t rank =
                ~(static_cast<std::uint64_t>(stream.bytes) << 32U | random.next() >> 32U);
            const auto work = static_cast<float>(stream.bytes * stream.burst) *
                              static_cast<float>(instance.footprint(s).size());
            sized.push_back({stream.period, rank, s, work, *zones});
        } else {
            runs.confined.push_back(s);
        }
    }
    std::ranges::sort(sized, budgeted(budget, std::less<>()), [](const SizedStream& each) {
        return std::tuple(each.layer(), each.rank, each.stream);
    });
    std::vector<double> depths(sized.empty() ? 0 : sized.front().zones_per_block);
    for (auto begin = sized.begin(); begin != sized.end();) {
        const auto end =
            std::ranges::upper_bound(begin, sized.end(), begin->layer(), {}, &SizedStream::layer);
        budget.spend(4 * (end - begin));
        while (depths.size() > begin->zones_per_block) {
            for (std::size_t k = 0; k < depths.size() / 2; ++k) {
                depths[k] = depths[2 * k] + depths[2 * k + 1];
            }
            depths.resize(depths.size() / 2);
        }
        runs.layers.push_back(
            {begin->period, RunDealer(instance, {begin, end}, block, depths).deal(runs.confined)});
        begin = end;
    }
    return runs;
}

}  // namespace nowait
