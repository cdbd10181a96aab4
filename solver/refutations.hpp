// The refutations that need no search. The bounds find certificates on the usual routes or on a relaxation,
// and the verifier says how far each of them reaches. Every function gives the widest one that it finds.
#pragma once

#include <optional>
#include <span>

#include "core/model/outcome.hpp"

namespace nowait {

/// With the widest scope that the verifier confirms. Those of Z3 and SAT keep the scope that they came with.
[[nodiscard]] Infeasible widened(const Problem& problem, Infeasible refutation, const Budget& budget);

/// Does it hold for all the routes that the problem allows, in whatever cycle?
[[nodiscard]] bool covers_the_routes(const Infeasible& refutation, const Problem& problem);

/// An overloaded link, a latency above its bound, a tick that cannot be kept, too few routes for a
/// stream's copies, or a pair that always collides. About one pass over the hops.
[[nodiscard]] std::optional<Infeasible> refute_by_loads(const Instance& usual, const Budget& budget);

/// Frames that cannot be packed, or an overfull stretch of time.
[[nodiscard]] std::optional<Infeasible> refute_by_times(const Instance& usual, const Budget& budget);

/// A cut or a weighted set of links that is overloaded on any routes. `routed` is the problem on routes
/// that are as even as possible; if they overload no link, there is none.
[[nodiscard]] std::optional<Infeasible> refute_by_cut(const Instance& routed, const Budget& budget);

/// One of `unplaced` that the kept streams leave no offset.
[[nodiscard]] std::optional<Infeasible> refute_by_kept(const Instance& usual,
                                                       std::span<const StreamId> unplaced,
                                                       const Budget& budget);

/// All four, each within a bound on its work.
[[nodiscard]] std::optional<Infeasible> refute_without_search(const Instance& usual, const Budget& budget);

}  // namespace nowait
