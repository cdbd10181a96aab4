// The state of the local search: which jobs are where, and the best that has been seen.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "algorithms/heuristics/occupancy.hpp"
#include "core/model/instance.hpp"
#include "core/model/timing.hpp"

namespace nowait {

using JobId = std::uint32_t;

/// What the search places at one time: a whole strictly periodic stream, or one frame of one that may jitter.
struct Job {
    StreamId stream = 0;
    bool is_placed = false;
    Ticks cycle = 1;
    /// Its frame number times the period.
    Ticks nominal = 0;
    Ticks time = 0;
};

enum class SlideDirection { earlier, later };

/// A partial schedule that is valid at all times. Each job is either placed or waiting.
class Placement {
public:
    /// The most entries that the occupancy may hold, which take about 400 MiB.
    static constexpr std::int64_t most_hops = std::int64_t{1} << 24;
    /// What it takes to eject a job and place it again, in the budget's units.
    static constexpr std::int64_t work_per_moved_hop = 8;

    /// Starts from a valid partial schedule on the instance's routes. With `use_jitter`, streams that may
    /// jitter get a job per frame, as far as there is room. A stream that cannot be placed gets none.
    Placement(const Instance& instance, const Schedule& start, bool use_jitter, const Budget& budget);

    [[nodiscard]] std::span<const Job> jobs() const { return jobs_; }
    /// A stream's jobs have consecutive numbers.
    [[nodiscard]] JobId first_job(StreamId s) const { return streams_[s].first_job; }
    [[nodiscard]] std::uint32_t job_count(StreamId s) const { return streams_[s].jobs; }
    [[nodiscard]] std::uint32_t waiting_count(StreamId s) const { return streams_[s].waiting; }
    [[nodiscard]] std::span<const JobId> waiting() const { return waiting_; }
    [[nodiscard]] const Occupancy& occupancy() const { return occupancy_; }

    [[nodiscard]] Footprint footprint(StreamId s) const {
        return streams_[s].route ? streams_[s].route->footprint() : instance_.footprint(s);
    }
    [[nodiscard]] std::span<const LinkId> route(StreamId s) const {
        return streams_[s].route ? streams_[s].route->links : instance_.routes()[s];
    }
    /// As those of `Instance`, on the stream's present route.
    [[nodiscard]] Range window(StreamId s) const {
        return streams_[s].route ? streams_[s].route->window : instance_.window(s);
    }
    [[nodiscard]] Range offsets(StreamId s) const { return first_period_of(window(s), instance_.period(s)); }
    /// Are all of the stream's jobs placed at the same offset?
    [[nodiscard]] bool is_strictly_periodic(StreamId s) const;

    /// The job must be waiting, and the time free.
    void place(JobId id, Ticks time);
    void eject(JobId id);
    /// Shifts a job until it touches another or the end of its offsets, by two frame lengths at most. Does
    /// nothing unless the job is a whole stream that is placed and not kept.
    void slide(JobId id, SlideDirection direction, const Budget& budget);
    /// All of the stream's jobs must be waiting.
    void reroute(StreamId s, TimedRoute route);

    /// The streams that have all their jobs placed, now and in the state that was last remembered.
    [[nodiscard]] StreamId complete_streams() const { return complete_streams_; }
    [[nodiscard]] StreamId remembered_streams() const { return remembered_streams_; }

    /// O(jobs that changed since the last call).
    void remember();
    /// The complete streams of the state that was last remembered, which at first is the start.
    [[nodiscard]] Schedule remembered() const;

private:
    struct Stream {
        JobId first_job = 0;
        std::uint32_t jobs = 0;
        std::uint32_t waiting = 0;
        /// Null on the instance's own route.
        std::shared_ptr<const TimedRoute> route;
    };

    void add_stream(StreamId s, Ticks jobs, std::span<const Ticks> times, const Budget& budget);
    void note_change(JobId id);

    const Instance& instance_;
    std::vector<Job> jobs_;
    std::vector<Stream> streams_;
    Occupancy occupancy_;
    std::vector<JobId> waiting_;
    /// Per waiting job, its index in `waiting_`.
    std::vector<std::uint32_t> place_in_queue_;
    StreamId complete_streams_ = 0;

    /// Per job, `unbounded` if it was waiting.
    std::vector<Ticks> remembered_offsets_;
    std::vector<std::shared_ptr<const TimedRoute>> remembered_routes_;
    StreamId remembered_streams_ = 0;
    std::vector<JobId> changed_;
    std::vector<bool> has_changed_;
};

}  // namespace nowait
