#pragma once

#include <cstdint>
#include <limits>
#include <string_view>

#include "core/model/clock.hpp"
#include "core/model/ticks.hpp"

namespace nowait {

/// Watches a solve, and may cancel it.
class Observer {
public:
    virtual ~Observer() = default;

    /// Asked many times a second, from any of the solve's threads. Once false, it must stay false.
    virtual bool keep_going() { return true; }
    // The rest may also be told from any thread.

    /// Told only where several cycles are tried.
    virtual void cycle_began(Ticks /*cycle*/) {}
    virtual void stage_began(std::string_view /*name*/) {}
    virtual void stage_ended(std::string_view /*name*/, double /*seconds*/, std::string_view /*result*/) {}
    /// The most streams that a heuristic has placed so far.
    virtual void placed(StreamId /*streams*/) {}
};

/// What `Budget::spend` throws. A method catches it to keep a partial result, or else the solver does.
struct OutOfBudget {};

/// The time and work that a job may still take. Every loop that input can make long calls `spend`. A unit
/// of work is one step of an inner loop, some nanoseconds, so a limit in work does not depend on the machine.
///
/// Copies share the deadline and count their work apart. Each thread needs a copy of its own.
class Budget {
public:
    static constexpr double no_limit = std::numeric_limits<double>::infinity();

    Budget() = default;
    explicit Budget(double seconds, Observer* observer = nullptr) : seconds_(seconds), observer_(observer) {}

    [[nodiscard]] bool has_time_limit() const { return seconds_ != no_limit; }
    [[nodiscard]] double seconds_left() const { return seconds_ - watch_.seconds(); }

    /// This budget if it has a time limit, else one of `seconds` from now.
    [[nodiscard]] Budget or_seconds(double seconds) const;
    [[nodiscard]] Budget at_most_seconds(double seconds) const;
    /// A `fraction` of the time that is left.
    [[nodiscard]] Budget share(double fraction) const { return at_most_seconds(seconds_left() * fraction); }
    [[nodiscard]] Budget at_most_work(std::int64_t work) const;

    /// The same deadline and observer, and no limit on the work.
    [[nodiscard]] Budget with_any_work() const;
    /// The same limits, for another observer or for none.
    [[nodiscard]] Budget watched_by(Observer* observer) const;

    [[nodiscard]] bool has_work_limit() const { return work_limit_ != unbounded; }
    [[nodiscard]] std::int64_t work_done() const { return work_done_; }
    [[nodiscard]] std::int64_t work_left() const { return work_limit_ - work_done_; }

    /// Counts work that was done on a copy, and never throws.
    void note(std::int64_t work) const { work_done_ += work; }

    /// Is the time or work used up, or the job cancelled? Reads the clock.
    [[nodiscard]] bool is_spent() const;

    /// Throws OutOfBudget soon after the budget is spent. Costs a subtraction, and seldom reads the clock.
    void spend(std::int64_t work) const {
        work_done_ += work;
        if (work_done_ >= next_check_) [[unlikely]] {
            check();
        }
    }

    /// Throws OutOfBudget if `is_spent`.
    void check() const;

    /// One that does nothing if none was given.
    [[nodiscard]] Observer& observer() const;

private:
    /// About 0.1 ms of work, against the 30 ns that it takes to read the clock.
    static constexpr std::int64_t work_between_checks = 16'384;

    Stopwatch watch_;
    double seconds_ = no_limit;
    std::int64_t work_limit_ = unbounded;
    Observer* observer_ = nullptr;
    mutable std::int64_t work_done_ = 0;
    mutable std::int64_t next_check_ = work_between_checks;
};

/// `less`, spending a unit per comparison, so that a sort of millions can be stopped.
template <typename Less>
[[nodiscard]] auto budgeted(const Budget& budget, Less less) {
    return [&budget, less](const auto& a, const auto& b) {
        budget.spend(1);
        return less(a, b);
    };
}

}  // namespace nowait
