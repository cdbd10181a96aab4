#include "algorithms/heuristics/placement.hpp"

#include <algorithm>

#include "algorithms/heuristics/common.hpp"
#include "core/model/invariant.hpp"

namespace nowait {

bool Placement::holds(const Instance& instance, const Schedule& schedule) {
    std::int64_t hops = 0;
    for (StreamId s = 0; s < instance.size(); ++s) {
        hops += std::max<std::int64_t>(std::ssize(schedule.times(s)), 1) * instance.footprint(s).size();
    }
    return hops <= most_hops;
}

Placement::Placement(const Instance& instance, const Schedule& start, bool use_jitter, const Budget& budget)
    : instance_(instance),
      streams_(instance.size()),
      occupancy_(instance.link_count(), instance.is_chain(), instance.cycle()),
      remembered_routes_(instance.size()) {
    const std::vector<Ticks> cycles = use_jitter ? frame_cycles(instance, budget) : std::vector<Ticks>();
    std::int64_t room = most_hops - instance.total_hops();
    for (StreamId s = 0; s < instance.size(); ++s) {
        const Ticks period = instance.period(s);
        Ticks jobs = std::max<Ticks>(static_cast<Ticks>(start.times(s).size()), 1);
        if (use_jitter && instance.jitter(s) > 0 && !instance.problem().is_kept(s)) {
            const Ticks frames = std::lcm(jobs, cycles[s] / period);
            const Ticks extra = saturate(Wide{frames - 1} * instance.footprint(s).size());
            jobs = extra > 0 && extra <= room ? frames : jobs;
        }
        room -= (jobs - 1) * instance.footprint(s).size();
        if (!start.times(s).empty() ||
            (can_be_placed(instance, s) && jobs * period % instance.rules().tick == 0)) {
            add_stream(s, jobs, start.times(s), budget);
        }
    }
    remember();
}

void Placement::add_stream(StreamId s, Ticks jobs, std::span<const Ticks> times, const Budget& budget) {
    constexpr std::int64_t work_per_insertion = 4;
    const Ticks period = instance_.period(s);
    const auto count = static_cast<std::uint32_t>(jobs);
    streams_[s] = {.first_job = static_cast<JobId>(jobs_.size()), .jobs = count, .waiting = count};
    for (Ticks frame = 0; frame < jobs; ++frame) {
        budget.spend(work_per_insertion * (instance_.footprint(s).size() + 1));
        const auto id = static_cast<JobId>(jobs_.size());
        jobs_.push_back({.stream = s, .cycle = jobs * period, .nominal = frame * period});
        remembered_offsets_.emplace_back();
        has_changed_.push_back(false);
        place_in_queue_.push_back(static_cast<std::uint32_t>(waiting_.size()));
        waiting_.push_back(id);
        if (!times.empty()) {
            const Ticks row = frame % static_cast<Ticks>(times.size());
            place(id, times[row] + (frame - row) * period);
        }
    }
}

bool Placement::is_strictly_periodic(StreamId s) const {
    const std::span<const Job> own = jobs().subspan(first_job(s), job_count(s));
    return std::ranges::all_of(
        own, [&](const Job& job) { return job.is_placed && *job.time - job.nominal == own.front().time; });
}

void Placement::note_change(JobId id) {
    if (!has_changed_[id]) {
        has_changed_[id] = true;
        changed_.push_back(id);
    }
}

void Placement::place(JobId id, Ticks time) {
    Job& job = jobs_[id];
    invariant(!job.is_placed, "a job is placed once");
    job.is_placed = true;
    job.time = time;
    occupancy_.insert(id, footprint(job.stream), job.cycle, time);
    place_in_queue_[waiting_.back()] = place_in_queue_[id];
    waiting_[place_in_queue_[id]] = waiting_.back();
    waiting_.pop_back();
    if (--streams_[job.stream].waiting == 0) {
        ++complete_.streams;
        complete_.weight += instance_.problem().weight(job.stream);
    }
    note_change(id);
}

void Placement::eject(JobId id) {
    Job& job = jobs_[id];
    invariant(job.is_placed && !instance_.problem().is_kept(job.stream), "only new, placed jobs are ejected");
    job.is_placed = false;
    occupancy_.erase(id, footprint(job.stream), job.cycle, *job.time);
    place_in_queue_[id] = static_cast<std::uint32_t>(waiting_.size());
    waiting_.push_back(id);
    if (streams_[job.stream].waiting++ == 0) {
        --complete_.streams;
        complete_.weight -= instance_.problem().weight(job.stream);
    }
    note_change(id);
}

void Placement::reroute(StreamId s, TimedRoute route) {
    invariant(waiting_count(s) == job_count(s), "a stream changes its route while it holds no link");
    streams_[s].route = std::make_shared<const TimedRoute>(std::move(route));
    note_change(first_job(s));
}

void Placement::remember() {
    for (const JobId id : changed_) {
        const Job& job = jobs_[id];
        remembered_offsets_[id] = job.is_placed ? std::optional(*job.time - job.nominal) : std::nullopt;
        remembered_routes_[job.stream] = streams_[job.stream].route;
        has_changed_[id] = false;
    }
    changed_.clear();
    best_ = complete_;
}

Schedule Placement::remembered() const {
    const auto offsets_of = [&](StreamId s) {
        return std::span(remembered_offsets_).subspan(first_job(s), job_count(s));
    };
    std::vector<std::uint32_t> rows(instance_.size());
    for (StreamId s = 0; s < instance_.size(); ++s) {
        const auto offsets = offsets_of(s);
        if (!offsets.empty() && std::ranges::all_of(offsets, &std::optional<Ticks>::has_value)) {
            const bool needs_one_row = std::ranges::count(offsets, offsets.front()) == std::ssize(offsets);
            rows[s] = needs_one_row && !instance_.problem().is_kept(s) ? 1 : job_count(s);
        }
    }
    Schedule schedule(rows);
    Routes routes = instance_.problem().has_several_routes() ? instance_.routes() : Routes();
    for (StreamId s = 0; s < instance_.size(); ++s) {
        for (std::uint32_t frame = 0; frame < rows[s]; ++frame) {
            schedule.times(s)[frame] = *offsets_of(s)[frame] + frame * instance_.period(s);
        }
        if (remembered_routes_[s]) {
            routes.set(s, remembered_routes_[s]->links);
        }
    }
    schedule.set_routes(std::move(routes));
    return schedule;
}

}  // namespace nowait
