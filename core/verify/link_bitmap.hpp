#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/model/ticks.hpp"

namespace nowait {

/// One link's wall clock over a cycle: a bit per cell, set while a frame holds the link. All is in cells.
class LinkBitmap {
public:
    explicit LinkBitmap(Ticks cells) : cells_(cells), words_(cells / 64 + 1) {}

    void clear() { std::ranges::fill(words_, 0); }

    /// Repeats the bitmap until it has `cells`, which is a multiple of its own. It must not have been
    /// delayed.
    void repeat_until(Ticks cells) {
        words_.resize(cells / 64 + 1);
        // Whatever is filled is a whole number of repetitions, and can be copied behind itself.
        for (Ticks filled = cells_; filled < cells; filled *= 2) {
            for (Ticks at = 0, count = std::min(filled, cells - filled); at < count; at += 64) {
                const std::uint64_t word =
                    words_[at >> 6] & (~std::uint64_t{0} >> (64 - std::min<Ticks>(count - at, 64)));
                const Ticks to = filled + at;
                words_[to >> 6] |= word << (to & 63);
                if (const std::uint64_t rest = word >> 1U >> (63 - (to & 63)); rest != 0) {
                    words_[(to >> 6) + 1] |= rest;
                }
            }
        }
        cells_ = cells;
    }

    /// Makes everything in the bitmap happen one cell later, in O(1).
    void delay() { zero_ = zero_ == 0 ? cells_ - 1 : zero_ - 1; }

    /// Flips `length` cells from `start` cells after each of `times`, and again every `cycle` cells, which
    /// divides the bitmap. Returns whether any was set before. Needs a time, and length <= cycle.
    bool flip(std::span<const Ticks> times, Ticks start, Ticks length, Ticks cycle) {
        // The usual case: one cell, which comes once in the bitmap.
        if (const Ticks at = times[0] + start + zero_;
            times.size() == 1 && length == 1 && cycle == cells_ && at >= 0 && at < cycle) {
            return flip_word(at >> 6, std::uint64_t{1} << (at & 63)) != 0;
        }
        return flip_all(times, start, length, cycle);
    }

private:
    [[gnu::noinline]] bool flip_all(std::span<const Ticks> times, Ticks start, Ticks length, Ticks cycle) {
        // Copies, since to the compiler a write to the words might change any member.
        const Ticks cells = cells_;
        const Ticks shift = start + zero_;
        std::uint64_t taken = 0;
        for (const Ticks time : times) {
            Ticks begin = time + shift;
            begin -= begin >= cycle ? cycle : 0;
            if (begin < 0 || begin >= cycle) {
                begin = floor_mod(begin, cycle);
            }
            for (; begin < cells; begin += cycle) {
                taken |= length == 1 ? flip_word(begin >> 6, std::uint64_t{1} << (begin & 63))
                                     : flip_cells(begin, std::min(begin + length, cells)) |
                                           flip_cells(0, begin + length - cells);
            }
        }
        return taken != 0;
    }

    std::uint64_t flip_word(Ticks index, std::uint64_t mask) {
        words_[index] ^= mask;
        return ~words_[index] & mask;
    }

    std::uint64_t flip_cells(Ticks begin, Ticks end) {
        std::uint64_t taken = 0;
        while (begin < end) {
            const Ticks count = std::min(end - begin, 64 - (begin & 63));
            taken |= flip_word(begin >> 6, (~std::uint64_t{0} >> (64 - count)) << (begin & 63));
            begin += count;
        }
        return taken;
    }

    Ticks cells_;
    /// Where wall-clock time 0 is stored.
    Ticks zero_ = 0;
    std::vector<std::uint64_t> words_;
};

}  // namespace nowait
