#include "solver/objectives/pursuit.hpp"

#include "core/model/error.hpp"
#include "core/model/workers.hpp"

namespace nowait {
namespace {

class Pursuit {
public:
    Pursuit(Standing& standing, std::vector<Pursuer> pursuers, const SolveOptions& options)
        : standing_(standing), options_(options) {
        for (Pursuer& pursuer : pursuers) {
            accounts_.push_back({std::move(pursuer)});
        }
    }

    /// A thread that finds all pursuers busy or waiting ends, and leaves them to the others.
    void run_one_thread() {
        try {
            while (Account* const account = take_next()) {
                take_step(*account);
            }
        } catch (...) {
            standing_.stop();
            throw;
        }
    }

    void report_to(Observer& observer) const {
        for (const Account& account : accounts_) {
            if (account.steps > 0) {
                observer.stage_ended(account.pursuer.name, account.seconds, count_of(account.steps, "step"));
            }
        }
    }

private:
    struct Account {
        Pursuer pursuer;
        double seconds = 0;
        std::size_t steps = 0;
        bool is_busy = false;
        Pursuer::Next next = Pursuer::Next::go_on;
        /// When its last step began.
        Ticks value = 0;

        [[nodiscard]] double used() const { return seconds / pursuer.share; }
    };

    Account* take_next() {
        if (standing_.budget().is_spent()) {
            return nullptr;
        }
        const std::scoped_lock lock(mutex_);
        const Ticks value = standing_.best().value;
        Account* chosen = nullptr;
        for (Account& account : accounts_) {
            const bool has_work =
                account.next == Pursuer::Next::go_on ||
                (account.next == Pursuer::Next::wait_for_a_better_value && account.value != value);
            if (!account.is_busy && has_work && (chosen == nullptr || account.used() < chosen->used())) {
                chosen = &account;
            }
        }
        if (chosen != nullptr) {
            chosen->is_busy = true;
            chosen->value = value;
        }
        return chosen;
    }

    void take_step(Account& account) {
        const Stopwatch watch;
        SolveOptions options = options_.within(standing_.budget());
        options.threads = 1;
        Pursuer::Next next = Pursuer::Next::go_on;
        try {
            next = account.pursuer.step(standing_, options);
        } catch (const OutOfBudget&) {
            // `take_next` sees whether it was the whole budget.
        } catch (const InputError&) {
            next = Pursuer::Next::retire;  // A tightened problem exceeds a limit that the given one keeps.
        }
        const std::scoped_lock lock(mutex_);
        account.seconds += watch.seconds();
        ++account.steps;
        account.next = next;
        account.is_busy = false;
    }

    Standing& standing_;
    const SolveOptions& options_;
    std::mutex mutex_;
    std::vector<Account> accounts_;
};

}  // namespace

void pursue(Standing& standing, std::vector<Pursuer> pursuers, const SolveOptions& options,
            Observer& observer) {
    const std::size_t threads = std::min<std::size_t>(thread_count(options.threads), pursuers.size());
    Pursuit pursuit(standing, std::move(pursuers), options);
    run_jobs(threads, threads, [&](std::size_t, std::size_t) { pursuit.run_one_thread(); });
    pursuit.report_to(observer);
}

}  // namespace nowait
