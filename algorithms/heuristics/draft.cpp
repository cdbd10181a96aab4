#include "algorithms/heuristics/draft.hpp"

#include <algorithm>

#include "core/model/invariant.hpp"

namespace nowait {

std::vector<StreamId> Draft::wanting() const {
    std::vector<std::uint8_t> has_a_chance;
    has_a_chance.reserve(instance_.profile_count());
    for (const StreamId s : instance_.first_of_profiles()) {
        budget_.spend(1);
        has_a_chance.push_back(can_be_placed(instance_, s) ? 1 : 0);
    }
    std::vector<StreamId> streams;
    streams.reserve(instance_.size() - (start_.size() > 0 ? start_.placed() : 0));
    for (StreamId s = 0; s < instance_.size(); ++s) {
        if (times_of(s).empty() && has_a_chance[instance_.profile_number(s)] != 0) {
            streams.push_back(s);
        }
    }
    return streams;
}

Timetable& Draft::prepare_for(std::span<const StreamId> streams) {
    const bool has_rows = start_.rows() > 0 || !times_.empty();
    // Only intervals take single hops, and times that are not the instance's own.
    timetable_ = empty_timetable(
        instance_, has_rows || second_ != nullptr ? Footprints::any : Footprints::of_the_instance, budget_);
    if (!has_rows) {
        return *timetable_;
    }
    std::vector<std::uint8_t> is_wanted(instance_.link_count(), second_ != nullptr ? 1 : 0);
    for (const StreamId s : streams) {
        budget_.spend(instance_.footprint(s).size());
        for (const Hop& hop : instance_.footprint(s)) {
            is_wanted[hop.link] = 1;
        }
    }
    // In the order of time, neighbours merge as they come, and the lists stay short and grow at their ends.
    std::vector<std::pair<Ticks, StreamId>> rows;
    rows.reserve(start_.rows() + times_.size());
    for (StreamId s = 0; s < instance_.size(); ++s) {
        for (const Ticks time : times_of(s)) {
            rows.emplace_back(time, s);
        }
    }
    std::ranges::sort(rows, budgeted(budget_, std::less<>()), &std::pair<Ticks, StreamId>::first);
    std::vector<Hop> hops;
    for (const auto& [time, s] : rows) {
        hops.clear();
        for (const Hop& hop : instance_of({s, added_[s].is_on_second_route}).footprint(s)) {
            if (is_wanted[hop.link] != 0) {
                hops.push_back(hop);
            }
        }
        budget_.spend(1 + instance_.footprint(s).size() / 4);
        timetable_->add(Footprint(hops), instance_.period(s) * std::ssize(times_of(s)), time);
    }
    return *timetable_;
}

void Draft::place(RoutedStream routed, Ticks time) {
    const Ticks offset =
        offset_at(time, instance_.period(routed.stream), instance_of(routed).offsets(routed.stream));
    place(routed, {&offset, 1});
}

void Draft::place(RoutedStream routed, std::span<const Ticks> times) {
    const StreamId s = routed.stream;
    invariant(added_[s].count == 0, "a stream is placed once");
    added_[s] = {static_cast<std::uint32_t>(times_.size()),
                 static_cast<std::uint32_t>(times.size()) & INT32_MAX, routed.takes_second_route};
    for (const Ticks time : times) {
        times_.push_back(time);
    }
    for (const Ticks time : times) {
        timetable_->add(instance_of(routed).footprint(s), instance_.period(s) * std::ssize(times), time);
    }
}

Schedule Draft::schedule() const {
    std::vector<std::uint32_t> rows(instance_.size());
    for (StreamId s = 0; s < instance_.size(); ++s) {
        rows[s] = static_cast<std::uint32_t>(times_of(s).size());
    }
    Schedule schedule(rows);
    auto next = schedule.all_times().begin();
    for (StreamId s = 0; s < instance_.size(); ++s) {
        for (const Ticks time : times_of(s)) {
            *next++ = time;
        }
    }
    if (instance_.problem().has_several_routes()) {
        Routes routes = instance_.routes();
        for (StreamId s = 0; s < instance_.size() && second_ != nullptr; ++s) {
            if (added_[s].is_on_second_route) {
                routes.set(s, second_->routes()[s]);
            }
        }
        schedule.set_routes(std::move(routes));
    }
    return schedule;
}

}  // namespace nowait
