// A diagnosis in words and as JSON.
#pragma once

#include <string>

#include "core/text/json.hpp"
#include "solver/diagnosis.hpp"

namespace nowait {

/// What the diagnosis adds to the explanation of `refutation`, each line behind a line break. It lists up to
/// 100 causes of each kind.
[[nodiscard]] std::string diagnosis_text(const Instance& usual, const Infeasible& refutation,
                                         const Diagnosis& diagnosis);

/// Adds the members "causes", "causes_complete" and "tipped_by".
void add_diagnosis(Json& answer, const Instance& usual, const Diagnosis& diagnosis);

}  // namespace nowait
