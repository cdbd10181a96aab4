#include "algorithms/exact/exact.hpp"

#include "algorithms/bounds/refute.hpp"
#include "algorithms/exact/colouring.hpp"
#include "algorithms/exact/timed_line.hpp"

namespace nowait {

Outcome solve_exact(const Instance& instance, const SolveOptions& options) {
    if (auto certificate = refute(instance)) {
        return Infeasible{*std::move(certificate)};
    }
    return instance.timed() != nullptr ? colour_timed_line(instance, options)
                                       : colour_chain(instance, options);
}

std::optional<std::string> beyond_the_theorem(const Instance& instance) {
    if (instance.timed() != nullptr && instance.size() > 0) {
        return "in the timed model, frames can collide although all loads fit";
    }
    const auto sections = find_sections(instance);
    const auto* unsupported = std::get_if<Unsupported>(&sections);
    return unsupported != nullptr ? std::optional(unsupported->reason) : std::nullopt;
}

}  // namespace nowait
