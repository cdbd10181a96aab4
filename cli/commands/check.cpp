#include <fmt/core.h>

#include "algorithms/bounds/refute.hpp"
#include "algorithms/exact/exact.hpp"
#include "cli/answers.hpp"
#include "cli/instance_options.hpp"
#include "core/formats/certificate_json.hpp"
#include "core/formats/explanation.hpp"
#include "solver/methods.hpp"

namespace nowait::cli {
namespace {

Exit run(const Arguments& arguments) {
    const Instance instance = instance_from(arguments);
    const std::optional<Certificate> certificate = refute(instance);
    std::string_view verdict = "feasible";
    std::string reason = "no port is overloaded, and with these periods that is enough";
    Exit code = Exit::yes;
    if (certificate) {
        require_sound(instance, {Infeasible{*certificate}, "check"});
        std::tie(verdict, reason, code) = std::tuple("infeasible", explain(instance, *certificate), Exit::no);
    } else if (const auto doubt = beyond_the_theorem(instance)) {
        reason = fmt::format("the loads fit, which proves nothing: {}; try 'nowait solve'", *doubt);
        std::tie(verdict, code) = std::tuple("unknown", Exit::undecided);
    }

    if (!arguments.has("json")) {
        fmt::print("{}: {}\n{}\n{}\n", verdict, reason, size_text(instance), fullest_text(instance));
        return code;
    }
    Json answer = Json::Object{{"verdict", verdict}, {"reason", reason}};
    add_size(answer, instance);
    add_fullest(answer, instance);
    if (certificate) {
        answer.add("certificate", certificate_json(instance, *certificate));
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
        "An overload proves any instance infeasible, as do a deadline below the latency and two streams that "
        "always collide. Loads that fit prove feasibility only in the slot model, for harmonic periods "
        "without "
        "jitter bounds; elsewhere the exit code is 3.",
        instance_options() + Options{json_option()},
        {"nowait check examples/metro.csv"},
        run};
}

}  // namespace nowait::cli
