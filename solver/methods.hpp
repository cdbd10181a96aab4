// The table of methods, and the check that every answer passes before anyone sees it.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/outcome.hpp"

namespace nowait {

struct Answer {
    Outcome outcome;
    /// The method that answered, which `auto` chooses.
    std::string_view method;
};

struct Method {
    std::string_view name;
    std::string_view summary;
    Answer (*solve)(const Instance&, const SolveOptions&);
};

[[nodiscard]] std::span<const Method> methods();

[[nodiscard]] std::vector<std::string_view> method_names();

/// Throws InputError, with a suggestion, for an unknown name.
[[nodiscard]] const Method& find_method(std::string_view name);

/// Z3's own verdict. A refutation is then given the most telling certificate that can be found.
[[nodiscard]] Outcome solve_z3_explained(const Instance& instance, const SolveOptions& options);

/// What the verifier holds against the schedule, partial schedule or certificate; nothing if it is sound.
[[nodiscard]] std::optional<std::string> objection_to(const Instance& instance, const Outcome& outcome);

/// Throws InputError if the method did not cover the instance.
void require_support(const Answer& answer);

/// Throws std::logic_error if the verifier has an objection, which is our own fault.
void require_sound(const Instance& instance, const Answer& answer);

}  // namespace nowait
