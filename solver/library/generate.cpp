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
    if (request.sizes && !is_timed) {
        throw Error("only a timed problem has sizes");
    }
}

/// "64-1518", or one size.
Range sizes_in(std::string_view text) {
    const auto size = [](std::string_view part, std::int64_t least) {
        try {
            return parse_quantity(part, Quantity::size, least, limits::frame_bytes - 1);
        } catch (const InputError& error) {
            throw InputError(fmt::format("the sizes: {}", error.what()));
        }
    };
    const std::size_t dash = text.find('-', 1);
    const std::int64_t smallest = size(text.substr(0, dash), 1);
    return {smallest,
            (dash == std::string_view::npos ? smallest : size(text.substr(dash + 1), smallest)) + 1};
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
        if (name != "sizes") {
            throw Error(unknown_choice("option", name, std::array<std::string_view, 1>{"sizes"}));
        }
        request.sizes = sizes_in(value);
    }
    const bool is_timed =
        given.timed || std::ranges::find(generator_names, given.kind) == generator_names.end();
    check_kind(given, request, is_timed);
    if (!is_timed) {
        return {generate(given.kind, request), rules};
    }
    if (is_loaded(given.kind, request)) {
        return {generate_loaded(given.kind, request), rules};
    }
    return {
        given.kind == "train" ? generate_timed_train(request) : generate_planted(given.kind, request).problem,
        rules};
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
