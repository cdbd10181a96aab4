#include "experiments/runner/drawing.hpp"

#include "core/model/random.hpp"
#include "core/verify/verify.hpp"
#include "generators/tiny.hpp"
#include "solver/methods.hpp"

namespace nowait {

Problem with_some_streams_kept(const Problem& problem, std::uint64_t seed) {
    constexpr std::int64_t work_of_the_search = 3000;
    const Outcome outcome =
        find_method("tabu")
            .attempt_once(Instance(problem), {Budget().at_most_work(work_of_the_search), 1, seed})
            .outcome;
    const auto* found = std::get_if<Feasible>(&outcome);
    const Schedule& placed = found != nullptr ? found->schedule : std::get<Undecided>(outcome).partial;
    std::vector<std::vector<Ticks>> times = placed.to_lists();
    const auto as_schedule = [&] {
        Schedule schedule(times);
        schedule.set_routes(placed.routes());
        return schedule;
    };
    Random random(seed);
    for (std::vector<Ticks>& own : times) {
        if (&own == &times.back() || random.below(4) == 0) {
            own.clear();
        }
    }
    for (std::vector<Ticks>& own : times) {
        const std::vector<Ticks> before = own;
        std::ranges::for_each(own, [shift = random.below(6)](Ticks& time) { time += shift; });
        if (!find_faults(problem, as_schedule(),
                         {.max_faults = 1, .allow_missing = true, .allow_lone_copies = true})
                 .empty()) {
            own = before;
        }
    }
    return problem.keeping(as_schedule());
}

Problem drawn_for_crosscheck(std::uint64_t seed, bool is_timed, Tellable tellable) {
    const bool is_imperfect = tellable.all_else && seed % 4 == 2;
    const auto streams_of_the_family = [&] {
        if (is_imperfect) {
            return tiny_imperfect_problem(seed);
        }
        if (seed % 8 == 7) {
            return tiny_meshed_problem(seed);
        }
        if (seed % 8 == 5) {
            return tiny_cabled_problem(seed);
        }
        return seed % 2 == 0 ? tiny_timed_problem(seed) : tiny_routed_problem(seed);
    };
    Rules rules = tellable.rules ? tiny_timed_rules(seed) : Rules();
    rules.clock_error = is_imperfect && seed % 3 == 0 ? 1 : 0;
    const Problem problem =
        is_timed ? Problem(streams_of_the_family(), rules)
                 : Problem(tiny_slot_problem(seed, static_cast<PeriodFamily>(seed % 3), seed % 4 == 0),
                           {.strict = seed % 7 == 0});
    return tellable.all_else && seed % 5 == 1 ? with_some_streams_kept(problem, seed) : problem;
}

}  // namespace nowait
