#include "algorithms/exact/timed_line.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <numeric>
#include <unordered_map>

#include "algorithms/bounds/loads.hpp"
#include "algorithms/exact/colouring.hpp"
#include "algorithms/heuristics/interval_timetable.hpp"
#include "core/model/limits.hpp"
#include "core/model/line.hpp"
#include "core/model/random.hpp"

namespace nowait {
namespace {

/// Time is cut into blocks of the gcd of the periods, each with as many slots as fit.
class TimedLine {
public:
    TimedLine(const Instance& instance, const Line& line, const Budget& budget)
        : instance_(instance), problem_(instance.problem().timed()), budget_(budget) {
        for (StreamId s = 0; s < instance.size(); ++s) {
            block_ = std::gcd(block_, instance.period(s));
            for (const Hop& hop : instance.footprint(s)) {
                slot_ = std::max(slot_, hop.length);
            }
            const Path& path = problem_.paths[problem_.streams[s].path];
            slotted_.push_back({line.position[path.talker], line.position[path.listeners[0]]});
        }
        slot_ = round_up(slot_, instance.rules().tick);
        slots_per_block_ = block_ / slot_;
    }

    /// Why the theorem does not carry over, if it does not.
    std::optional<std::string> find_obstacle() {
        if (instance_.problem().frames() > limits::frames || slots_per_block_ == 0) {
            return "the periods share no block that holds the frames";
        }
        for (StreamId s = 0; s < instance_.size(); ++s) {
            const Ticks period = instance_.period(s);
            // A station that is wired to no switch has no position on the line.
            if (slotted_[s].src == 0 || slotted_[s].dst == 0) {
                return fmt::format("stream {} does not run along the line", quote(instance_.name(s)));
            }
            if (slotted_[s].src != slotted_[s].dst && period < instance_.hyperperiod() &&
                instance_.jitter(s) < period - slot_) {
                return fmt::format("stream {} may not move within its period", quote(instance_.name(s)));
            }
            slotted_[s].period = period / block_ * slots_per_block_;
        }
        return find_shifts();
    }

    Outcome solve(const SolveOptions& options) {
        const Instance slots(numbered(slotted_));
        if (peak_demand(slots) > slots.hyperperiod()) {
            return Unsupported{"the frames do not fit when each takes a slot as long as the longest"};
        }
        Outcome outcome = colour_chain(slots, options);
        if (std::holds_alternative<Unsupported>(outcome)) {
            return Unsupported{"the periods are not harmonic"};
        }
        if (const auto* found = std::get_if<Feasible>(&outcome)) {
            return place_layers(slots, found->schedule, options);
        }
        return outcome;
    }

private:
    struct Frame {
        StreamId stream;
        std::uint32_t index;
    };

    [[nodiscard]] bool is_trunk(LinkId id) const {
        const Link& link = problem_.network.links()[id];
        return problem_.network.is_switch(link.from) && problem_.network.is_switch(link.to);
    }

    /// Gives each port a clock of its own, on which a frame keeps its slot from hop to hop.
    std::optional<std::string> find_shifts() {
        std::unordered_map<std::uint64_t, Ticks> delay_between;
        const std::size_t nodes = problem_.network.nodes().size();
        std::array<std::vector<Ticks>, 2> clocks{std::vector<Ticks>(nodes + 2),
                                                 std::vector<Ticks>(nodes + 2)};
        const auto port = [&](StreamId s, std::size_t passed) -> Ticks& {
            const SlotStream& ends = slotted_[s];
            return ends.src < ends.dst ? clocks[0][ends.src + passed] : clocks[1][nodes - ends.src + passed];
        };
        std::vector<Ticks> to_first_port(instance_.size());
        for (StreamId s = 0; s < instance_.size(); ++s) {
            const Footprint hops = instance_.footprint(s);
            budget_.spend(std::int64_t{4} * hops.size());
            const std::uint32_t first = is_trunk(hops[0].link) ? 0 : 1;
            for (std::uint32_t k = 1; k < hops.size() && slotted_[s].src != slotted_[s].dst; ++k) {
                const Ticks delay = hops[k].start - hops[k - 1].start;
                const std::uint64_t links = (std::uint64_t{hops[k - 1].link} << 32U) | hops[k].link;
                if (delay_between.try_emplace(links, delay).first->second != delay) {
                    return fmt::format("frames take different times from link {} to the next",
                                       printable(instance_.link_name(hops[k - 1].link)));
                }
                if (k == first) {
                    to_first_port[s] = delay;
                } else if (is_trunk(hops[k].link)) {
                    port(s, k - first) = delay;
                }
            }
        }
        for (std::vector<Ticks>& clock : clocks) {
            std::partial_sum(clock.begin(), clock.end(), clock.begin());
        }
        const Ticks lead = *std::ranges::max_element(to_first_port);
        for (StreamId s = 0; s < instance_.size(); ++s) {
            shift_.push_back(lead + port(s, 0) - to_first_port[s]);
            if (block_ % instance_.rules().tick != 0 || shift_.back() % instance_.rules().tick != 0) {
                return "the periods or the hop delays are not multiples of the tick";
            }
        }
        return std::nullopt;
    }

    [[nodiscard]] Ticks time_of(const Frame& frame, Ticks layer) const {
        return layer / slots_per_block_ * block_ + layer % slots_per_block_ * slot_ + shift_[frame.stream];
    }

    /// The stream's hops on the links of stations. Valid until the next call.
    Footprint station_hops(StreamId s) {
        const Footprint hops = instance_.footprint(s);
        std::uint32_t count = 0;
        for (const std::uint32_t k : {0U, hops.size() - 1}) {
            if (!is_trunk(hops[k].link) && (count == 0 || k != 0)) {
                station_hops_[count++] = hops[k];
            }
        }
        return Footprint(std::span(station_hops_).first(count));
    }

    Outcome place_layers(const Instance& slots, const Schedule& coloured, const SolveOptions& options) {
        std::vector<std::uint32_t> rows;
        for (StreamId s = 0; s < instance_.size(); ++s) {
            rows.push_back(slotted_[s].src == slotted_[s].dst
                               ? 1
                               : static_cast<std::uint32_t>(instance_.hyperperiod() / instance_.period(s)));
        }
        Schedule schedule(rows);
        IntervalTimetable timetable(instance_.link_count(), instance_.rules().tick, budget_);
        const auto put = [&](const Frame& frame, Ticks layer) {
            schedule.times(frame.stream)[frame.index] = time_of(frame, layer);
            timetable.add(station_hops(frame.stream), instance_.hyperperiod(), time_of(frame, layer));
        };
        // Frames of one direction that share a station's link also share a port, so they never meet.
        std::array<Layers, 2> layers;
        for (StreamId s = 0; s < instance_.size(); ++s) {
            const std::span<const Ticks> times = coloured.times(s);
            for (std::uint32_t j = 0; j < rows[s] && slotted_[s].src != slotted_[s].dst; ++j) {
                budget_.spend(16);
                const auto repeats = static_cast<Ticks>(j - j % times.size());
                const Ticks layer =
                    times[j % times.size()] - slots.offsets(s).begin + repeats * slots.period(s);
                layers[slotted_[s].src < slotted_[s].dst ? 0 : 1][layer].push_back({s, j});
            }
        }
        for (Layers& direction : layers) {
            if (!dodge(direction, timetable, options)) {
                return Unsupported{"the two directions collide on the links of stations"};
            }
            for (const auto& [layer, frames] : direction) {
                std::ranges::for_each(frames, [&, at = layer](const Frame& frame) { put(frame, at); });
            }
        }
        for (StreamId s = 0; s < instance_.size(); ++s) {
            if (slotted_[s].src == slotted_[s].dst) {
                const auto time =
                    timetable.earliest(station_hops(s), instance_.period(s), instance_.offsets(s));
                if (!time) {
                    return Unsupported{fmt::format("stream {} finds no room on the links of its stations",
                                                   quote(instance_.name(s)))};
                }
                timetable.add(station_hops(s), instance_.period(s), schedule.times(s)[0] = *time);
            }
        }
        return Feasible{std::move(schedule)};
    }

    using Layers = std::map<Ticks, std::vector<Frame>>;

    /// Swaps layers within their blocks, which keeps the colouring good, until none meets the timetable.
    bool dodge(Layers& layers, IntervalTimetable& timetable, const SolveOptions& options) {
        constexpr int most_tries = 1000;
        Random random(options.seed);
        const auto fits = [&](const std::vector<Frame>& frames, Ticks layer) {
            return std::ranges::all_of(frames, [&](const Frame& frame) {
                const Ticks time = time_of(frame, layer);
                return timetable
                    .earliest(station_hops(frame.stream), instance_.hyperperiod(), {time, time + 1})
                    .has_value();
            });
        };
        for (auto& [layer, frames] : layers) {
            for (int tries = 0; !fits(frames, layer); ++tries) {
                if (tries == most_tries) {
                    return false;
                }
                const Ticks other = layer - layer % slots_per_block_ + random.below(slots_per_block_);
                if (fits(frames, other)) {
                    std::vector<Frame>& partner = layers[other];
                    if (fits(partner, layer)) {
                        frames.swap(partner);
                    }
                }
            }
        }
        return true;
    }

    const Instance& instance_;
    const TimedProblem& problem_;
    const Budget& budget_;
    Ticks block_ = 0;
    Ticks slot_ = 1;
    Ticks slots_per_block_ = 0;
    std::vector<SlotStream> slotted_;
    /// Per stream, the injection time of a frame in layer 0.
    std::vector<Ticks> shift_;
    std::array<Hop, 2> station_hops_;
};

}  // namespace

Outcome colour_timed_line(const Instance& instance, const SolveOptions& options) {
    const auto line = find_line(instance.problem().timed().network);
    if (instance.problem().has_several_routes()) {
        return Unsupported{"the line has parallel links"};
    }
    TimedLine timed_line(instance, std::get<Line>(line), options.budget);
    if (auto obstacle = timed_line.find_obstacle()) {
        return Unsupported{*std::move(obstacle)};
    }
    return timed_line.solve(options);
}

}  // namespace nowait
