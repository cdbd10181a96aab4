#include "algorithms/heuristics/bit_timetable.hpp"

#include <algorithm>
#include <array>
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

/// Bit i tells whether any of the `length` cells from `at` + i on is set.
std::uint64_t blocked_from(const std::uint64_t* words, Ticks at, Ticks length) {
    std::uint64_t low = bits_from(words, at);
    if (length > 1) {
        std::uint64_t high = bits_from(words, at + 64);
        for (Ticks covered = 1; covered < length;) {
            const Ticks shift = std::min(covered, length - covered);
            low |= (low >> shift) | (high << (64 - shift));
            high |= high >> shift;
            covered += shift;
        }
    }
    return low;
}

}  // namespace

BitTimetable::BitTimetable(LinkId links, Ticks cell, const Budget& budget)
    : budget_(budget), links_(links), cell_(cell), stride_(spare_words), words_(links_ * stride_) {}

void BitTimetable::repeat_until(Ticks span) {
    const Ticks old_span = std::exchange(span_, span);
    const std::size_t old_stride = std::exchange(stride_, span / 64 + spare_words);
    const std::vector<std::uint64_t> old_words =
        std::exchange(words_, std::vector<std::uint64_t>(links_ * stride_));
    for (std::size_t link = 0; link < links_; ++link) {
        budget_.spend(stride_ / 2);
        const std::uint64_t* const old_row = &old_words[link * old_stride];
        std::uint64_t* const row = &words_[link * stride_];
        // One pass over the old bits after the other.
        for (Ticks word = 0, at = 0; word < static_cast<Ticks>(stride_); at %= old_span) {
            const Ticks count = std::min(ceil_div(old_span - at, 64), static_cast<Ticks>(stride_) - word);
            for (Ticks k = 0; k < count; ++k) {
                row[word + k] = bits_from(old_row + (at >> 6) + k, at & 63);
            }
            word += count;
            at += 64 * count;
        }
    }
    cycle_ = 0;
}

void BitTimetable::aim_at(const Footprint& footprint, Ticks cycle) {
    if (cycle != cycle_) {
        cycle_ = cycle;
        divides_the_span_ = span_ % in_cells(cycle) == 0;
        step_ = divides_the_span_ ? in_cells(cycle) : std::gcd(span_, in_cells(cycle));
    } else if (footprint == footprint_) {
        return;
    }
    footprint_ = footprint;
    probes_.resize(footprint.size());
    are_in_step_ = step_ == span_ && !footprint.empty();
    for (std::uint32_t k = 0; k < footprint.size(); ++k) {
        const Hop hop = footprint[k];
        const Ticks lead = static_cast<Ticks>(links_) - hop.link;
        probes_[k] = {&words_[hop.link * stride_], wrapped(in_cells(hop.start) + lead, step_),
                      hop.length == cell_ ? 1 : in_cells(hop.length)};
        are_in_step_ &= probes_[k].start == probes_[0].start && probes_[k].length == 1;
    }
}

/// Bit i tells whether an injection in cell `phase` + i meets another frame.
std::uint64_t BitTimetable::taken_from(Ticks phase) {
    if (are_in_step_) {
        const Ticks at = wrapped(phase + probes_[0].start, step_);
        std::array<std::uint64_t, 2> words{};
        for (const Probe& probe : probes_) {
            words = {words[0] | probe.row[at >> 6], words[1] | probe.row[(at >> 6) + 1]};
        }
        budget_.spend(std::ssize(probes_));
        return bits_from(words.data(), at & 63);
    }
    std::uint64_t taken = 0;
    std::int64_t reads = 0;
    for (std::size_t k = 0; k < probes_.size(); ++k) {
        const Probe& probe = probes_[k];
        Ticks at = phase + probe.start;
        at -= at < step_ ? 0 : step_;
        do {
            taken |= blocked_from(probe.row, at, probe.length);
            ++reads;
        } while ((at += step_) < span_ && taken != all_bits);
        if (taken == all_bits) {
            std::swap(probes_[k], probes_[k / 2]);  // A link that is full here is likely full further on.
            break;
        }
    }
    budget_.spend(reads);
    return taken;
}

/// How many cells from `phase` on are taken, to the next word's end. The probes must be in step, so that
/// several words of each can be taken at once and as they are.
Ticks BitTimetable::taken_in_step_from(Ticks phase) {
    constexpr Ticks words = 8;
    const Ticks at = phase + probes_[0].start;
    Ticks first = at >> 6;
    std::array<std::uint64_t, words> taken{~(all_bits << (at & 63))};
    for (; 64 * (first + words) <= span_; first += words, taken = {}) {
        std::uint64_t in_all = 0;
        std::size_t k = 0;
        for (; k < probes_.size() && in_all != all_bits; ++k) {
            in_all = all_bits;
            for (Ticks word = 0; word < words; ++word) {
                in_all &= taken[word] |= probes_[k].row[first + word];
            }
        }
        budget_.spend(static_cast<std::int64_t>(k));
        if (in_all != all_bits) {
            first += std::ranges::find_if(taken, [](std::uint64_t word) { return word != all_bits; }) -
                     taken.begin();
            break;
        }
        std::swap(probes_[k - 1], probes_[(k - 1) / 2]);
    }
    return std::max<Ticks>(64 * first - at, 0);
}

std::optional<Ticks> BitTimetable::earliest(const Footprint& footprint, Ticks cycle, Range range) {
    aim_at(footprint, cycle);
    const Ticks first = cell_ == 1 ? range.begin : ceil_div(range.begin, cell_);
    Ticks phase = wrapped(first, step_);
    // Most searches end in their first word, and the others are long.
    for (Ticks time = first; time * cell_ < range.end && time - first < step_;) {
        Ticks passed = time > first && are_in_step_ ? taken_in_step_from(phase) : 0;
        if (passed == 0) {
            if (const std::uint64_t taken = taken_from(phase); taken != all_bits) {
                const Ticks found = (time + std::countr_one(taken)) * cell_;
                return found < range.end ? std::optional(found) : std::nullopt;
            }
            passed = 64;
        }
        time += passed;
        phase = wrapped(phase + passed, step_);
    }
    return std::nullopt;
}

Ticks BitTimetable::idle_before(const Footprint& footprint, Ticks cycle, Ticks time) {
    aim_at(footprint, cycle);
    budget_.spend(std::ssize(probes_));
    const Ticks phase = wrapped(in_cells(time), step_);
    Ticks idle = 0;
    for (const auto& [row, start, length] : probes_) {
        const std::uint64_t before = bits_from(row, wrapped(phase + start - length, step_)) << (64 - length);
        idle += std::min<Ticks>(std::countl_zero(before), length);
    }
    return idle * cell_;
}

void BitTimetable::flip(const Footprint& footprint, Ticks cycle, Ticks time) {
    aim_at(footprint, cycle);
    if (!divides_the_span_) {
        repeat_until(std::lcm(span_, in_cells(cycle)));
        aim_at(footprint, cycle);
    }
    const Ticks step = step_;
    const auto row_end = static_cast<Ticks>(stride_ * 64);
    const Ticks phase = wrapped(in_cells(time), step);
    budget_.spend(std::ssize(probes_) * (2 * step > row_end ? 1 : row_end / step));
    if (are_in_step_) {
        for (Ticks at = wrapped(phase + probes_[0].start, step); at < row_end; at += step) {
            for (const Probe& probe : probes_) {
                probe.row[at >> 6] ^= std::uint64_t{1} << (at & 63);
            }
        }
        return;
    }
    for (const auto& [row, start, length] : probes_) {
        Ticks begin = phase + start;
        begin -= begin < step ? 0 : step;
        // The usual case: one cell, which comes once in the row.
        if (length == 1 && begin + step >= row_end) {
            row[begin >> 6] ^= std::uint64_t{1} << (begin & 63);
            continue;
        }
        for (begin -= begin + length > step ? step : 0; begin < row_end; begin += step) {
            const Ticks at = std::max<Ticks>(begin, 0);
            const Ticks count = std::min(begin + length, row_end) - at;
            const std::uint64_t mask = all_bits >> (64 - count);
            row[at >> 6] ^= mask << (at & 63);
            if ((at & 63) + count > 64) {
                row[(at >> 6) + 1] ^= mask >> (64 - (at & 63));
            }
        }
    }
}

}  // namespace nowait
