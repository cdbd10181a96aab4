// What a user can do after an answer that has no schedule.
#pragma once

#include <string>
#include <vector>

#include "cli/arguments.hpp"
#include "core/model/outcome.hpp"
#include "solver/diagnosis.hpp"

namespace nowait::cli {

/// Each step is a phrase that names an option or a command. Steps that `arguments` took already are left out.
[[nodiscard]] std::vector<std::string> next_steps(const Arguments& arguments, const Problem& problem,
                                                  const Infeasible& refutation, const Diagnosis& diagnosis);

/// After `solve`.
[[nodiscard]] std::vector<std::string> next_steps(const Arguments& arguments, const Problem& problem,
                                                  const Undecided& undecided);

}  // namespace nowait::cli
