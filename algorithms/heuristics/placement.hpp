// The state of the local search: which jobs are where, and the best that has been seen.
#pragma once

#include <memory>
#include <optional>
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
    /// Where it is, or was last.
    std::optional<Ticks> time;
};

/// A partial schedule that is valid at all times. Each job is either placed or waiting.
class Placement {
public:
    /// Is there room for all rows of the schedule, and for one frame of each stream that has none?
    /// O(streams).
    [[nodiscard]] static bool holds(const Instance& instance, const Schedule& schedule);

    /// Starts from a valid partial schedule on the instance's routes. The instance must outlive this object.
    /// With `use_jitter`, streams that may jitter get a job per frame, as far as there is room. A stream that
    /// cannot be placed gets none.
    Placement(const Instance& instance, const Schedule& start, bool use_jitter, const Budget& budget);

    [[nodiscard]] std::span<const Job> jobs() const { return jobs_; }
    /// A stream's jobs have consecutive numbers.
    [[nodiscard]] JobId first_job(StreamId s) const { return streams_[s].first_job; }
    [[nodiscard]] std::uint32_t job_count(StreamId s) const { return streams_[s].jobs; }
    [[nodiscard]] std::uint32_t waiting_count(StreamId s) const { return streams_[s].waiting; }
    [[nodiscard]] std::span<const JobId> waiting() const { return waiting_; }
    [[nodiscard]] const Occupancy& occupancy() const { return occupancy_; }
    /// As those of `Occupancy`.
    [[nodiscard]] std::optional<Range> draw_gap(LinkId link, Random& random, const Budget& budget) {
        return occupancy_.draw_gap(link, random, budget);
    }
    void forget_gaps() { occupancy_.forget_gaps(); }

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
    /// Is the job a whole stream that is not kept?
    [[nodiscard]] bool is_movable_stream(JobId id) const {
        return job_count(jobs_[id].stream) == 1 && !instance_.problem().is_kept(jobs_[id].stream);
    }
    /// Are all of the stream's jobs placed at the same offset?
    [[nodiscard]] bool is_strictly_periodic(StreamId s) const;

    /// The job must be waiting, and the time free.
    void place(JobId id, Ticks time);
    void eject(JobId id);
    /// All of the stream's jobs must be waiting.
    void reroute(StreamId s, TimedRoute route);

    /// The streams that have all their jobs placed, and the sum of their weights.
    struct Tally {
        StreamId streams = 0;
        std::int64_t weight = 0;
    };

    /// Now, and in the state that was last remembered.
    [[nodiscard]] Tally complete() const { return complete_; }
    [[nodiscard]] Tally best() const { return best_; }

    /// O(jobs that changed since the last call).
    void remember();
    /// The complete streams of the state that was last remembered, which at first is the start.
    [[nodiscard]] Schedule remembered() const;

private:
    /// The most entries that the occupancy may hold, which take about 400 MiB.
    static constexpr std::int64_t most_hops = std::int64_t{1} << 24;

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
    Tally complete_;

    /// Per job that was placed.
    std::vector<std::optional<Ticks>> remembered_offsets_;
    std::vector<std::shared_ptr<const TimedRoute>> remembered_routes_;
    Tally best_;
    std::vector<JobId> changed_;
    std::vector<bool> has_changed_;
};

}  // namespace nowait
