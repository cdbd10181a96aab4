#include "solver/objectives/standing.hpp"

#include <fmt/core.h>

#include "core/model/copies.hpp"
#include "core/model/invariant.hpp"
#include "core/verify/bounds.hpp"
#include "core/verify/verify.hpp"

namespace nowait {

Standing::Standing(const Instance& usual, const Objective& objective, const Budget& whole,
                   const StandingWatcher& watcher)
    : usual_(usual),
      objective_(objective),
      whole_(whole),
      watcher_(watcher),
      bound_{objective.evident_bound(usual), {.kept = usual.problem().has_kept()}} {}

Standing::Best Standing::best() const {
    const std::scoped_lock lock(mutex_);
    return {schedule_, value_, bound_.value};
}

Bound Standing::bound() const {
    const std::scoped_lock lock(mutex_);
    return bound_;
}

void Standing::offer(Schedule schedule) {
    schedule = with_whole_streams_only(problem(), std::move(schedule));
    if (!problem().has_several_routes()) {
        schedule.set_routes({});
    } else if (schedule.routes().empty()) {
        schedule.set_routes(usual_.routes());
    }
    const Ticks value = objective_.value_of(usual_, schedule);
    if (const Best known = best(); known.schedule && objective_.is_better(known.value, value)) {
        return;
    }
    const std::vector<Fault> faults =
        find_faults(problem(), schedule,
                    {.max_faults = 1, .allow_missing = objective_.allows_partial(), .compiled = &usual_});
    if (!faults.empty()) {
        throw std::logic_error(fmt::format("a schedule for the objective {} fails verification: {}",
                                           objective_.name, faults.front().message));
    }
    for (StreamId s = 0; s < problem().kept().size(); ++s) {
        invariant(!problem().is_kept(s) || !schedule.times(s).empty(), "no kept stream is left out");
    }
    const std::scoped_lock lock(mutex_);
    const bool is_better = !schedule_ || objective_.is_better(value, value_);
    if (is_better || value == value_) {
        schedule_ = std::make_shared<const Schedule>(std::move(schedule));
        value_ = value;
    }
    if (is_better) {
        announce();
    }
}

void Standing::offer(Bound bound) {
    if (const std::optional<std::string> objection = take_if_sound(std::move(bound))) {
        throw std::logic_error(
            fmt::format("a bound on the objective {} fails verification: {}", objective_.name, *objection));
    }
}

void Standing::propose(Bound bound) {
    take_if_sound(std::move(bound));
}

std::optional<std::string> Standing::take_if_sound(Bound bound) {
    if (!objective_.is_better(best().bound, bound.value) || !bound.scope.answers(problem())) {
        return std::nullopt;
    }
    CertificateCheck check = check_bound(usual_, objective_, bound, budget());
    if (check.result == CertificateCheck::Result::wrong) {
        return std::move(check.reason);
    }
    const std::scoped_lock lock(mutex_);
    if (objective_.is_better(bound_.value, bound.value)) {
        bound_ = std::move(bound);
        announce();
    }
    return std::nullopt;
}

void Standing::announce() {
    invariant(!schedule_ || !objective_.is_better(value_, bound_.value), "no schedule beats a bound");
    if (schedule_ && value_ == bound_.value) {
        stop();
    }
    if (watcher_) {
        watcher_(schedule_ ? std::optional(value_) : std::nullopt, bound_.value);
    }
}

}  // namespace nowait
