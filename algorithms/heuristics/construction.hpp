// The one construction, from which `first-fit`, the searches and `auto` all start.
#pragma once

#include <optional>

#include "algorithms/heuristics/common.hpp"
#include "algorithms/heuristics/sweep.hpp"

namespace nowait {

// The passes below add streams to `start`, a valid partial schedule on the instance's routes that has at
// least the kept streams. They move none, and return what they have when the budget is spent.

/// Strictly periodic: first fit and the sweep by size, the likelier one first, until one places all streams.
[[nodiscard]] Schedule pack_strictly(const Instance& routed, const Schedule& start, const Budget& budget);

/// One sweep by size, and then first fit for what it leaves over. The sweep lets each stream choose between
/// its routes in `routed` and in `second`.
[[nodiscard]] Schedule pack_by_size(const Instance& routed, const Schedule& start, const SweepPlan& plan,
                                    const Budget& budget, const Instance* second = nullptr);

/// Is this an instance on which the sweep does better than first fit? O(profiles).
[[nodiscard]] bool suits_the_sweep(const Instance& instance);

/// Builds a schedule without search, in steps of which each is needed only if the one before left streams
/// out. Nothing is random. Each step returns whether `best` is complete.
class Construction {
public:
    /// `usual` must outlive this object.
    explicit Construction(const Instance& usual) : usual_(usual) {}

    bool on_usual_routes(const Budget& budget);
    /// Does nothing unless routes are open.
    bool on_balanced_routes(const Budget& budget);
    /// Adds the streams that fit frame by frame. If that leaves out a strictly periodic stream, it starts
    /// again with all of those in front, since the others can step round them.
    bool with_jitter(const Budget& budget);

    /// Of size 0 before the first step.
    [[nodiscard]] const Schedule& best() const { return best_; }
    /// Gives `best` away. If that is complete, its detours are first shortened where there is room.
    [[nodiscard]] Schedule finish(const Budget& budget);
    /// On balanced routes once that step has found them.
    [[nodiscard]] const Instance& routed() const { return balanced_ ? *balanced_ : usual_; }

private:
    const Instance& usual_;
    std::optional<Instance> balanced_;
    Schedule best_;
    bool is_best_balanced_ = false;
};

/// The method `first-fit`: all three steps.
[[nodiscard]] Outcome solve_first_fit(const Instance& usual, const SolveOptions& options = {});

}  // namespace nowait
