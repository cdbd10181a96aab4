#pragma once

#include <string>
#include <vector>

#include "algorithms/heuristics/in_the_way.hpp"
#include "core/model/certificate.hpp"
#include "core/model/instance.hpp"
#include "core/model/schedule.hpp"
#include "core/text/json.hpp"

// Parts of an answer that several commands print, each in words and as JSON.

namespace nowait::cli {

/// A saved refutation, with the scope that the file states or, if it states none, the widest that holds.
[[nodiscard]] Infeasible refutation_in(const TextFile& file, const Problem& problem);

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

}  // namespace nowait::cli
