// A formula as DIMACS, with the meanings of its variables in comments, and its proof as DRAT text.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/model/problem.hpp"
#include "core/model/proof.hpp"
#include "core/text/text_file.hpp"

namespace nowait {

inline constexpr std::string_view formula_file = "formula.cnf";
inline constexpr std::string_view proof_file = "proof.drat";

// A formula names a stream by its place among `streams`, which are those of its certificate.

[[nodiscard]] std::string dimacs_text(const Problem& problem, std::span<const StreamId> streams,
                                      const Formula& formula);
[[nodiscard]] std::string drat_text(std::span<const Literal> steps);

/// Both throw InputError with the file and the line.
[[nodiscard]] Formula read_dimacs(const TextFile& file, std::span<const StreamId> streams);
[[nodiscard]] std::vector<Literal> read_drat(const TextFile& file);

}  // namespace nowait
