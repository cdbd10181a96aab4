#include "algorithms/exact/exact.hpp"

#include "algorithms/bounds/refute.hpp"
#include "algorithms/exact/colouring.hpp"
#include "algorithms/exact/timed_line.hpp"

namespace nowait {
namespace {

constexpr std::string_view cannot_keep = "the theorem knows no streams that keep their places";

}  // namespace

Outcome solve_exact(const Instance& instance, const SolveOptions& options) {
    if (auto certificate = refute(instance, options.budget)) {
        return Infeasible{*std::move(certificate)};
    }
    if (instance.problem().has_kept()) {
        return Unsupported{std::string(cannot_keep)};
    }
    return instance.is_chain() ? colour_chain(instance, options) : colour_timed_line(instance, options);
}

std::optional<std::string> beyond_the_theorem(const Instance& instance) {
    if (instance.problem().has_kept()) {
        return std::string(cannot_keep);
    }
    if (!instance.is_chain() && instance.size() > 0) {
        return "in the timed model, frames can collide although all loads fit";
    }
    const auto sections = find_sections(instance);
    const auto* unsupported = std::get_if<Unsupported>(&sections);
    return unsupported != nullptr ? std::optional(unsupported->reason) : std::nullopt;
}

}  // namespace nowait
