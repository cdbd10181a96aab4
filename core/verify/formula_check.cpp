// A clause holds if no schedule makes all its literals false. Those literals confine each quantity that the
// clause speaks of to an interval. The definition must rule out one such interval, or two of them together.
// A clause that names more is true only if it lists all the ways in which a full link is held at one instant.
#include "core/verify/formula_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "core/model/limits.hpp"
#include "core/verify/full_links.hpp"

namespace nowait {
namespace {

/// A quantity that a clause speaks of, and an interval with all its values that make the clause false.
struct Confined {
    Meaning::Quantity quantity;
    StreamId stream;
    Ticks frame;
    Range values;
};

class ClauseChecker {
public:
    ClauseChecker(Premises& premises, std::span<const StreamId> streams, std::span<const Meaning> meanings,
                  std::vector<Ticks> cycles, const Budget& budget)
        : facts_(premises),
          full_links_(facts_, streams, budget),
          meanings_(meanings),
          cycles_(std::move(cycles)),
          tick_(premises.problem().rules().tick),
          budget_(budget) {}

    bool holds(std::span<const Literal> clause) {
        if (cycles_.empty()) {
            return holds_in(clause, std::nullopt);
        }
        // A negated variable of the cycle is true for all cycles outside its range.
        auto first = cycles_.begin();
        auto end = cycles_.end();
        for (const Literal literal : clause) {
            if (const Meaning& meaning = meaning_of(literal);
                literal < 0 && meaning.quantity == Meaning::Quantity::cycle) {
                first = std::lower_bound(first, end, meaning.values.begin);
                end = std::lower_bound(first, end, meaning.values.end);
            }
        }
        return std::all_of(first, end, [&](Ticks cycle) { return holds_in(clause, cycle); });
    }

private:
    [[nodiscard]] const Meaning& meaning_of(Literal literal) const {
        return meanings_[std::abs(literal) - 1];
    }

    /// For schedules with this cycle, or with any.
    bool holds_in(std::span<const Literal> clause, std::optional<Ticks> cycle) {
        budget_.spend(4 * std::ssize(clause));
        const auto is_true_of_the_cycle = [&](Literal literal) {
            const Meaning& meaning = meaning_of(literal);
            return meaning.quantity == Meaning::Quantity::cycle && cycle &&
                   (meaning.values.begin <= *cycle && *cycle < meaning.values.end) == (literal > 0);
        };
        if (std::ranges::any_of(clause, is_true_of_the_cycle)) {
            return true;
        }
        confined_.clear();
        for (const Literal literal : clause) {
            const Meaning& meaning = meaning_of(literal);
            const auto is_same = [&](const Confined& known) { return speaks_of(meaning, known); };
            if (meaning.quantity == Meaning::Quantity::cycle || std::ranges::any_of(confined_, is_same)) {
                continue;
            }
            if (confined_.size() == 2) {
                break;  // If the literals so far make a true clause, further ones do no harm.
            }
            confined_.push_back(confine(meaning, clause, cycle));
            if (confined_.back().values.length() <= 0) {
                return true;
            }
        }
        if (confined_.size() == 2 && (break_the_jitter_bound(confined_[0], confined_[1]) ||
                                      always_collide(confined_[0], confined_[1], cycle))) {
            return true;
        }
        std::vector<Meaning> times;
        for (const Literal literal : clause) {
            if (literal > 0 && meaning_of(literal).quantity == Meaning::Quantity::time) {
                times.push_back(meaning_of(literal));
            }
        }
        return full_links_.must_hold_one(std::move(times), cycle);
    }

    static bool speaks_of(const Meaning& meaning, const Confined& known) {
        return meaning.quantity == known.quantity && meaning.stream == known.stream &&
               meaning.frame == known.frame;
    }

    Confined confine(const Meaning& meaning, std::span<const Literal> clause, std::optional<Ticks> cycle) {
        Confined confined{meaning.quantity, meaning.stream, meaning.frame,
                          facts_.allowed_values(meaning, cycle)};
        Range& values = confined.values;
        holes_.clear();
        for (const Literal literal : clause) {
            if (const Meaning& other = meaning_of(literal); speaks_of(other, confined) && literal > 0) {
                holes_.push_back(other.values);
            } else if (speaks_of(other, confined)) {
                values = {std::max(values.begin, other.values.begin), std::min(values.end, other.values.end)};
            }
        }
        // Times are multiples of the tick, and so offsets are multiples of its gcd with the period.
        const Ticks step = meaning.quantity == Meaning::Quantity::time
                               ? tick_
                               : std::gcd(tick_, facts_[meaning.stream].period);
        Ticks first = round_up(values.begin, step);
        std::ranges::sort(holes_, {}, &Range::begin);
        for (const Range& hole : holes_) {
            first = hole.begin <= first ? std::max(first, round_up(hole.end, step)) : first;
        }
        Ticks last = floor_div(values.end - 1, step) * step;
        std::ranges::sort(holes_, std::greater<>(), &Range::end);
        for (const Range& hole : holes_) {
            last = last < hole.end ? std::min(last, floor_div(hole.begin - 1, step) * step) : last;
        }
        values = first <= last ? Range{first, last + 1} : Range{};
        return confined;
    }

    /// Every offset of a stream lies from its lowest one up to that plus the jitter bound.
    bool break_the_jitter_bound(const Confined& a, const Confined& b) {
        if (a.stream != b.stream) {
            return false;
        }
        const StreamFacts& own = facts_[a.stream];
        const auto is_too_far_above = [&](const Confined& high, const Confined& low) {
            const Ticks least_lead =
                (high.values.begin - high.frame * own.period) - (low.values.end - 1 - low.frame * own.period);
            return least_lead > (high.quantity == Meaning::Quantity::lowest_offset ? 0 : own.jitter);
        };
        return is_too_far_above(a, b) || is_too_far_above(b, a);
    }

    /// The values of a's time less b's at which their frames meet, one range per shared link.
    const std::vector<Range>& meeting_differences(StreamId a, StreamId b) {
        const auto [known, is_new] = differences_.try_emplace((std::uint64_t{a} << 32U) | b);
        if (is_new) {
            const std::vector<Hop>& of_b = facts_[b].hops;
            for (const Hop& own : facts_[a].hops) {
                const auto other = std::ranges::lower_bound(of_b, own.link, {}, &Hop::link);
                if (other != of_b.end() && other->link == own.link) {
                    const Ticks together = other->start - own.start;
                    known->second.push_back({together - own.length + 1, together + other->length});
                }
            }
            known->second.erase(std::unique(known->second.begin(), known->second.end()), known->second.end());
        }
        return known->second;
    }

    /// Over all their repetitions, two frames lie apart by every shift by the gcd of their repeat lengths.
    bool always_collide(const Confined& a, const Confined& b, std::optional<Ticks> cycle) {
        const std::optional<Ticks> a_repeat = facts_[a.stream].repeat(cycle);
        const std::optional<Ticks> b_repeat = facts_[b.stream].repeat(cycle);
        if (a.quantity != Meaning::Quantity::time || b.quantity != Meaning::Quantity::time || !a_repeat ||
            !b_repeat) {
            return false;
        }
        const bool are_one_frame =
            a.stream == b.stream && (a.frame - b.frame) * facts_[a.stream].period % *a_repeat == 0;
        if (are_one_frame) {
            return false;
        }
        const Ticks step = std::gcd(*a_repeat, *b_repeat);
        const std::vector<Range>& meetings = meeting_differences(a.stream, b.stream);
        const Ticks least = a.values.begin - (b.values.end - 1);
        const Ticks most = std::min(a.values.end - 1 - b.values.begin, least + step - 1);
        for (Ticks difference = least; difference <= most;) {
            budget_.spend(std::ssize(meetings));
            Ticks covered = 0;
            for (const Range& meeting : meetings) {
                covered = std::max(covered, meeting.length() - floor_mod(difference - meeting.begin, step));
            }
            if (covered == 0) {
                return false;
            }
            difference += round_up(covered, tick_);
        }
        return true;
    }

    FactTable facts_;
    FullLinks full_links_;
    std::span<const Meaning> meanings_;
    /// All that a schedule may have, rising. Empty if it may have any.
    std::vector<Ticks> cycles_;
    Ticks tick_;
    const Budget& budget_;

    std::unordered_map<std::uint64_t, std::vector<Range>> differences_;
    std::vector<Confined> confined_;
    std::vector<Range> holes_;
};

/// The cycles within the scope. Empty for all cycles, and for more than a proof can cover.
std::vector<Ticks> cycles_within(const Problem& problem, const Scope& scope) {
    if (!problem.is_timed()) {
        return {problem.hyperperiod()};
    }
    std::vector<Ticks> cycles;
    const Ticks count = std::min(scope.cycle.value_or(0), limits::hyperperiod) / problem.base_cycle();
    for (Ticks k = 1; k <= count && count <= limits::cycles; ++k) {
        cycles.push_back(k * problem.base_cycle());
    }
    return cycles;
}

/// Also makes sure that no sum of times overflows.
std::optional<std::string> objection_to_meanings(const Problem& problem, std::span<const StreamId> streams,
                                                 std::span<const Meaning> meanings) {
    std::vector<bool> is_named(problem.size());
    std::ranges::for_each(streams, [&](StreamId s) { is_named[s] = true; });
    const auto is_a_time = [](Ticks value) { return -limits::time <= value && value <= 2 * limits::time; };
    for (std::size_t v = 0; v < meanings.size(); ++v) {
        const auto& [quantity, s, frame, values] = meanings[v];
        if (quantity == Meaning::Quantity::cycle) {
            continue;
        }
        if (s >= problem.size() || !is_named[s]) {
            return fmt::format("variable {} speaks of a stream that the certificate does not name", v + 1);
        }
        const Ticks last_frame =
            quantity == Meaning::Quantity::time ? limits::hyperperiod / problem.period(s) : 0;
        if (frame < 0 || frame > last_frame || !is_a_time(values.begin) || !is_a_time(values.end)) {
            return fmt::format("variable {} speaks of a frame or a time beyond the limits", v + 1);
        }
    }
    return std::nullopt;
}

}  // namespace

std::optional<std::string> objection_to_formula(const Problem& problem, const Scope& scope,
                                                std::span<const StreamId> streams, const Formula& formula,
                                                const Budget& budget, std::optional<Ticks> only_cycle) {
    if (auto objection = objection_to_meanings(problem, streams, formula.meanings)) {
        return objection;
    }
    Premises premises(problem, scope, budget);
    ClauseChecker checker(premises, streams, formula.meanings,
                          only_cycle ? std::vector{*only_cycle} : cycles_within(premises.problem(), scope),
                          budget);
    const auto has_no_meaning = [&](Literal literal) {
        return std::abs(std::int64_t{literal}) > std::ssize(formula.meanings);
    };
    std::size_t number = 1;
    for (auto begin = formula.clauses.begin(); begin != formula.clauses.end(); ++number) {
        const auto end = std::find(begin, formula.clauses.end(), 0);
        if (end == formula.clauses.end() || std::any_of(begin, end, has_no_meaning) ||
            !checker.holds({begin, end})) {
            return fmt::format(
                "clause {} of the formula does not follow from the instance under these options", number);
        }
        begin = end + 1;
    }
    return std::nullopt;
}

}  // namespace nowait
