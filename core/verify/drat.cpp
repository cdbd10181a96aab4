#include "core/verify/drat.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>
#include <utility>
#include <vector>

#include "core/model/invariant.hpp"

namespace nowait {
namespace {

/// Twice the variable's number, plus 1 for its negation. Variables are numbered densely from 0.
using Code = std::uint32_t;

constexpr Code negated(Code code) {
    return code ^ 1U;
}

/// Clauses under unit propagation, with two watched literals each (Moskewicz et al., 2001).
///
/// A literal that the clauses force stays true when they are deleted. That is the same as adding it as a
/// clause first, which is a valid step.
class ClauseStore {
public:
    explicit ClauseStore(const Budget& budget) : budget_(budget) {}

    /// Has unit propagation alone met a conflict?
    [[nodiscard]] bool is_refuted() const { return is_refuted_; }

    /// The clause in codes, without repeated literals and with its first literal still in front.
    std::vector<Code>& translate(std::span<const Literal> clause) {
        translated_.clear();
        for (const Literal literal : clause) {
            const Code code = code_of(literal);
            if (std::exchange(is_marked_[code], 1) == 0) {
                translated_.push_back(code);
            }
        }
        std::ranges::for_each(translated_, [&](Code code) { is_marked_[code] = 0; });
        budget_.spend(std::ssize(clause) + 1);
        return translated_;
    }

    void add(std::vector<Code>& clause) {
        const auto id = static_cast<std::uint32_t>(clauses_.size());
        const auto open_end =
            std::partition(clause.begin(), clause.end(), [&](Code code) { return !is_false(code); });
        clauses_.push_back({literals_.size(), static_cast<std::uint32_t>(clause.size()), 0, hash_of(clause)});
        literals_.insert(literals_.end(), clause.begin(), clause.end());
        file(id);
        if (open_end - clause.begin() >= 2) {
            watches_[clause[0]].push_back({id, clause[1]});
            watches_[clause[1]].push_back({id, clause[0]});
        } else {
            is_refuted_ = open_end == clause.begin() || !assume(clause[0]) || !propagate();
        }
    }

    /// A clause that is not there is passed over, which only leaves more clauses to be refuted.
    void remove(const std::vector<Code>& clause) {
        std::ranges::for_each(clause, [&](Code code) { is_marked_[code] = 1; });
        const std::uint32_t hash = hash_of(clause);
        for (std::uint32_t* link = &first_in_bucket_[hash & (first_in_bucket_.size() - 1)]; *link != 0;
             link = &clauses_[*link - 1].next_in_bucket) {
            Clause& stored = clauses_[*link - 1];
            if (stored.hash == hash && stored.size == clause.size() &&
                std::ranges::all_of(literals_of(stored), [&](Code code) { return is_marked_[code] != 0; })) {
                stored.size = 0;
                *link = stored.next_in_bucket;
                break;
            }
        }
        std::ranges::for_each(clause, [&](Code code) { is_marked_[code] = 0; });
    }

    /// May the clause be added without making satisfiable clauses unsatisfiable?
    bool is_redundant(const std::vector<Code>& clause) {
        const std::size_t forced = trail_.size();
        const bool may_resolve = !clause.empty() && !is_false(clause[0]);
        const bool holds = conflicts_without(clause, no_code) ||
                           (may_resolve && all_resolvents_conflict(negated(clause[0])));
        backtrack_to(forced);
        return holds;
    }

private:
    static constexpr Code no_code = UINT32_MAX;

    struct Clause {
        std::size_t first;
        /// 0 once it is deleted.
        std::uint32_t size;
        /// Plus one.
        std::uint32_t next_in_bucket;
        std::uint32_t hash;
    };

    struct Watch {
        std::uint32_t clause;
        /// Another literal of the clause. While that is true, the clause need not be looked at.
        Code blocker;
    };

    /// A proof may name any variable, so large numbers go through a hash table.
    Code code_of(Literal literal) {
        constexpr Literal most_in_array = 1 << 24;
        const Literal variable = std::abs(literal);
        if (variable < most_in_array && variable >= std::ssize(small_codes_)) {
            small_codes_.resize(variable + 1, no_code);
        }
        Code& code = variable < most_in_array ? small_codes_[variable]
                                              : large_codes_.try_emplace(variable, no_code).first->second;
        if (code == no_code) {
            code = static_cast<Code>(is_true_.size());
            is_true_.resize(code + 2);
            is_marked_.resize(code + 2);
            watches_.resize(code + 2);
        }
        return code + (literal < 0 ? 1 : 0);
    }

    /// The same for any order of the literals.
    static std::uint32_t hash_of(const std::vector<Code>& clause) {
        std::uint64_t sum = 0;
        for (const Code code : clause) {
            const std::uint64_t mixed = (code + std::uint64_t{1}) * 0x9e3779b97f4a7c15U;
            sum += (mixed ^ (mixed >> 29U)) * 0xbf58476d1ce4e5b9U;
        }
        return static_cast<std::uint32_t>(sum >> 32U);
    }

    /// Enters the newest clause in the table by which deletions find it.
    void file(std::uint32_t newest) {
        std::uint32_t id = newest;
        if (clauses_.size() > first_in_bucket_.size()) {
            first_in_bucket_.assign(4 * first_in_bucket_.size(), 0);
            id = 0;
        }
        for (; id <= newest; ++id) {
            if (Clause& clause = clauses_[id]; clause.size > 0) {
                clause.next_in_bucket =
                    std::exchange(first_in_bucket_[clause.hash & (first_in_bucket_.size() - 1)], id + 1);
            }
        }
    }

    std::span<Code> literals_of(const Clause& clause) {
        return {literals_.data() + clause.first, clause.size};
    }
    [[nodiscard]] bool is_true(Code code) const { return is_true_[code] != 0; }
    [[nodiscard]] bool is_false(Code code) const { return is_true(negated(code)); }

    /// False if the literal is false already.
    bool assume(Code code) {
        if (!is_true(code) && !is_false(code)) {
            is_true_[code] = 1;
            trail_.push_back(code);
        }
        return is_true(code);
    }

    void backtrack_to(std::size_t size) {
        for (; trail_.size() > size; trail_.pop_back()) {
            is_true_[trail_.back()] = 0;
        }
        propagated_ = size;
    }

    /// False on a conflict.
    bool propagate() {
        while (propagated_ < trail_.size()) {
            if (!visit_watches(negated(trail_[propagated_++]))) {
                return false;
            }
        }
        return true;
    }

    /// Finds each clause that watches the now false literal another watch, or assigns its last literal.
    bool visit_watches(Code falsified) {
        std::vector<Watch>& watches = watches_[falsified];
        budget_.spend(std::ssize(watches) / 4 + 1);
        std::size_t kept = 0;
        bool is_consistent = true;
        for (const Watch watch : watches) {
            watches[kept++] = watch;
            if (!is_consistent || is_true(watch.blocker)) {
                continue;
            }
            const std::span<Code> clause = literals_of(clauses_[watch.clause]);
            if (clause.empty()) {
                --kept;
                continue;
            }
            if (clause[0] == falsified) {
                std::swap(clause[0], clause[1]);
            }
            watches[kept - 1].blocker = clause[0];
            if (is_true(clause[0])) {
                continue;
            }
            const auto open =
                std::find_if(clause.begin() + 2, clause.end(), [&](Code code) { return !is_false(code); });
            if (open == clause.end()) {
                is_consistent = assume(clause[0]);
            } else {
                std::swap(clause[1], *open);
                watches_[clause[1]].push_back({watch.clause, clause[0]});
                --kept;
            }
        }
        watches.resize(kept);
        return is_consistent;
    }

    /// Makes all literals but `except` false. Does that lead to a conflict?
    bool conflicts_without(std::span<const Code> clause, Code except) {
        return std::ranges::any_of(clause,
                                   [&](Code code) { return code != except && !assume(negated(code)); }) ||
               !propagate();
    }

    /// With the new clause assumed false: does the rest of every clause that has `opposite` lead to a
    /// conflict?
    bool all_resolvents_conflict(Code opposite) {
        const std::size_t assumed = trail_.size();
        budget_.spend(std::ssize(literals_));
        return std::ranges::all_of(clauses_, [&](const Clause& clause) {
            const std::span<const Code> stored = literals_of(clause);
            if (std::ranges::find(stored, opposite) == stored.end()) {
                return true;
            }
            const bool conflicts = conflicts_without(stored, opposite);
            backtrack_to(assumed);
            return conflicts;
        });
    }

    const Budget& budget_;
    std::vector<Code> small_codes_;
    std::unordered_map<Literal, Code> large_codes_;
    std::vector<Code> translated_;

    std::vector<Code> literals_;
    std::vector<Clause> clauses_;
    std::vector<std::uint32_t> first_in_bucket_ = std::vector<std::uint32_t>(256);
    /// These three are per code.
    std::vector<std::vector<Watch>> watches_;
    std::vector<std::uint8_t> is_true_;
    std::vector<std::uint8_t> is_marked_;

    std::vector<Code> trail_;
    std::size_t propagated_ = 0;
    bool is_refuted_ = false;
};

/// Takes the first clause off the list, without its 0.
std::span<const Literal> take_clause(std::span<const Literal>& list) {
    const auto size = static_cast<std::size_t>(std::ranges::find(list, 0) - list.begin());
    invariant(size < list.size(), "a list of clauses ends with 0");
    return std::exchange(list, list.subspan(size + 1)).first(size);
}

}  // namespace

std::optional<std::string> objection_to_drat(std::span<const Literal> clauses, std::span<const Literal> steps,
                                             const Budget& budget) {
    ClauseStore store(budget);
    while (!clauses.empty() && !store.is_refuted()) {
        store.add(store.translate(take_clause(clauses)));
    }
    for (std::size_t number = 1; !steps.empty() && !store.is_refuted(); ++number) {
        const std::span<const Literal> step = take_clause(steps);
        if (!step.empty() && step[0] == Proof::deletion) {
            store.remove(store.translate(step.subspan(1)));
        } else if (std::vector<Code>& clause = store.translate(step); store.is_redundant(clause)) {
            store.add(clause);
        } else {
            return fmt::format("step {} of the proof does not follow from the clauses before it", number);
        }
    }
    if (!store.is_refuted()) {
        return "the proof ends without a contradiction";
    }
    return std::nullopt;
}

}  // namespace nowait
