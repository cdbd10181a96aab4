// What the stages of `auto` do, and when each applies. auto.cpp puts them in order and gives them budgets.
#pragma once

#include <optional>
#include <vector>

#include "algorithms/heuristics/packing_order.hpp"
#include "core/model/outcome.hpp"
#include "core/model/timing.hpp"

namespace nowait {

/// One run of `auto`, with all that its stages hand on to later ones.
class Stages {
public:
    Stages(const Instance& usual, const SolveOptions& options) : usual_(usual), options_(options) {}

    // The conditions.
    [[nodiscard]] bool always() { return true; }
    [[nodiscard]] bool is_small() const;
    /// On a chain. A timed instance gets its try without jitter, and `exact`, among the later stages.
    [[nodiscard]] bool theorem_applies();
    [[nodiscard]] bool theorem_applies_and_first_fit_is_cheap();
    [[nodiscard]] bool theorem_applies_and_search_is_cheap();
    [[nodiscard]] bool heuristics_apply();
    [[nodiscard]] bool routes_are_open() { return heuristics_apply() && usual_.problem().may_reroute(); }
    [[nodiscard]] bool is_overloaded_when_balanced();
    [[nodiscard]] bool is_timed() { return !usual_.is_chain(); }
    [[nodiscard]] bool has_kept() { return usual_.problem().has_kept() && strict_.size() > 0; }
    [[nodiscard]] bool has_a_start() { return strict_.size() > 0 && !theorem_applies(); }
    [[nodiscard]] bool may_do_without_jitter();
    [[nodiscard]] bool frames_may_move();
    [[nodiscard]] bool may_do_with_or_without_jitter() {
        return frames_may_move() && may_do_without_jitter();
    }
    [[nodiscard]] bool is_small_enough_for_z3();
    [[nodiscard]] bool suits_sat() { return has_a_start() && !usual_.problem().may_reroute(); }
    [[nodiscard]] bool fits_sat() { return suits_sat() && is_small() && !is_too_large_for_sat_; }

    /// A search forgets its weights when it ends, so it is cut short only for the sake of another stage.
    [[nodiscard]] bool has_other_stages_left() {
        return has_a_start() && (frames_may_move() || suits_sat() || is_small_enough_for_z3());
    }

    /// A short search of a large instance would end before it has set up its tables.
    [[nodiscard]] bool is_small_and_may_do_without_jitter() { return is_small() && may_do_without_jitter(); }
    [[nodiscard]] bool is_small_and_has_other_stages_left() { return is_small() && has_other_stages_left(); }

    [[nodiscard]] bool is_large_and_suits_sat() { return !is_small() && suits_sat(); }
    [[nodiscard]] bool has_an_exact_stage_left() {
        return is_large_and_suits_sat() || is_small_enough_for_z3();
    }
    [[nodiscard]] bool is_small_and_suits_sat() { return is_small() && suits_sat(); }

    // The stages. An undecided outcome has a line on what came of it as its reason. Any may throw
    // OutOfBudget.
    Outcome check_loads(const Budget& budget);
    Outcome first_fit(const Budget& budget);
    Outcome exact(const Budget& budget);
    Outcome first_fit_on_balanced_routes(const Budget& budget);
    Outcome check_cuts(const Budget& budget);
    Outcome check_times(const Budget& budget);
    Outcome check_kept(const Budget& budget);
    Outcome search_strictly(const Budget& budget);
    Outcome first_fit_with_jitter(const Budget& budget);
    Outcome search_freely(const Budget& budget);
    Outcome small_sat(const Budget& budget);
    Outcome sat(const Budget& budget);
    Outcome sat_on_crowded_parts(const Budget& budget);
    Outcome z3(const Budget& budget);

    /// The answer once no stage has decided: the best partial schedule, and what was refuted on the way.
    [[nodiscard]] Outcome give_up(const Budget& budget) &&;

private:
    /// On the routes that first fit used last.
    [[nodiscard]] const Instance& routed() const { return balanced_ ? *balanced_ : usual_; }

    [[nodiscard]] SolveOptions with(const Budget& budget);

    Outcome take(Schedule schedule, const Budget& budget);
    Outcome take(std::optional<Infeasible> refutation);

    const Instance& usual_;
    SolveOptions options_;
    std::optional<bool> theorem_applies_;
    std::optional<bool> needs_jitter_;
    bool is_too_large_for_sat_ = false;
    std::optional<std::optional<RouteChoices>> choices_for_z3_;
    std::optional<Instance> balanced_;
    /// First fit's order and result on `routed()`.
    std::vector<OrderedStream> order_;
    Schedule greedy_;
    /// Where the two kinds of search go on from.
    Schedule strict_;
    Schedule free_;
    Schedule best_;
    std::optional<Infeasible> narrow_refutation_;
};

}  // namespace nowait
