// The public function that generates a problem.
#include <fmt/core.h>

#include <cmath>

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
void check_kind(const GeneratorRequest& given, const Request& request, bool is_timed) {
    std::vector<std::string_view> kinds(generator_names.begin(), generator_names.end());
    std::ranges::remove_copy(loaded_shapes, std::back_inserter(kinds), "train");
    if (std::ranges::find(kinds, given.kind) == kinds.end()) {
        throw Error(unknown_choice("generator", given.kind, kinds));
    }
    if (given.fullness && (!is_planted_shape(given.kind) || is_loaded(given.kind, request))) {
        throw Error("only a ring, ladder, grid or star without a load and sizes takes a fullness");
    }
    if (given.cars && given.kind != "train") {
        throw Error("only a train has cars");
    }
    if (given.timed && std::ranges::find(loaded_shapes, given.kind) == loaded_shapes.end()) {
        throw Error("only a train, line, ring, tree, ladder, grid or star can be timed");
    }
    if ((request.sizes || request.redundancy > 1) && !is_timed) {
        throw Error(request.sizes ? "only a timed problem has sizes"
                                  : "only a timed problem has redundant streams");
    }
}

void read_option(const std::string& name, const std::string& value, Request& request) {
    constexpr std::array<std::string_view, 2> names{"sizes", "redundancy"};
    if (std::ranges::find(names, name) == names.end()) {
        throw Error(unknown_choice("option", name, names));
    }
    try {
        if (name == "sizes") {
            request.sizes = sizes_in(value, [](std::string_view text, std::int64_t least) {
                return parse_quantity(text, Quantity::size, least, limits::frame_bytes - 1);
            });
        } else {
            request.redundancy = parse_quantity(value, Quantity::count, 1, limits::copies);
        }
    } catch (const InputError& error) {
        throw InputError(fmt::format("the {}: {}", name, error.what()));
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

ModelProblem generated(const GeneratorRequest& given, const NamedOptions& options, const Rules& rules) {
    Request request = request_of(given);
    for (const auto& [name, value] : options) {
        read_option(name, value, request);
    }
    const bool is_timed =
        given.timed || std::ranges::find(generator_names, given.kind) == generator_names.end();
    check_kind(given, request, is_timed);
    if (!is_timed) {
        return {generate(given.kind, request), rules};
    }
    return {generate_timed(given.kind, request).problem, rules};
}

Problem generated_problem(const GeneratorRequest& request, const NamedOptions& options, const Rules& rules) {
    return with_public_errors([&] {
        return Internals::made_of<Problem>(ProblemData{Instance(generated(request, options, rules))});
    });
}

}  // namespace

Problem Problem::generate(const GeneratorRequest& request, const Constraints& constraints) {
    return generated_problem(request, {}, rules_of(constraints));
}

Problem Problem::generate_with(const GeneratorRequest& request, const NamedOptions& options) {
    return generated_problem(request, options, {});
}

}  // namespace v1
}  // namespace nowait
