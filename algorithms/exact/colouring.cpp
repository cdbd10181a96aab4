#include "algorithms/exact/colouring.hpp"

#include <algorithm>
#include <deque>

#include "algorithms/exact/batch.hpp"
#include "algorithms/exact/workers.hpp"

namespace nowait {
namespace {

/// Frames that still have to be spread over `count` consecutive windows of one period.
///
/// Invariant: on every port they are at most `count` times the slots that one such window has left once
/// the streams of that period and of all shorter ones are in it. At the start this is the load test.
struct Task {
    std::uint32_t section = 0;
    /// The index of the period in its section.
    std::uint32_t level = 0;
    std::uint32_t first_window = 0;
    std::uint32_t count = 1;
    Batch batch;
};

/// What all threads share.
struct Chain {
    Chain(const Instance& instance, Sections found, const Budget& budget);

    [[nodiscard]] const Batch& joining(const Task& task) const {
        return by_period[first_period[task.section] + task.level];
    }

    /// All frames that the task will place, its own and those that join further down.
    [[nodiscard]] std::size_t frames(const Task& task) const {
        const std::vector<Ticks>& periods = sections.periods[task.section];
        std::size_t total = task.batch.rows.size();
        for (std::size_t level = task.level; level < periods.size(); ++level) {
            total += by_period[first_period[task.section] + level].rows.size() * task.count *
                     (periods[task.level] / periods[level]);
        }
        return total;
    }

    Sections sections;
    std::vector<std::uint32_t> first_period{0};
    /// Per section and period, frame 0 of its streams.
    std::vector<Batch> by_period;
    Schedule schedule;
};

Chain::Chain(const Instance& instance, Sections found, const Budget& budget) : sections(std::move(found)) {
    for (const std::vector<Ticks>& periods : sections.periods) {
        first_period.push_back(first_period.back() + static_cast<std::uint32_t>(periods.size()));
    }
    by_period.resize(first_period.back());

    struct Entry {
        std::uint32_t begin;
        std::uint32_t end;
        std::uint32_t batch;
        std::uint32_t row;
    };
    std::vector<Entry> entries;
    entries.reserve(instance.size());
    std::vector<std::uint32_t> rows(instance.size(), 1);
    std::uint32_t row = 0;
    for (StreamId s = 0; s < instance.size(); row += rows[s++]) {
        budget.spend(1);
        if (const Footprint footprint = instance.footprint(s); !footprint.empty()) {
            const LinkId begin = footprint[0].link;
            const std::vector<Ticks>& periods = sections.periods[sections.of_link[begin]];
            const auto level =
                std::ranges::count_if(periods, [&](Ticks other) { return other > instance.period(s); });
            rows[s] = static_cast<std::uint32_t>(periods.front() / instance.period(s));
            entries.push_back({begin, begin + footprint.size(),
                               first_period[sections.of_link[begin]] + static_cast<std::uint32_t>(level),
                               row});
        }
    }
    schedule = Schedule(rows);
    for (StreamId s = 0; s < instance.size(); ++s) {
        if (instance.footprint(s).empty()) {
            schedule.times(s)[0] = instance.offsets(s).begin;
        }
    }

    budget.check();
    Buckets<Entry> by_end;
    by_end.assign(instance.link_count(), [&](const auto& emit) {
        for (const Entry& entry : entries) {
            emit(entry.end, entry);
        }
    });
    entries = std::vector<Entry>();
    budget.check();
    Buckets<Entry> by_ports;
    by_ports.assign(instance.link_count(), [&](const auto& emit) {
        for (const Entry& entry : by_end.values()) {
            emit(entry.begin, entry);
        }
    });
    for (const Entry& entry : by_ports.values()) {
        budget.spend(1);
        Batch& batch = by_period[entry.batch];
        const Bundle own{entry.begin, entry.end, 0};
        if (batch.bundles.empty() || batch.bundles.back().ports() != own.ports()) {
            batch.bundles.push_back(own);
        }
        ++batch.bundles.back().count;
        batch.rows.push_back(entry.row);
    }
}

/// The recursion of the paper's Algorithm 2, for any harmonic periods.
class Colourer {
public:
    Colourer(Chain& chain, std::uint32_t switches, const Budget& budget)
        : chain_(chain), tools_(switches), budget_(budget) {}

    /// Does one step and returns how many tasks it left, in `first` and then `second`.
    int step(const Task& task, Task& first, Task& second) {
        constexpr std::size_t work_per_step = 64;
        budget_.spend(task.batch.rows.size() + chain_.joining(task).rows.size() + work_per_step);
        if (task.count > 1) {
            // A small denominator keeps the split cheap: 125 windows go 50 to 75, not 62 to 63.
            std::uint32_t parts = task.count;
            for (const std::uint32_t prime : {7, 5, 3, 2}) {
                parts = task.count % prime == 0 ? prime : parts;
            }
            const std::uint32_t count = task.count / parts * (parts / 2);
            aim(first, task, task.level, task.first_window, count);
            aim(second, task, task.level, task.first_window + count, task.count - count);
            tools_.split(task.batch, parts / 2, parts, first.batch, second.batch);
            return 2;
        }
        const std::vector<Ticks>& periods = chain_.sections.periods[task.section];
        BatchTools::merge(task.batch, chain_.joining(task), task.first_window, first.batch);
        if (task.level + 1 == periods.size()) {
            tools_.colour(first.batch, task.first_window * periods.back(), chain_.schedule.all_times());
            return 0;
        }
        const auto ratio = static_cast<std::uint32_t>(periods[task.level] / periods[task.level + 1]);
        aim(first, task, task.level + 1, task.first_window * ratio, ratio);
        return 1;
    }

    void finish(const Task& task, std::size_t depth = 0) {
        if (depth == scratch_.size()) {
            scratch_.emplace_back();
        }
        auto& [first, second] = scratch_[depth];
        const int left = step(task, first, second);
        if (left >= 1) {
            finish(first, depth + 1);
        }
        if (left == 2) {
            finish(second, depth + 1);
        }
    }

private:
    static void aim(Task& task, const Task& parent, std::uint32_t level, std::uint32_t first_window,
                    std::uint32_t count) {
        task.section = parent.section;
        task.level = level;
        task.first_window = first_window;
        task.count = count;
    }

    Chain& chain_;
    BatchTools tools_;
    Budget budget_;
    /// Two tasks per depth, whose memory is used again and again.
    std::deque<std::pair<Task, Task>> scratch_;
};

/// Takes the first steps on one thread, until no task holds more than `most_frames`.
std::vector<Task> small_tasks(const Chain& chain, Colourer& colourer, std::size_t most_frames) {
    std::vector<Task> open;
    std::vector<Task> small;
    for (std::uint32_t section = 0; section < chain.sections.periods.size(); ++section) {
        open.push_back({.section = section});
    }
    while (!open.empty()) {
        Task task = std::move(open.back());
        open.pop_back();
        const bool is_last_step =
            task.count == 1 && task.level + 1 == chain.sections.periods[task.section].size();
        if (is_last_step || chain.frames(task) <= most_frames) {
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

}  // namespace

Outcome colour_chain(const Instance& instance, const SolveOptions& options) {
    auto sections = find_sections(instance);
    if (auto* unsupported = std::get_if<Unsupported>(&sections)) {
        return std::move(*unsupported);
    }
    Chain chain(instance, std::get<Sections>(std::move(sections)), options.budget);
    constexpr std::size_t frames_worth_a_thread = 50'000;
    const std::size_t threads = std::min<std::size_t>(thread_count(options.threads),
                                                      1 + chain.schedule.rows() / frames_worth_a_thread);
    std::deque<Colourer> colourers;
    while (colourers.size() < threads) {
        colourers.emplace_back(chain, instance.problem().switches(), options.budget);
    }
    // Every step depends on its task alone, so neither the cut into tasks nor their order changes the result.
    const std::vector<Task> tasks = small_tasks(
        chain, colourers.front(), threads == 1 ? SIZE_MAX : chain.schedule.rows() / (4 * threads));
    run_jobs(tasks.size(), threads,
             [&](std::size_t job, std::size_t thread) { colourers[thread].finish(tasks[job]); });
    return Feasible{std::move(chain.schedule)};
}

}  // namespace nowait
