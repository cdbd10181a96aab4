#include <fmt/core.h>

#include "algorithms/exact/exact.hpp"
#include "cli/answers.hpp"
#include "cli/instance_options.hpp"
#include "core/formats/certificate_json.hpp"
#include "core/formats/explanation.hpp"
#include "solver/methods.hpp"
#include "solver/refutations.hpp"

namespace nowait::cli {
namespace {

struct Finding {
    std::string_view verdict;
    std::string reason;
    Exit code;
};

Finding finding_for(const Instance& usual, const std::optional<Infeasible>& refutation) {
    const Problem& problem = usual.problem();
    if (refutation && refutation->scope.answers(problem)) {
        require_sound(problem, {*refutation, "check"});
        return {"infeasible", explain(usual, *refutation), Exit::no};
    }
    if (refutation) {
        require_sound(problem, {Undecided{.narrow_refutation = refutation}, "check"});
        return {"unknown", explain(usual, *refutation) + "; try 'nowait solve'", Exit::undecided};
    }
    if (const auto doubt = beyond_the_theorem(usual)) {
        return {"unknown", fmt::format("the loads fit, which proves nothing: {}; try 'nowait solve'", *doubt),
                Exit::undecided};
    }
    return {"feasible",
            fmt::format("no {} is overloaded, and with these periods that is enough", problem.link_noun()),
            Exit::yes};
}

Exit run_check(const Arguments& arguments) {
    const Instance usual = instance_from(arguments);
    const std::optional<Infeasible> refutation = refute_without_search(usual, {});
    const auto [verdict, reason, code] = finding_for(usual, refutation);
    if (!arguments.has("json")) {
        fmt::print("{}: {}{}\n{}\n{}\n", verdict, reason,
                   code == Exit::no ? advice_text(arguments, usual, *refutation) : "",
                   size_text(usual.problem()), fullest_text(usual));
        return code;
    }
    Json answer = Json::Object{{"verdict", verdict}, {"reason", reason}};
    add_size(answer, usual.problem());
    add_fullest(answer, usual);
    if (code == Exit::no) {
        answer.add("certificate", certificate_json(usual, *refutation));
        add_advice(answer, arguments, usual, *refutation);
    } else if (code == Exit::undecided) {
        answer.add("next_steps", Json::Array{"'nowait solve' searches for a schedule"});
    }
    fmt::print("{}\n", answer.dump());
    return code;
}

}  // namespace

Command check_command() {
    return {
        "check",
        "INSTANCE",
        "Decide from the loads, without building a schedule",
        "Looks for the certificates that need no search, such as an overload, a deadline below the latency "
        "or two streams that always collide, and lists all that it finds. Loads that fit prove feasibility "
        "only for harmonic periods "
        "without jitter bounds, in the slot model and on timed stars and one-way trees; elsewhere the exit "
        "code is 3.",
        instance_options() + Options{keep_option(), json_option()},
        {"nowait check examples/metro.csv"},
        run_check};
}

}  // namespace nowait::cli
