#include "algorithms/baselines/busy_links.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <vector>

#include "algorithms/heuristics/interval_set.hpp"

namespace nowait {
namespace {

/// A bit per link and cell of time, for the whole base cycle. Tests 64 injection times at once.
class BusyBits final : public BusyLinks {
public:
    BusyBits(const Instance& instance, Ticks cell, const Budget& budget)
        : budget_(budget),
          cell_(cell),
          cells_(instance.problem().base_cycle() / cell),
          stride_(words_for(cells_)),
          words_(stride_ * instance.link_count()) {}

    /// A link's bits run on past the cycle's end with its beginning, so that no read wraps.
    static std::size_t words_for(Ticks cells) { return cells / 64 + 2; }

    Ticks earliest(const Footprint& footprint, Ticks cycle, Range range) override {
        const Ticks step = in_cells(cycle);
        aim_at(footprint, step);
        const Ticks first = ceil_div(range.begin, cell_);
        Ticks phase = first % step;
        for (Ticks time = first; time * cell_ < range.end; time += 64) {
            if (const std::uint64_t taken = taken_from(phase, step); ~taken != 0) {
                const Ticks found = (time + std::countr_one(taken)) * cell_;
                return found < range.end ? found : unbounded;
            }
            phase = wrapped(phase + 64, step);
        }
        return unbounded;
    }

    void add(const Footprint& footprint, Ticks cycle, Ticks time) override { flip(footprint, cycle, time); }
    void remove(const Footprint& footprint, Ticks cycle, Ticks time) override {
        flip(footprint, cycle, time);
    }

private:
    /// One cell of one hop.
    struct Probe {
        std::uint64_t* row;
        /// Below the frame's cycle.
        Ticks start;
    };

    // Both spare a division in the usual case.
    [[nodiscard]] Ticks in_cells(Ticks time) const { return cell_ == 1 ? time : time / cell_; }
    static Ticks wrapped(Ticks time, Ticks step) { return time < step ? time : time % step; }

    void aim_at(const Footprint& footprint, Ticks step) {
        probes_.clear();
        for (const Hop& hop : footprint) {
            for (Ticks start = hop.start; start < hop.start + hop.length; start += cell_) {
                probes_.push_back({&words_[hop.link * stride_], wrapped(in_cells(start), step)});
            }
        }
        budget_.spend(std::ssize(probes_));
    }

    /// Bit i tells whether an injection in cell `phase` + i meets another frame.
    std::uint64_t taken_from(Ticks phase, Ticks step) {
        std::uint64_t taken = 0;
        for (std::size_t k = 0; k < probes_.size(); ++k) {
            const Probe& probe = probes_[k];
            std::int64_t reads = 0;
            Ticks at = phase + probe.start;
            for (at -= at < step ? 0 : step; at < cells_ && ~taken != 0; at += step, ++reads) {
                const auto shift = static_cast<unsigned>(at & 63);
                taken |= (probe.row[at >> 6] >> shift) | (probe.row[(at >> 6) + 1] << 1U << (63 - shift));
            }
            budget_.spend(reads);
            if (~taken == 0) {
                std::swap(probes_[k], probes_[k / 2]);  // A link that is full here is likely full further on.
                break;
            }
        }
        return taken;
    }

    void flip(const Footprint& footprint, Ticks cycle, Ticks time) {
        const Ticks step = in_cells(cycle);
        const Ticks phase = floor_mod(in_cells(time), step);
        const Ticks end = cells_ + 64;
        const Ticks flips_per_probe = 1 + end / step / 2;
        aim_at(footprint, step);
        for (const Probe& probe : probes_) {
            budget_.spend(flips_per_probe);
            Ticks at = phase + probe.start;
            for (at -= at < step ? 0 : step; at < end; at += step) {
                probe.row[at >> 6] ^= std::uint64_t{1} << (at & 63);
            }
        }
    }

    const Budget& budget_;
    Ticks cell_;
    Ticks cells_;
    std::size_t stride_;
    std::vector<std::uint64_t> words_;
    std::vector<Probe> probes_;
};

/// Sorted intervals per link and cycle, so nothing is unrolled.
class BusyIntervals final : public BusyLinks {
public:
    BusyIntervals(const Instance& instance, const Budget& budget)
        : budget_(budget), tick_(instance.rules().tick), on_link_(instance.link_count()) {}

    Ticks earliest(const Footprint& footprint, Ticks cycle, Range range) override {
        Ticks time = round_up(range.begin, tick_);
        const Ticks limit = std::min(range.end, time + aim_at(footprint, cycle));
        for (std::size_t k = 0; k < probes_.size() && time < limit;) {
            const Ticks free = first_free(probes_[k], time, limit);
            if (free == time) {
                ++k;
                continue;
            }
            time = round_up(free, tick_);
            std::swap(probes_[k], probes_[k / 2]);  // What blocked now is likely to block again.
            k = 0;
        }
        return time < limit ? time : unbounded;
    }

    void add(const Footprint& footprint, Ticks cycle, Ticks time) override {
        change_links(footprint, cycle, time, add_interval);
    }
    void remove(const Footprint& footprint, Ticks cycle, Ticks time) override {
        change_links(footprint, cycle, time, remove_interval);
    }

private:
    static constexpr std::int64_t work_per_lookup = 4;

    struct Group {
        Ticks cycle;
        IntervalSet intervals;
    };

    /// A hop that must miss all of `intervals`, or else the `single` one, which repeat every `cycle`.
    struct Probe {
        Ticks start;
        Ticks length;
        Ticks cycle;
        const IntervalSet* intervals;
        Range single;
    };

    /// Sets the probes, and returns the time after which all their answers repeat.
    ///
    /// Against a group with another cycle, the frames fall on every multiple of the gcd of the two. That
    /// takes a probe per multiple or a probe per interval, whichever are fewer.
    Ticks aim_at(const Footprint& footprint, Ticks cycle) {
        probes_.clear();
        Ticks repeat = tick_;
        for (const Hop& hop : footprint) {
            for (const auto& [other_cycle, intervals] : on_link_[hop.link]) {
                const Ticks common = cycle % other_cycle == 0 ? other_cycle : std::gcd(cycle, other_cycle);
                const Ticks multiples = other_cycle / common;
                const auto count = static_cast<Ticks>(intervals.size());
                budget_.spend(work_per_lookup + std::min(multiples, count));
                repeat = saturated_lcm(repeat, common);
                if (count < multiples) {
                    intervals.for_each({}, unbounded, [&](const Range& busy) {
                        probes_.push_back({hop.start, hop.length, common, nullptr, busy});
                    });
                    continue;
                }
                for (Ticks shift = 0; shift < other_cycle; shift += common) {
                    probes_.push_back({hop.start + shift, hop.length, other_cycle, &intervals, {}});
                }
            }
        }
        return repeat;
    }

    /// The first injection time from `time` on that the probe allows, or else at least `limit`.
    [[nodiscard]] Ticks first_free(const Probe& probe, Ticks time, Ticks limit) const {
        budget_.spend(work_per_lookup);
        if (probe.intervals == nullptr) {
            const Ticks blocked = probe.single.length() + probe.length - 1;
            const Ticks into =
                floor_mod(time + probe.start + probe.length - 1 - probe.single.begin, probe.cycle);
            return blocked >= probe.cycle ? limit : time + std::max<Ticks>(blocked - into, 0);
        }
        const IntervalSet& intervals = *probe.intervals;
        const Ticks phase = floor_mod(time + probe.start, probe.cycle);
        // The injection time at which the hop would start with the intervals' cycle.
        Ticks origin = time - phase;
        for (auto next = intervals.lower_bound(phase + 1); time < limit; next = intervals.next(next)) {
            budget_.spend(1);
            if (intervals.is_end(next)) {
                next = {};
                origin += probe.cycle;
            }
            if (time + probe.length <= origin + intervals[next].begin) {
                break;
            }
            time = origin + intervals[next].end;
        }
        return time;
    }

    void change_links(const Footprint& footprint, Ticks cycle, Ticks time,
                      void (*change)(IntervalSet&, Range)) {
        for (const Hop& hop : footprint) {
            std::vector<Group>& groups = on_link_[hop.link];
            budget_.spend(work_per_lookup + std::ssize(groups));
            const auto found = std::ranges::find(groups, cycle, &Group::cycle);
            Group& group = found != groups.end() ? *found : groups.emplace_back(Group{cycle});
            for_each_piece(floor_mod(time + hop.start, cycle), hop.length, cycle,
                           [&](Range piece) { change(group.intervals, piece); });
        }
    }

    const Budget& budget_;
    Ticks tick_;
    std::vector<std::vector<Group>> on_link_;
    std::vector<Probe> probes_;
};

/// The longest cell of time of which every earliest offset is a multiple, or 0 if bitsets would not pay.
Ticks cell_for_bits(const Instance& instance, const Budget& budget) {
    constexpr Ticks most_cells_per_frame = 16;
    constexpr Ticks most_frames_per_stream = 256;
    constexpr Ticks most_words = Ticks{1} << 23;
    const Ticks tick = instance.rules().tick;
    const Ticks cycle = instance.problem().base_cycle();
    Ticks cell = instance.quantum();
    Ticks longest_frame = 0;
    for (StreamId s = 0; s < instance.size(); ++s) {
        budget.spend(1);
        cell = cell == 1 ? 1 : std::gcd(cell, round_up(instance.offsets(s).begin, tick));
        longest_frame = std::max(longest_frame, instance.footprint(s).longest_hop());
    }
    const Wide frames = Wide{instance.problem().frames()} * (cycle / instance.hyperperiod());
    const Wide words = Wide{BusyBits::words_for(cycle / cell)} * instance.link_count();
    const bool pays = longest_frame / cell <= most_cells_per_frame &&
                      frames <= Wide{most_frames_per_stream} * instance.size() &&
                      words <= std::min(16 * instance.total_hops() + 4096, most_words);
    return pays && cell % tick == 0 ? cell : 0;
}

}  // namespace

std::unique_ptr<BusyLinks> idle_links(const Instance& instance, bool routes_change, const Budget& budget) {
    if (const Ticks cell = routes_change ? 0 : cell_for_bits(instance, budget); cell > 0) {
        return std::make_unique<BusyBits>(instance, cell, budget);
    }
    return std::make_unique<BusyIntervals>(instance, budget);
}

}  // namespace nowait
