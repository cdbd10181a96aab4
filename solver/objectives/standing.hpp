#pragma once

#include <atomic>
#include <memory>
#include <mutex>

#include "solver/optimise.hpp"

namespace nowait {

/// The best schedule and the best bound so far, which is all that the workers share. Nothing gets in before
/// the verifier has passed it. Any thread may call any function.
class Standing : private Observer {
public:
    /// All four must outlive this object.
    Standing(const Instance& usual, const Objective& objective, const Budget& whole,
             const StandingWatcher& watcher);

    [[nodiscard]] const Instance& usual() const { return usual_; }
    [[nodiscard]] const Problem& problem() const { return usual_.problem(); }
    [[nodiscard]] const Objective& objective() const { return objective_; }

    /// The time that is left. It is also spent once value and bound meet.
    [[nodiscard]] Budget budget() { return Budget(whole_.seconds_left(), this); }

    struct Best {
        /// Null until there is one.
        std::shared_ptr<const Schedule> schedule;
        Ticks value = 0;
        Ticks bound = 0;

        [[nodiscard]] Ticks gap() const { return std::abs(value - bound); }
    };

    [[nodiscard]] Best best() const;
    [[nodiscard]] Bound bound() const;

    /// Takes the schedule unless it is worse, so that a search can drift among equals. It may be one of a
    /// tightened problem. Throws std::logic_error if it is not valid.
    void offer(Schedule schedule);

    /// Takes the bound if it is tighter and its scope answers the problem. Throws std::logic_error if the
    /// verifier finds it wrong, and OutOfBudget if there is no time to check it.
    void offer(Bound bound);

    /// The same for a bound that need not hold.
    void propose(Bound bound);

    /// Ends the work of all threads.
    void stop() { is_over_ = true; }

private:
    bool keep_going() override { return !is_over_ && whole_.observer().keep_going(); }

    /// What the verifier holds against a bound that would have been taken.
    std::optional<std::string> take_if_sound(Bound bound);
    /// The mutex must be held.
    void announce();

    const Instance& usual_;
    const Objective& objective_;
    const Budget& whole_;
    const StandingWatcher& watcher_;

    mutable std::mutex mutex_;
    std::shared_ptr<const Schedule> schedule_;
    Ticks value_ = 0;
    Bound bound_;
    std::atomic<bool> is_over_ = false;
};

}  // namespace nowait
