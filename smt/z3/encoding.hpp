// Two exact encodings of the definition of a schedule. Neither knows the load theorem.
#pragma once

#include <z3++.h>

#include <span>
#include <vector>

#include "smt/injections.hpp"

namespace nowait {

/// Jitter bounds and repetition on the tick, given each injection's time as a term.
void add_stream_rules(z3::solver& solver, const Instance& instance, std::span<const Injection> injections,
                      const z3::expr_vector& times);

/// An integer per injection, and a choice of order for each pair that could meet. Finds schedules quickly,
/// but an overload is a pigeonhole problem to it. Returns the terms of the times.
[[nodiscard]] z3::expr_vector encode_ordering(z3::solver& solver, const Instance& instance,
                                              const RouteChoices& choices,
                                              std::span<const Injection> injections);

/// In that encoding, the Boolean that says whether the stream may take its choice of that number.
[[nodiscard]] z3::expr takes_route(z3::context& context, StreamId s, std::size_t number);

/// A 0/1 integer per injection and possible time, and a linear sum per link and cell of time. Z3's simplex
/// refutes overloads on it. It knows only the instance's own routes. Returns the terms of the times.
[[nodiscard]] z3::expr_vector encode_cells(z3::solver& solver, const Instance& instance,
                                           std::span<const Injection> injections);

/// The number of terms that `encode_cells` would build, which grows with the ticks of the hyperperiod.
[[nodiscard]] Ticks size_of_cell_encoding(const Instance& instance);

}  // namespace nowait
