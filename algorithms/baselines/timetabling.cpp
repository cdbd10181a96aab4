#include "algorithms/baselines/timetabling.hpp"

#include <algorithm>

#include "core/model/invariant.hpp"

namespace nowait {

StreamId OrderedSolution::placed() const {
    return static_cast<StreamId>(std::ssize(offsets) - std::ranges::count(offsets, unbounded));
}

Schedule OrderedSolution::schedule(const Instance& instance) const {
    const Problem& problem = instance.problem();
    const auto times_of = [&](StreamId s) -> std::span<const Ticks> {
        if (problem.is_kept(s)) {
            return problem.kept().times(s);
        }
        return {&offsets[s], offsets[s] == unbounded ? 0U : 1U};
    };
    std::vector<std::uint32_t> rows(instance.size());
    for (StreamId s = 0; s < instance.size(); ++s) {
        rows[s] = static_cast<std::uint32_t>(times_of(s).size());
    }
    Schedule result(rows);
    for (StreamId s = 0; s < instance.size(); ++s) {
        std::ranges::copy(times_of(s), result.times(s).begin());
    }
    if (problem.has_several_routes()) {
        Routes chosen = instance.routes();
        for (StreamId s = 0; s < routes.size(); ++s) {
            if (routes[s] && offsets[s] != unbounded) {
                chosen.set(s, routes[s]->links);
            }
        }
        result.set_routes(std::move(chosen));
    }
    return result;
}

std::vector<StreamId> new_streams(const Instance& instance) {
    std::vector<StreamId> streams;
    for (StreamId s = 0; s < instance.size(); ++s) {
        if (!instance.problem().is_kept(s)) {
            streams.push_back(s);
        }
    }
    return streams;
}

Timetabling::Timetabling(const Instance& instance, bool routes_change, const Budget& budget)
    : instance_(instance),
      routes_change_(routes_change),
      budget_(budget),
      solution_{.offsets = std::vector<Ticks>(instance.size(), unbounded)},
      disturbed_in_(instance.link_count()) {}

void Timetabling::start(std::vector<StreamId> order) {
    solution_.order = std::move(order);
    solution_.offsets.assign(instance_.size(), unbounded);
    solution_.routes.assign(routes_change_ ? instance_.size() : 0, nullptr);
    stack_.clear();
    lowest_offsets_.assign(instance_.size(), 0);
    links_ =
        empty_timetable(instance_, routes_change_ ? Footprints::any : Footprints::of_the_instance, budget_);
    const Schedule& kept = instance_.problem().kept();
    for (StreamId s = 0; s < kept.size(); ++s) {
        for (const Ticks time : kept.times(s)) {
            links_->add(instance_.footprint(s), instance_.period(s) * std::ssize(kept.times(s)), time);
        }
    }
    for (const StreamId s : solution_.order) {
        solution_.offsets[s] = earliest_offset(s, nullptr);
        push(s, nullptr, solution_.offsets[s]);
    }
    agreed_ = stack_.size();
}

Ticks Timetabling::earliest_offset(StreamId s, const TimedRoute* route) {
    const Ticks period = instance_.period(s);
    Range range = route != nullptr ? first_period_of(route->window, period) : instance_.offsets(s);
    if (route == nullptr) {
        range.begin = std::max(range.begin, lowest_offsets_[instance_.profile_number(s)]);
    }
    const bool can_be_periodic =
        period % instance_.rules().tick == 0 && footprint(s, route).longest_hop() <= period;
    if (!can_be_periodic || range.begin >= range.end) {
        return unbounded;
    }
    return links_->earliest(footprint(s, route), period, range).value_or(unbounded);
}

void Timetabling::push(StreamId s, const TimedRoute* route, Ticks offset) {
    budget_.spend(2);
    Ticks& lowest = lowest_offsets_[instance_.profile_number(s)];
    stack_.push_back({s, offset, route, lowest});
    lowest = route == nullptr ? offset : lowest;
    if (offset != unbounded) {
        links_->add(footprint(s, route), instance_.period(s), offset);
    }
}

void Timetabling::pop() {
    budget_.spend(1);
    const Entry& entry = stack_.back();
    lowest_offsets_[instance_.profile_number(entry.stream)] = entry.lowest_before;
    if (entry.offset != unbounded) {
        links_->remove(footprint(entry.stream, entry.route), instance_.period(entry.stream), entry.offset);
    }
    stack_.pop_back();
}

void Timetabling::rewind_to(std::size_t count) {
    while (stack_.size() > std::min(count, agreed_)) {
        pop();
    }
    while (stack_.size() < count) {
        const StreamId s = solution_.order[stack_.size()];
        push(s, route_of(s), solution_.offsets[s]);
    }
    agreed_ = count;
}

Ticks Timetabling::offset_behind(std::size_t count, StreamId s) {
    rewind_to(count);
    return earliest_offset(s, route_of(s));
}

void Timetabling::disturb(const Footprint& footprint) {
    for (const Hop& hop : footprint) {
        disturbed_in_[hop.link] = trials_;
    }
}

bool Timetabling::is_disturbed(const Footprint& footprint) const {
    bool is_disturbed = false;
    for (std::uint32_t k = 0; k < footprint.size() && !is_disturbed; ++k) {
        is_disturbed = disturbed_in_[footprint[k].link] == trials_;
    }
    return is_disturbed;
}

void Timetabling::begin_trial(const OrderMove& move) {
    rewind_to(move.earlier);  // First, since the stack may point at the last trial's route.
    trial_ = move;
    ++trials_;
    const StreamId later = solution_.order[move.later];
    disturb(footprint(later, route_of(later)));
    if (move.kind == OrderMove::Kind::swap) {
        const StreamId earlier = solution_.order[move.earlier];
        disturb(footprint(earlier, route_of(earlier)));
    } else if (move.kind == OrderMove::Kind::reroute) {
        disturb(move.route->footprint());
    }
}

StreamId Timetabling::stream_in_trial(std::size_t position) const {
    if (position == trial_.earlier) {
        return solution_.order[trial_.later];
    }
    if (trial_.kind == OrderMove::Kind::insert && position <= trial_.later) {
        return solution_.order[position - 1];
    }
    return solution_.order[position == trial_.later ? trial_.earlier : position];
}

const Timetabling::Entry& Timetabling::extend_trial() {
    const StreamId s = stream_in_trial(stack_.size());
    const bool is_rerouted = trial_.kind == OrderMove::Kind::reroute && stack_.size() == trial_.earlier;
    const TimedRoute* route = is_rerouted ? trial_.route.get() : route_of(s);
    const Footprint hops = footprint(s, route);
    budget_.spend(hops.size() / 4);
    const Ticks offset = is_disturbed(hops) ? earliest_offset(s, route) : solution_.offsets[s];
    if (offset != solution_.offsets[s]) {
        disturb(hops);
    }
    push(s, route, offset);
    return stack_.back();
}

void Timetabling::apply_trial(OrderedSolution& solution) const {
    invariant(stack_.size() == solution.order.size(), "the neighbour was tried to its end");
    for (std::size_t k = trial_.earlier; k < stack_.size(); ++k) {
        solution.order[k] = stack_[k].stream;
        solution.offsets[stack_[k].stream] = stack_[k].offset;
    }
    if (trial_.kind == OrderMove::Kind::reroute) {
        solution.routes[solution.order[trial_.earlier]] = trial_.route;
    }
}

OrderedSolution Timetabling::neighbour() const {
    OrderedSolution result = solution_;
    apply_trial(result);
    return result;
}

void Timetabling::accept() {
    apply_trial(solution_);
    agreed_ = stack_.size();
}

}  // namespace nowait
