#include "algorithms/exact/colouring.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <deque>
#include <memory>
#include <utility>

#include "algorithms/exact/forest_slots.hpp"
#include "algorithms/exact/frames.hpp"
#include "core/model/workers.hpp"

namespace nowait {
namespace {

/// Frames that still have to be spread over `count` consecutive windows of one period.
///
/// Invariant: on every port they are at most `count` times the slots that one such window has left once
/// the streams of that period and of all shorter ones are in it. At the start this is the load test.
struct Task {
    /// That period, and the shorter ones of its section.
    std::span<const Frames::Level> levels;
    std::uint32_t first_window = 0;
    std::uint32_t count = 1;
    Batch batch;

    /// All frames that the task will place, its own and those that join further down.
    [[nodiscard]] std::size_t frames() const {
        std::size_t total = batch.rows.size();
        for (const auto& [period, joining] : levels) {
            total += joining.rows.size() * count * (levels.front().period / period);
        }
        return total;
    }

    void aim(std::span<const Frames::Level> new_levels, std::uint32_t first, std::uint32_t windows) {
        levels = new_levels;
        first_window = first;
        count = windows;
    }
};

/// The recursion of the paper's Algorithm 2, for any harmonic periods, on a chain or a forest.
class Colourer {
public:
    Colourer(std::span<Ticks> times, const Budget& budget, std::uint32_t switches)
        : times_(times), budget_(budget), tools_(switches) {}

    Colourer(std::span<Ticks> times, const Budget& budget, const Forest& forest)
        : times_(times),
          budget_(budget),
          tools_(forest.parents),
          forest_slots_(forest),
          work_per_split_(forest.parents.size()) {}

    /// Does the task's next step give its frames their times?
    [[nodiscard]] bool is_last_step(const Task& task) const {
        const std::size_t most = forest_slots_ ? ForestSlots::most_slots : 1;
        return task.levels.size() == 1 &&
               (task.count <= most || (forest_slots_ && task.batch.rows.size() <= task.count));
    }

    /// Does one step and returns how many tasks it left, in `first` and then `second`.
    int step(const Task& task, Task& first, Task& second) {
        constexpr std::size_t work_per_step = 64;
        const auto& [period, joining] = task.levels.front();
        budget_.spend(task.batch.rows.size() + joining.rows.size() + work_per_step);
        if (forest_slots_ && is_last_step(task)) {
            forest_slots_->assign(task.batch, task.first_window, task.count, times_, budget_);
            return 0;
        }
        if (task.count > 1) {
            split(task, first, second);
            return 2;
        }
        BatchTools::merge(task.batch, joining, task.first_window, first.batch);
        if (is_last_step(task)) {
            tools_.colour(first.batch, {task.first_window * period, (task.first_window + 1) * period},
                          times_);
            return 0;
        }
        const auto ratio = static_cast<std::uint32_t>(period / task.levels[1].period);
        first.aim(task.levels.subspan(1), task.first_window * ratio, ratio);
        return 1;
    }

    /// `depth` counts the second parts of splits that are waiting or under way.
    void finish(const Task& task, std::size_t depth = 0) {
        if (depth == second_parts_.size()) {
            second_parts_.emplace_back();
        }
        const bool suits_the_larger = task.count == 1 ? &task != &larger_ : &task == &smaller_;
        Task& first = suits_the_larger ? larger_ : smaller_;
        const int left = step(task, first, second_parts_[depth]);
        if (left >= 1) {
            finish(first, depth + left - 1);
        }
        if (left == 2) {
            finish(second_parts_[depth], depth + 1);
        }
    }

private:
    void split(const Task& task, Task& first, Task& second) {
        budget_.spend(work_per_split_);
        // A small denominator keeps the split cheap: 125 windows go 50 to 75, not 62 to 63.
        std::uint32_t parts = task.count;
        for (const std::uint32_t prime : {7, 5, 3, 2}) {
            parts = task.count % prime == 0 ? prime : parts;
        }
        const std::uint32_t count = task.count / parts * (parts / 2);
        first.aim(task.levels, task.first_window, count);
        second.aim(task.levels, task.first_window + count, task.count - count);
        tools_.split(task.batch, parts / 2, parts, first.batch, second.batch);
    }

    std::span<Ticks> times_;
    Budget budget_;
    BatchTools tools_;
    /// Only on a forest.
    std::optional<ForestSlots> forest_slots_;
    std::size_t work_per_split_ = 0;
    /// A task is done with after its step, so two take turns. Merges go to the larger where they can.
    Task larger_;
    Task smaller_;
    std::deque<Task> second_parts_;
};

/// Takes the first steps on one thread, until no task holds more than `most_frames`.
std::vector<Task> small_tasks(const Frames& frames, Colourer& colourer, std::size_t most_frames) {
    std::vector<Task> open;
    std::vector<Task> small;
    for (const std::vector<Frames::Level>& levels : frames.sections) {
        open.push_back({levels});
    }
    while (!open.empty()) {
        Task task = std::move(open.back());
        open.pop_back();
        if (colourer.is_last_step(task) || task.frames() <= most_frames) {
            small.push_back(std::move(task));
            continue;
        }
        Task first;
        Task second;
        if (colourer.step(task, first, second) == 2) {
            open.push_back(std::move(second));
        }
        open.push_back(std::move(first));
    }
    return small;
}

/// Changes no value, and does nothing on kernels before Linux 5.14.
void fault_in([[maybe_unused]] std::span<Ticks> times) {
#ifdef MADV_POPULATE_WRITE
    constexpr std::size_t page = 4096;
    void* begin = times.data();
    // More would take longer than the first steps, and is better cleared by all threads as they write.
    constexpr std::size_t most_bytes = std::size_t{8} << 20U;
    std::size_t bytes = std::min(times.size_bytes(), most_bytes);
    if (std::align(page, page, begin, bytes) != nullptr) {
        madvise(begin, bytes / page * page, MADV_POPULATE_WRITE);
    }
#endif
}

/// `shape` is the number of switches of a chain, or a forest.
template <typename Shape>
Schedule colour_frames(Frames frames, const Shape& shape, const SolveOptions& options) {
    constexpr std::size_t frames_worth_a_thread = 50'000;
    const std::size_t rows = frames.schedule.rows();
    const std::size_t threads =
        std::min<std::size_t>(thread_count(options.threads), 1 + rows / frames_worth_a_thread);
    std::deque<Colourer> colourers;
    while (colourers.size() < threads) {
        colourers.emplace_back(frames.schedule.all_times(), options.budget, shape);
    }
    // Every step depends on its task alone, so neither the cut into tasks nor their order changes the result.
    std::vector<Task> tasks;
    // While one thread takes the first steps, another has the kernel clear the schedule's pages.
    run_jobs(std::min<std::size_t>(threads, 2), threads, [&](std::size_t job, std::size_t /*thread*/) {
        if (job == 0) {
            tasks = small_tasks(frames, colourers.front(), threads == 1 ? SIZE_MAX : rows / (2 * threads));
        } else {
            fault_in(frames.schedule.all_times());
        }
    });
    run_jobs(tasks.size(), threads, [&](std::size_t job, std::size_t thread) {
        colourers[thread].finish(std::exchange(tasks[job], {}));
    });
    return std::move(frames.schedule);
}

}  // namespace

Outcome colour_chain(const Instance& instance, const SolveOptions& options) {
    auto sections = find_sections(instance);
    if (auto* unsupported = std::get_if<Unsupported>(&sections)) {
        return std::move(*unsupported);
    }
    return Feasible{colour_frames(frames_on_chain(instance, std::get<Sections>(sections), options.budget),
                                  instance.problem().switches(), options)};
}

Schedule colour_forest(const Instance& instance, const Forest& forest, const SolveOptions& options) {
    return colour_frames(frames_on_forest(instance, forest, options.budget), forest, options);
}

}  // namespace nowait
