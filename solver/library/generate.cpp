// The public function that generates a problem.
#include <fmt/core.h>

#include <cmath>

#include "core/text/suggestion.hpp"
#include "generators/planted.hpp"
// This brings in the public header, and so comes last.
#include "solver/library/problem_data.hpp"

namespace nowait {
inline namespace v1 {
namespace {

std::optional<std::int64_t> in_millionths(std::string_view what, std::optional<double> share, double least,
                                          double most) {
    if (!share) {
        return std::nullopt;
    }
    if (std::isnan(*share) || *share < least || *share > most) {
        throw Error(fmt::format("the {} must be from {} to {}, where 1 is 100%, and is {}", what, least, most,
                                *share));
    }
    return std::llround(*share * full_load);
}

/// Refuses what the kind would pass over.
void check_kind(const GeneratorRequest& given) {
    std::vector<std::string_view> kinds(generator_names.begin(), generator_names.end());
    kinds.insert(kinds.end(), planted_shapes.begin(), planted_shapes.end());
    if (std::ranges::find(kinds, given.kind) == kinds.end()) {
        throw Error(unknown_choice("generator", given.kind, kinds));
    }
    if (given.fullness && !is_planted_shape(given.kind)) {
        throw Error("only a ring, ladder, grid or star takes a fullness");
    }
    if (given.cars && given.kind != "train") {
        throw Error("only a train has cars");
    }
    if (given.timed && given.kind != "train" && !is_planted_shape(given.kind)) {
        throw Error("only a train, ring, ladder, grid or star can be timed");
    }
}

Request request_of(const GeneratorRequest& given) {
    if (std::ranges::any_of(given.periods, [](Ticks period) { return period < 1; })) {
        throw Error("the periods must be positive");
    }
    const Request defaults = default_request(given.kind);
    return {.streams = given.streams.value_or(defaults.streams),
            .switches = given.switches.value_or(defaults.switches),
            .seed = given.seed,
            .periods = given.periods,
            .load = in_millionths("load", given.load, 0, 10),
            .cars = given.cars,
            .fullness = in_millionths("fullness", given.fullness, 0.01, 1)};
}

ModelProblem generated(const GeneratorRequest& given, const Rules& rules) {
    check_kind(given);
    const Request request = request_of(given);
    if (is_planted_shape(given.kind)) {
        return {generate_planted(given.kind, request).problem, rules};
    }
    return given.timed ? ModelProblem(generate_timed_train(request), rules)
                       : ModelProblem(generate(given.kind, request), rules);
}

}  // namespace

Problem Problem::generate(const GeneratorRequest& request, const Constraints& constraints) {
    return with_public_errors([&] {
        return Problem(
            std::make_shared<ProblemData>(ProblemData{Instance(generated(request, rules_of(constraints)))}));
    });
}

}  // namespace v1
}  // namespace nowait
