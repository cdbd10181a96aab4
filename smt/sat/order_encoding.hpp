#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/model/proof.hpp"
#include "smt/injections.hpp"

namespace nowait {

/// The definition of a schedule as clauses, in the order encoding (Tamura et al., 2009). Each injection takes
/// one of the times on the grid, and has a variable "it is at most t" for each. A variable "it lies in this
/// stretch, which is as long as the frame" lets a binary clause rule out each way in which two frames meet.
///
/// A time on the grid stands for all times up to the next one, so every clause is true of every schedule,
/// whether that keeps to the grid or not.
class OrderEncoding {
public:
    /// A jitter bound such as "below the period" would make the grid 1 ns. It can be rounded to the coarse
    /// grid
    /// instead: down, so that a model is a schedule, or up, so that the clauses are true of every schedule.
    enum class JitterBounds { rounded_down, rounded_up, exact };

    /// The first three must outlive it.
    OrderEncoding(const Instance& instance, std::span<const Injection> injections, const Budget& budget,
                  JitterBounds bounds = JitterBounds::exact);

    /// About the number of clauses that `build` would make, or something above `most`. It makes none.
    [[nodiscard]] Ticks count_clauses(Ticks most) const;

    /// May be called once.
    [[nodiscard]] Formula build();

    /// Each injection's time in a model of the formula. `is_true` is indexed by variable.
    [[nodiscard]] std::vector<Ticks> times_in(const std::vector<bool>& is_true) const;

private:
    /// A quantity with the values `first + k * step`, for k from 0 to `count - 1`.
    struct Unknown {
        Meaning meaning;
        Ticks first = 0;
        Ticks step = 1;
        Ticks count = 0;
        /// The length in steps of the stretches that have variables of their own; 0 if none has.
        Ticks width = 1;
        /// The variables for "k is at most 0" and for "k is in the stretch that ends at 0". Others follow.
        Literal first_at_most = 0;
        Literal first_stretch = 0;
        /// Always true. Its negation names the quantity in a clause that forbids all its values, for the
        /// checker.
        Literal anywhere = 0;

        /// The last k whose value is at most this one.
        [[nodiscard]] Ticks index_at(Ticks value) const { return floor_div(value - first, step); }
    };

    /// The values of a's k less b's that one shift of a separation forbids. Both ends are included.
    struct Band {
        Ticks low;
        Ticks high;
    };

    /// A link that its frames leave no gap, so that at every instant some frame holds it. The other clauses
    /// imply
    /// that, but only by counting, at which a SAT solver is poor.
    struct FullLink {
        Ticks cycle = 1;
        /// Each injection on it, with its hop.
        std::vector<std::pair<std::size_t, Hop>> users;
    };

    [[nodiscard]] std::vector<FullLink> full_links() const;
    [[nodiscard]] Unknown time_of(const Injection& injection) const;
    [[nodiscard]] Unknown lowest_offset_of(const Injection& injection) const;
    [[nodiscard]] Band band_of(const Separation& separation, Ticks shift) const;

    Literal add_variable(const Unknown& unknown, Ticks low, Ticks high);
    void add_order(Unknown& unknown);
    void add_stretches(Unknown& unknown);
    void add_jitter_bound(const Unknown& lowest, const Unknown& time, const Injection& injection);
    void add_band(const Unknown& a, const Unknown& b, Band band);
    void add_full_link(const FullLink& link);

    /// These add to the clause in hand the literal that k is at most `k`, above it, or outside [low, high].
    void or_at_most(const Unknown& unknown, Ticks k);
    void or_above(const Unknown& unknown, Ticks k);
    void or_outside(const Unknown& unknown, Ticks low, Ticks high);
    void end_clause();

    const Instance& instance_;
    std::span<const Injection> injections_;
    const Budget& budget_;
    JitterBounds bounds_;
    Ticks grid_;
    /// One per injection.
    std::vector<Unknown> unknowns_;
    Formula formula_;
    std::size_t clause_begin_ = 0;
    bool clause_is_true_ = false;
};

}  // namespace nowait
