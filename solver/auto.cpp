#include "solver/auto.hpp"

#include <array>

#include "algorithms/heuristics/local_search.hpp"
#include "solver/stages.hpp"

namespace nowait {
namespace {

/// What a stage may take. Limits in work do not depend on the machine, so an answer does not either unless
/// Z3 gives it or a time limit cuts in.
struct Allowance {
    /// Of the time that is left.
    double share = 1;
    std::int64_t work = unbounded;
    double seconds = Budget::no_limit;
    /// A stage that would not end by itself counts against `default_search_seconds` if no limit is set.
    bool ends_by_itself = false;
};

constexpr Allowance all_it_needs{.ends_by_itself = true};
/// Leaves time for a later stage that may be quicker.
constexpr Allowance up_to_half{.share = 0.5, .ends_by_itself = true};
/// About 5 ms, 50 ms, 0.3 s and 1.5 s of searching. Each is several times the one before, so the stages
/// ahead of the one that answers cost about as much as that one.
constexpr Allowance a_glance{.share = 0.25, .work = 500'000};
constexpr Allowance a_short_while{.share = 0.25, .work = 5'000'000};
constexpr Allowance a_while{.share = 0.25, .work = 30'000'000};
constexpr Allowance a_long_while{.share = 0.5, .work = 150'000'000};
/// Z3 and large formulas cannot count work, so their turns between the searches are in seconds, of about
/// their length.
constexpr Allowance a_short_turn{.share = 0.25, .seconds = 0.15};
constexpr Allowance a_turn{.share = 0.6, .seconds = 1};
constexpr Allowance a_quarter{.share = 0.25};
constexpr Allowance half_the_rest{.share = 0.5};
constexpr Allowance most_of_the_rest{.share = 0.75};
constexpr Allowance the_rest{};

struct Stage {
    std::string_view name;
    /// What the answer's method is called if this stage gives it.
    std::string_view method;
    bool (Stages::*applies)();
    Allowance allowance;
    Outcome (Stages::*run)(const Budget&);
};

// clang-format off
constexpr std::array stages{
    Stage{"loads",               "check",     &Stages::always,                 all_it_needs,  &Stages::check_loads},
    // The theorem promises a schedule, so one without jitter is worth only a brief try.
    Stage{"jitter-free try",     "first-fit", &Stages::theorem_applies_and_first_fit_is_cheap,
                                                                               {.share = 0.25, .ends_by_itself = true},
                                                                                              &Stages::first_fit},
    Stage{"jitter-free search",  "tabu",      &Stages::theorem_applies_and_search_is_cheap,
                                                                               a_glance,      &Stages::search_strictly},
    Stage{"exact",               "exact",     &Stages::theorem_applies,        all_it_needs,  &Stages::exact},

    Stage{"first fit",           "first-fit", &Stages::heuristics_apply,       all_it_needs,  &Stages::first_fit},
    Stage{"balanced routes",     "first-fit", &Stages::routes_are_open,        all_it_needs,  &Stages::first_fit_on_balanced_routes},
    Stage{"cuts",                "check",     &Stages::is_overloaded_when_balanced,
                                                                               half_the_rest, &Stages::check_cuts},
    Stage{"packing and windows", "check",     &Stages::is_timed,               a_while,       &Stages::check_times},
    Stage{"kept streams",        "check",     &Stages::has_kept,               a_while,       &Stages::check_kept},
    Stage{"strict search 1",     "tabu",      &Stages::is_small_and_may_do_without_jitter,
                                                                               a_glance,      &Stages::search_strictly},
    Stage{"exact on a tree",     "exact",     &Stages::is_timed,               a_quarter,     &Stages::exact},
    Stage{"first fit by frames", "first-fit", &Stages::frames_may_move,        up_to_half,    &Stages::first_fit_with_jitter},
    Stage{"SAT 1",               "sat",       &Stages::fits_sat,               a_short_while, &Stages::small_sat},
    Stage{"search 1",            "tabu",      &Stages::is_small_and_has_other_stages_left,
                                                                               a_short_while, &Stages::search_freely},
    Stage{"SAT on crowds 1",     "sat",       &Stages::suits_sat,              a_short_while, &Stages::sat_on_crowded_parts},
    Stage{"Z3 1",                "z3",        &Stages::is_small_enough_for_z3, a_short_turn,  &Stages::z3},
    Stage{"strict search 2",     "tabu",      &Stages::may_do_with_or_without_jitter,
                                                                               a_while,       &Stages::search_strictly},
    Stage{"search 2",            "tabu",      &Stages::is_small_and_has_other_stages_left,
                                                                               a_while,       &Stages::search_freely},
    Stage{"SAT on crowds 2",     "sat",       &Stages::is_small_and_suits_sat, a_while,       &Stages::sat_on_crowded_parts},
    Stage{"SAT 2",               "sat",       &Stages::fits_sat,               a_turn,        &Stages::sat},
    Stage{"Z3 2",                "z3",        &Stages::is_small_enough_for_z3, a_turn,        &Stages::z3},
    Stage{"search 3",            "tabu",      &Stages::has_an_exact_stage_left, a_long_while,  &Stages::search_freely},
    Stage{"SAT on crowds 3",     "sat",       &Stages::is_large_and_suits_sat, a_while,       &Stages::sat_on_crowded_parts},
    Stage{"SAT 3",               "sat",       &Stages::fits_sat,               a_quarter,     &Stages::sat},
    Stage{"Z3 3",                "z3",        &Stages::is_small_enough_for_z3, most_of_the_rest,
                                                                                              &Stages::z3},
    Stage{"search 4",            "tabu",      &Stages::has_a_start,            the_rest,      &Stages::search_freely},
};
// clang-format on

Outcome run_stage(const Stage& stage, Stages& state, const Budget& whole) {
    const Allowance& allowance = stage.allowance;
    whole.observer().stage_began(stage.name);
    const Stopwatch watch;
    Outcome outcome = Undecided{.reason = "its budget is spent"};
    try {
        outcome = (state.*stage.run)(
            whole.share(allowance.share).at_most_seconds(allowance.seconds).at_most_work(allowance.work));
    } catch (const OutOfBudget&) {
        // The next stage has a budget of its own.
    }
    const auto* undecided = std::get_if<Undecided>(&outcome);
    whole.observer().stage_ended(stage.name, watch.seconds(),
                                 undecided != nullptr ? undecided->reason : verdict_of(outcome));
    return outcome;
}

}  // namespace

Answer solve_auto(const Instance& usual, const SolveOptions& options) {
    Stages state(usual, options);
    // The default limit runs from the first stage that needs it.
    std::optional<Budget> limited;
    std::string_view method = stages.front().method;
    for (const Stage& stage : stages) {
        if (options.budget.is_spent()) {
            break;
        }
        if (!(state.*stage.applies)()) {
            continue;
        }
        if (!stage.allowance.ends_by_itself && !limited) {
            limited = options.budget.or_seconds(default_search_seconds);
        }
        const Budget& budget = stage.allowance.ends_by_itself ? options.budget : *limited;
        if (budget.is_spent()) {
            continue;
        }
        method = stage.method;
        if (Outcome outcome = run_stage(stage, state, budget); is_decided(outcome)) {
            return {std::move(outcome), method};
        }
    }
    return {std::move(state).give_up(limited.value_or(options.budget)), method};
}

std::vector<std::string_view> stage_names() {
    std::vector<std::string_view> names(stages.size());
    std::ranges::transform(stages, names.begin(), &Stage::name);
    return names;
}

}  // namespace nowait
