#include "solver/auto/turns.hpp"

#include <algorithm>
#include <atomic>
#include <deque>

#include "core/model/workers.hpp"
#include "solver/refutations.hpp"

namespace nowait {
namespace {

/// One worker's part in a turn. It passes on what the worker reports, and can stop it.
class Shift : public Observer {
public:
    Shift(Worker& own, std::int64_t allowed, Observer& outer) : worker(own), work(allowed), outer_(outer) {}

    bool keep_going() override { return !is_stopped && outer_.keep_going(); }
    void stage_began(std::string_view name) override { outer_.stage_began(name); }
    void stage_ended(std::string_view name, double seconds, std::string_view result) override {
        outer_.stage_ended(name, seconds, is_stopped ? "stopped, as another has decided" : result);
    }
    void placed(StreamId streams) override { outer_.placed(streams); }

    Worker& worker;
    std::int64_t work;
    std::atomic<bool> is_stopped = false;
    std::optional<Finding> finding;

private:
    Observer& outer_;
};

/// The shifts of the workers that have work. They are the same on any number of threads, and fill two.
std::deque<Shift> shifts_of(const Workers& workers, const Incumbent& incumbent, std::int64_t turn,
                            Observer& observer) {
    constexpr double least_share = 0.3;
    const auto work_of = [&](double share) {
        return static_cast<std::int64_t>(share * static_cast<double>(turn));
    };
    double left = 2;
    for (const auto& worker : workers) {
        const double share = worker->traits().share.value_or(0);
        left -= worker->has_work(incumbent, work_of(share)) ? share : 0;
    }
    std::deque<Shift> shifts;
    for (const auto& worker : workers) {
        const double share = worker->traits().share.value_or(std::min(left, 1.0));
        if (share >= least_share && worker->has_work(incumbent, work_of(share))) {
            shifts.emplace_back(*worker, work_of(share), observer);
        }
    }
    return shifts;
}

/// A schedule stops the later workers. A refutation also stops the earlier ones that only look for schedules.
void stop_the_others(std::deque<Shift>& shifts, std::size_t own, const Problem& problem) {
    const Outcome& outcome = shifts[own].finding->outcome;
    const auto* refuted = std::get_if<Infeasible>(&outcome);
    if (refuted != nullptr ? !covers_the_routes(*refuted, problem) : !is_decided(outcome)) {
        return;
    }
    for (std::size_t k = 0; k < shifts.size(); ++k) {
        if (k > own || (refuted != nullptr && !shifts[k].worker.traits().can_refute)) {
            shifts[k].is_stopped = true;
        }
    }
}

}  // namespace

void take_turns(const Workers& workers, Incumbent& incumbent, const SolveOptions& options) {
    // A first turn lets a search set up its tables. The last would take days.
    const std::int64_t first_turn = 30'000 + 40 * incumbent.usual().total_hops();
    constexpr std::int64_t longest_turn = std::int64_t{1} << 44;
    const Budget& whole = options.budget;
    for (std::int64_t turn = first_turn; turn <= longest_turn && !incumbent.is_decided() && !whole.is_spent();
         turn *= 2) {
        std::deque<Shift> shifts =
            shifts_of(workers, incumbent, std::min(turn, whole.work_left()), whole.observer());
        run_jobs(shifts.size(), thread_count(options.threads), [&](std::size_t k, std::size_t /*thread*/) {
            Shift& shift = shifts[k];
            const SolveOptions own = options.within(whole.watched_by(&shift).at_most_work(shift.work));
            if (!own.budget.is_spent()) {
                const Worker::Traits& traits = shift.worker.traits();
                shift.finding = observed(traits.name, traits.method, own.budget,
                                         [&](const Budget&) { return shift.worker.resume(incumbent, own); });
                stop_the_others(shifts, k, incumbent.usual().problem());
            }
        });
        for (Shift& shift : shifts) {
            if (shift.finding) {
                whole.note(shift.finding->effort.work);
                incumbent.take(*std::move(shift.finding));
            }
        }
    }
}

}  // namespace nowait
