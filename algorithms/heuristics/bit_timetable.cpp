#include "algorithms/heuristics/bit_timetable.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <span>
#include <utility>

namespace nowait {
namespace {

constexpr std::size_t spare_words = 4;
constexpr std::uint64_t all_bits = ~std::uint64_t{0};

std::uint64_t bits_from(const std::uint64_t* words, Ticks at) {
    const auto shift = static_cast<unsigned>(at & 63);
    return (words[at >> 6] >> shift) | (words[(at >> 6) + 1] << 1U << (63 - shift));
}

/// The words that one link's bits take for the longest period, without the spare ones.
Ticks words_per_link(const Instance& instance) {
    Ticks longest_period = 0;
    for (const StreamId s : instance.first_of_profiles()) {
        longest_period = std::max(longest_period, instance.period(s));
    }
    return longest_period / instance.quantum() / 64;
}

}  // namespace

BitTimetable::BitTimetable(const Instance& instance, const Budget& budget)
    : budget_(budget), links_(instance.link_count()), cell_(instance.quantum()) {
    words_.reserve(links_ * (words_per_link(instance) + spare_words));
    placed_.reserve(instance.size());
}

bool BitTimetable::suits(const Instance& instance) {
    Ticks longest_frame = 0;
    for (const StreamId s : instance.first_of_profiles()) {
        longest_frame = std::max(longest_frame, instance.footprint(s).longest_hop());
    }
    const Wide words = Wide{words_per_link(instance) + 1} * instance.link_count();
    return !instance.problem().has_kept() && longest_frame <= 64 * instance.quantum() &&
           instance.quantum() % instance.rules().tick == 0 &&
           words <= std::min<Ticks>(16 * instance.total_hops() + 4096, Ticks{1} << 26);
}

void BitTimetable::set_cycle(Ticks cycle) {
    const Ticks old_cells = std::exchange(cells_, cycle / cell_);
    const std::size_t old_stride = std::exchange(stride_, cells_ / 64 + spare_words);

    aimed_at_.reset();
    if (placed_.empty() || !is_exact_ || cells_ % old_cells != 0) {
        words_.assign(links_ * stride_, 0);
        is_exact_ = true;
        for (const Placed& frame : placed_) {
            is_exact_ &= cells_ % frame.cells == 0;
            mark(frame);
        }
        return;
    }
    // The rows grow in place from the last one back, since fresh memory costs more than the search.
    words_.resize(links_ * stride_);
    std::vector<std::uint64_t> old_row(old_stride);
    const Ticks step = 64 % old_cells;
    for (std::size_t link = links_; link-- > 0;) {
        budget_.spend(stride_);
        std::copy_n(&words_[link * old_stride], old_stride, old_row.begin());
        Ticks at = 0;
        for (std::uint64_t& word : std::span(words_).subspan(link * stride_, stride_)) {
            word = bits_from(old_row.data(), at);
            at += step - (at + step < old_cells ? 0 : old_cells);
        }
    }
}

void BitTimetable::aim_at(const Footprint& footprint) {
    if (aimed_at_ == footprint) {
        return;
    }
    aimed_at_ = footprint;
    probes_.clear();
    for (const Hop& hop : footprint) {
        const Ticks start = hop.start / cell_;
        probes_.push_back({hop.link * stride_, start < cells_ ? start : start % cells_,
                           hop.length == cell_ ? 1 : hop.length / cell_});
    }
}

/// Bit i tells whether the hop is blocked for an injection in cell `time` + i. Needs `time` in the cycle.
std::uint64_t BitTimetable::blocked(const Probe& probe, Ticks time) const {
    const Ticks at = time + probe.start - (time + probe.start < cells_ ? 0 : cells_);
    std::uint64_t low = bits_from(&words_[probe.row], at);
    if (probe.length > 1) {
        std::uint64_t high = bits_from(&words_[probe.row], at + 64);
        for (Ticks covered = 1; covered < probe.length;) {
            const Ticks shift = std::min(covered, probe.length - covered);
            low |= (low >> shift) | (high << (64 - shift));
            high |= high >> shift;
            covered += shift;
        }
    }
    return low;
}

std::optional<Ticks> BitTimetable::earliest(const Footprint& footprint, Range range, Ticks /*tick*/) {
    aim_at(footprint);
    const Ticks begin = ceil_div(range.begin, cell_);
    Ticks in_cycle = floor_mod(begin, cells_);
    for (Ticks time = begin; time * cell_ < range.end; time += 64) {
        budget_.spend(probes_.size());
        std::uint64_t taken = 0;
        for (std::size_t k = 0; k < probes_.size(); ++k) {
            taken |= blocked(probes_[k], in_cycle);
            if (taken == all_bits) {
                std::swap(probes_[k], probes_[k / 2]);  // A link that is full here is likely full further on.
                break;
            }
        }
        if (taken != all_bits) {
            const Ticks found = (time + std::countr_one(taken)) * cell_;
            return found < range.end ? std::optional(found) : std::nullopt;
        }
        in_cycle = in_cycle + 64 < cells_ ? in_cycle + 64 : (in_cycle + 64) % cells_;
    }
    return std::nullopt;
}

void BitTimetable::place(const Footprint& footprint, Ticks time) {
    placed_.push_back({footprint, time / cell_, cells_});
    mark(placed_.back());
}

/// To a frame with our cycle, one with another cycle looks as if it came every gcd of the two.
void BitTimetable::mark(const Placed& frame) {
    aim_at(frame.footprint);
    const Ticks step = frame.cells == cells_ ? cells_ : std::gcd(frame.cells, cells_);
    const auto row_end = static_cast<Ticks>(stride_ * 64);
    const Ticks first = floor_mod(frame.time, step);
    const Ticks work_per_hop = step == cells_ ? 1 : row_end / step;
    budget_.spend(work_per_hop * std::ssize(probes_));
    std::uint64_t* const words = words_.data();
    for (const Probe& probe : probes_) {
        Ticks begin = first + probe.start;
        // The usual case: one cell, which comes once in the row.
        if (probe.length == 1 && begin < step && begin + step >= row_end) {
            words[probe.row + (begin >> 6)] |= std::uint64_t{1} << (begin & 63);
            continue;
        }
        begin = begin < step ? begin : begin % step;
        while (begin + probe.length > step) {
            begin -= step;
        }
        for (; begin < row_end; begin += step) {
            const Ticks at = std::max<Ticks>(begin, 0);
            const Ticks count = std::min(begin + probe.length, row_end) - at;
            const std::uint64_t mask = all_bits >> (64 - count);
            words_[probe.row + (at >> 6)] |= mask << (at & 63);
            if ((at & 63) + count > 64) {
                words_[probe.row + (at >> 6) + 1] |= mask >> (64 - (at & 63));
            }
        }
    }
}

}  // namespace nowait
