// The workers of `auto`, which take turns once its prelude has not decided.
#pragma once

#include <memory>
#include <vector>

#include "algorithms/heuristics/search.hpp"
#include "solver/auto/incumbent.hpp"

namespace nowait {

class Worker {
public:
    struct Traits {
        std::string_view name;
        /// What the answer's method is called if this worker gives it.
        std::string_view method;
        /// Its work as a share of a turn. Without one, it takes what the others leave of two turns.
        std::optional<double> share;
        bool can_refute = false;
    };

    explicit Worker(Traits traits) : traits_(traits) {}
    virtual ~Worker() = default;

    [[nodiscard]] const Traits& traits() const { return traits_; }

    /// Would this much work be of use now? It changes nothing, and is cheap.
    [[nodiscard]] virtual bool has_work(const Incumbent& incumbent, std::int64_t work) const = 0;

    /// Goes on, or starts again, within the options' budget, which limits the work. It may throw OutOfBudget,
    /// and runs beside the other workers.
    [[nodiscard]] virtual Outcome resume(const Incumbent& incumbent, const SolveOptions& options) = 0;

private:
    Traits traits_;
};

using Workers = std::vector<std::unique_ptr<Worker>>;

/// The search for a schedule without jitter, where the instance allows some.
[[nodiscard]] std::unique_ptr<Worker> strict_search_worker(const Instance& usual, std::uint64_t seed);

/// The other workers that look for schedules. `routed` has balanced routes where routes are open, and is else
/// `usual`. Both must outlive them.
void add_heuristic_workers(Workers& workers, const Instance& usual, const Instance& routed,
                           std::uint64_t seed);

/// SAT and Z3.
void add_exact_workers(Workers& workers, const Instance& usual, const Budget& budget);

}  // namespace nowait
