#pragma once

#include <string>
#include <vector>

#include "algorithms/heuristics/in_the_way.hpp"
#include "cli/arguments.hpp"
#include "core/model/outcome.hpp"
#include "core/text/json.hpp"

// Parts of an answer that several commands print, each in words and as JSON.

namespace nowait::cli {

/// A saved refutation, with the scope that the file states or, if it states none, the widest that holds.
[[nodiscard]] Infeasible refutation_in(const TextFile& file, const Problem& problem);

/// What the verifier holds against the first of a saved answer's `causes` that it does not confirm.
[[nodiscard]] std::optional<std::string> objection_to_causes(const TextFile& file, const Problem& problem);

/// "40 streams, 512 frames in a hyperperiod of 1024 slots".
[[nodiscard]] std::string size_text(const Problem& problem);
void add_size(Json& answer, const Problem& problem);

/// "fullest ports: 2>1 (95%), ...", on the instance's routes.
[[nodiscard]] std::string fullest_text(const Instance& instance);
void add_fullest(Json& answer, const Instance& instance);

/// A valid schedule's jitter and, where they are not the usual ones, its cycle and its routes.
[[nodiscard]] std::string schedule_text(const Instance& usual, const Schedule& schedule);
void add_schedule(Json& answer, const Instance& usual, const Schedule& schedule);

/// A line for each of the first few, each behind a line break.
[[nodiscard]] std::string in_the_way_text(const Problem& problem, const std::vector<InTheWay>& found);
void add_in_the_way(Json& answer, const Problem& problem, const std::vector<InTheWay>& found);

/// What to change or try after an outcome without a schedule: all causes and the rules that tip the balance
/// where it is infeasible, and the next steps. Nothing for a feasible one. Each line is behind a line break.
[[nodiscard]] std::string advice_text(const Arguments& arguments, const Instance& usual,
                                      const Outcome& outcome);
void add_advice(Json& answer, const Arguments& arguments, const Instance& usual, const Outcome& outcome);

/// Says on standard error what --partial wrote, or why it wrote nothing.
void account_for_partial(const Arguments& arguments, const Outcome& outcome);

/// Warns if the name of an output promises another format than the one written, such as "CSV" or "SVG".
void warn_of_extension(const std::string& path, std::string_view format);

}  // namespace nowait::cli
