#pragma once

#include <cstdint>
#include <vector>

#include "algorithms/heuristics/timetable.hpp"

namespace nowait {

/// A bitset per link, with a bit per `cell` of time, which tests 64 injection times at once. The bitsets are
/// only as long as the cycles added so far need, so a frame costs one bit per hop if short cycles come first.
/// Each link's bits are one cell ahead of the next link's, so a frame on a chain has the same bit on all its
/// links.
///
/// Cycles, hops and the times of added frames must be multiples of the cell, and so is every answer. The
/// storage behind a footprint must not change.
class BitTimetable final : public Timetable {
public:
    /// In cells.
    static constexpr Ticks longest_hop = 64;

    BitTimetable(LinkId links, Ticks cell, const Budget& budget);

    [[nodiscard]] std::optional<Ticks> earliest(const Footprint& footprint, Ticks cycle,
                                                Range range) override;
    [[nodiscard]] Ticks idle_before(const Footprint& footprint, Ticks cycle, Ticks time) override;
    void add(const Footprint& footprint, Ticks cycle, Ticks time) override { flip(footprint, cycle, time); }
    void remove(const Footprint& footprint, Ticks cycle, Ticks time) override {
        flip(footprint, cycle, time);
    }

private:
    /// A hop in cells.
    struct Probe {
        std::uint64_t* row;
        /// Below `step_`.
        Ticks start;
        Ticks length;
    };

    [[nodiscard]] Ticks in_cells(Ticks time) const { return cell_ == 1 ? time : time / cell_; }

    void repeat_until(Ticks span);
    void aim_at(const Footprint& footprint, Ticks cycle);
    [[nodiscard]] std::uint64_t taken_from(Ticks phase);
    [[nodiscard]] Ticks taken_in_step_from(Ticks phase);
    void flip(const Footprint& footprint, Ticks cycle, Ticks time);

    const Budget& budget_;
    std::size_t links_;
    Ticks cell_;
    /// The cells after which all bitsets repeat.
    Ticks span_ = 1;
    /// Words per link. They run on past the span's end with its beginning, so that no read wraps.
    std::size_t stride_;
    std::vector<std::uint64_t> words_;

    // The frame that was last asked about.
    std::optional<Footprint> footprint_;
    Ticks cycle_ = 0;
    /// Against the bitsets, it comes again after this many cells: the gcd of its cycle and their span.
    Ticks step_ = 1;
    bool divides_the_span_ = false;
    /// Do all its hops take the same single bit of their links?
    bool are_in_step_ = false;
    std::vector<Probe> probes_;
};

}  // namespace nowait
