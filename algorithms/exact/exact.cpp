#include "algorithms/exact/exact.hpp"

#include "algorithms/bounds/refute.hpp"
#include "algorithms/exact/colouring.hpp"
#include "algorithms/exact/timed_line.hpp"
#include "core/model/line.hpp"

namespace nowait {
namespace {

constexpr std::string_view timed_frames_collide =
    "in the timed model, frames can collide although all loads fit; here ";

}  // namespace

Outcome solve_exact(const Instance& instance, const SolveOptions& options) {
    if (auto certificate = refute(instance, options.budget)) {
        return Infeasible{*std::move(certificate)};
    }
    if (instance.is_chain()) {
        return colour_chain(instance, options);
    }
    if (instance.size() == 0) {
        return Feasible{};
    }
    auto forest = find_forest(instance, options.budget);
    if (const auto* found = std::get_if<Forest>(&forest)) {
        return Feasible{colour_forest(instance, *found, options)};
    }
    return std::holds_alternative<Line>(find_line(instance.problem().timed().network))
               ? colour_timed_line(instance, options)
               : std::get<Unsupported>(std::move(forest));
}

std::optional<std::string> beyond_the_theorem(const Instance& instance) {
    if (auto feature = unsupported_feature(instance.problem(), exact_features)) {
        return instance.problem().has_kept() ? "the theorem knows no streams that keep their places"
                                             : std::string(timed_frames_collide) + *feature;
    }
    if (!instance.is_chain() && instance.size() > 0) {
        const auto forest = find_forest(instance, {});
        const auto* obstacle = std::get_if<Unsupported>(&forest);
        return obstacle != nullptr ? std::optional(std::string(timed_frames_collide) + obstacle->reason)
                                   : std::nullopt;
    }
    const auto sections = find_sections(instance);
    const auto* unsupported = std::get_if<Unsupported>(&sections);
    return unsupported != nullptr ? std::optional(unsupported->reason) : std::nullopt;
}

}  // namespace nowait
