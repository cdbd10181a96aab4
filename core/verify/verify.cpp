#include "core/verify/verify.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/model/copies.hpp"
#include "core/model/error.hpp"
#include "core/model/instance.hpp"
#include "core/model/invariant.hpp"
#include "core/model/limits.hpp"
#include "core/verify/copies.hpp"
#include "core/verify/diagonals.hpp"
#include "core/verify/premises.hpp"
#include "core/verify/replay.hpp"
#include "core/verify/routes.hpp"

namespace nowait {
namespace {

/// `time - frame * period` of any frame, however many rows there are.
Ticks offset_of(std::span<const Ticks> times, std::size_t frame, Ticks period) {
    const std::size_t row = frame % times.size();
    return times[row] - static_cast<Ticks>(row) * period;
}

/// Checks the rules that concern one stream alone. Of the instance it takes only latencies and links.
class StreamRules {
public:
    StreamRules(const Problem& problem, const Instance& routed, const Schedule& schedule,
                const VerifyOptions& options, std::vector<Fault>& faults)
        : problem_(problem), routed_(routed), schedule_(schedule), options_(options), faults_(faults) {}

    /// False if the rows do not describe a repeating pattern, so that they cannot be replayed.
    bool check(StreamId s) {
        const std::span<const Ticks> times = times_of(s);
        if (times.empty()) {
            if (!options_.allow_missing) {
                add("missing", s, std::nullopt, "has no rows");
            } else if (!options_.allow_lone_copies && has_a_new_copy(s)) {
                add("missing", s, std::nullopt, "has no rows, although another copy has");
            }
            return false;
        }
        const Ticks period = problem_.period(s);
        const auto rows = static_cast<Ticks>(times.size());
        if (problem_.is_timed()) {
            check_deadline(s, times[0]);
            check_tick(s, times);
        } else if (rows > 1 && Wide{rows} * period != problem_.hyperperiod() &&
                   (Wide{rows} * period > problem_.hyperperiod() ||
                    problem_.hyperperiod() % (rows * period) != 0)) {
            add("repeat", s, times.back(),
                fmt::format("has {} rows, but {} periods of {} do not divide the hyperperiod {}", rows, rows,
                            period, problem_.hyperperiod()));
            return false;
        }
        const Range offsets = offset_range(times, period);
        if (const std::optional<Range> window = allowed_offsets(problem_, s, routed_.latency(s));
            window && (offsets.begin < window->begin || offsets.end > window->end)) {
            name_window_faults(s, times, *window);
        }
        const Ticks jitter = offsets.length() - 1;
        if (jitter > problem_.jitter(s)) {
            add("jitter", s, times[0],
                fmt::format("has a jitter of {} {}, above the {} allowed", jitter, problem_.time_unit(),
                            problem_.jitter(s)));
        }
        if (problem_.is_kept(s)) {
            check_kept(s, times);
        }
        return true;
    }

private:
    [[nodiscard]] std::span<const Ticks> times_of(StreamId s) const {
        return s < schedule_.size() ? schedule_.times(s) : std::span<const Ticks>();
    }

    [[nodiscard]] bool has_a_new_copy(StreamId s) const {
        const auto is_new = [&](StreamId copy) { return !times_of(copy).empty() && !problem_.is_kept(copy); };
        return Copies(problem_, s).first(is_new).has_value();
    }

    void check_deadline(StreamId s, Ticks time) {
        const Ticks deadline = problem_.timed().streams[s].deadline;
        if (routed_.latency(s) > deadline) {
            add("deadline", s, time,
                fmt::format("has a latency of {} ns, above its deadline of {} ns", routed_.latency(s),
                            deadline));
        }
    }

    void name_window_faults(StreamId s, std::span<const Ticks> times, Range window) {
        const Ticks period = problem_.period(s);
        for (std::size_t frame = 0; frame < times.size(); ++frame) {
            if (times[frame] < window.begin || times[frame] >= window.end) {
                add_window_fault(s, frame, times[frame], window);
            }
            window = {window.begin + period, window.end + period};
        }
    }

    void add_window_fault(StreamId s, std::size_t frame, Ticks time, Range window) {
        const bool has_bounds = problem_.is_timed() && problem_.timed().streams[s].bounds;
        const Ticks due = has_bounds ? problem_.timed().streams[s].bounds->due : unbounded;
        const Ticks nominal = static_cast<Ticks>(frame) * problem_.period(s);
        const Ticks arrival = time + routed_.latency(s);
        if (arrival - nominal > due) {
            add("due", s, time,
                fmt::format("injects frame {} at time {}, so that it arrives at {} and is due at {}", frame,
                            time, arrival, nominal + due));
        } else {
            add("window", s, time,
                fmt::format("injects frame {} at time {}, outside its window [{}, {})", frame, time,
                            window.begin, window.end));
        }
    }

    void check_tick(StreamId s, std::span<const Ticks> times) {
        const Ticks tick = problem_.rules().tick;
        if (tick == 1) {
            return;
        }
        // The first repetition of frame 0 stands for all later injections.
        const Ticks repeated = times[0] + static_cast<Ticks>(times.size()) * problem_.period(s);
        for (std::size_t frame = 0; frame <= times.size(); ++frame) {
            const Ticks time = frame < times.size() ? times[frame] : repeated;
            if (time % tick != 0) {
                add("tick", s, time,
                    fmt::format("injects frame {} at time {}, not a multiple of the tick {}", frame, time,
                                tick));
                return;
            }
        }
    }

    /// Two periodic sequences that agree for the sum of their periods agree for ever (Fine and Wilf).
    void check_kept(StreamId s, std::span<const Ticks> times) {
        const std::span<const Ticks> kept = problem_.kept().times(s);
        const Ticks period = problem_.period(s);
        for (std::size_t frame = 0; frame + 1 < times.size() + kept.size(); ++frame) {
            if (const Ticks moved = offset_of(times, frame, period) - offset_of(kept, frame, period);
                moved != 0) {
                add("kept", s, offset_of(times, frame, period) + static_cast<Ticks>(frame) * period,
                    fmt::format("must keep its times, and moves frame {} by {} {}", frame, moved,
                                problem_.time_unit()));
                return;
            }
        }
    }

    void add(std::string_view kind, StreamId s, std::optional<Ticks> time, std::string_view what) {
        if (faults_.size() >= options_.max_faults) {
            return;
        }
        Fault fault{.kind = kind,
                    .message = fmt::format("stream {} {}", quote(problem_.name(s)), what),
                    .stream = s,
                    .time = time};
        if (time && !routed_.footprint(s).empty()) {
            fault.link = routed_.footprint(s)[0].link;
            fault.message += fmt::format(" (first {} {})", problem_.link_noun(),
                                         printable(problem_.link_name(*fault.link)));
        }
        faults_.push_back(std::move(fault));
    }

    const Problem& problem_;
    const Instance& routed_;
    const Schedule& schedule_;
    const VerifyOptions& options_;
    std::vector<Fault>& faults_;
};

/// Does the schedule state every stream's route, link for link as the instance has it?
bool is_on_the_routes_of(const Instance& instance, const Schedule& schedule) {
    for (StreamId s = 0; s < instance.size(); ++s) {
        if (!std::ranges::equal(schedule.routes()[s], instance.routes()[s])) {
            return false;
        }
    }
    return true;
}

}  // namespace

std::vector<Fault> find_faults(const Problem& problem, const Schedule& schedule,
                               const VerifyOptions& options) {
    std::vector<Fault> faults = find_broken_routes(problem, schedule.routes(), options.max_faults);
    if (!faults.empty()) {
        return faults;
    }
    const Ticks cycle = problem.is_timed() ? cycle_of(problem, schedule) : problem.hyperperiod();
    if (cycle > limits::hyperperiod) {
        throw InputError("the time after which all rows of the schedule repeat exceeds the limit of 2^59 ns");
    }
    std::optional<Instance> on_own_routes;
    if (options.compiled == nullptr ||
        (problem.has_several_routes() && !is_on_the_routes_of(*options.compiled, schedule))) {
        on_own_routes.emplace(problem.without_kept(), schedule.routes());
    }
    const Instance& routed = on_own_routes ? *on_own_routes : *options.compiled;
    faults = find_forbidden_routes(problem, routed.routes(), options.max_faults);
    std::ranges::move(
        find_shared_cables(problem, schedule, routed.routes(), options.max_faults - faults.size()),
        std::back_inserter(faults));

    StreamRules rules(problem, routed, schedule, options, faults);
    std::vector<bool> is_replayable(routed.size(), true);
    for (StreamId s = 0; s < routed.size(); ++s) {
        if (!rules.check(s)) {
            is_replayable[s] = false;
        }
    }
    invariant(faults.size() <= options.max_faults, "the list of faults keeps to its limit");
    if (options.max_faults == faults.size() ||
        (faults.empty() && routed.is_chain() && schedule.size() == routed.size() &&
         is_clean_along_diagonals(routed, schedule))) {
        return faults;
    }
    std::vector<StreamId> replayable;
    replayable.reserve(routed.size());
    for (StreamId s = 0; s < routed.size(); ++s) {
        if (is_replayable[s]) {
            replayable.push_back(s);
        }
    }
    for (const Collision& hit :
         replay(routed, schedule, cycle, replayable, options.max_faults - faults.size(), options.threads)) {
        faults.push_back({"collision",
                          fmt::format("streams {} and {} collide on {} {} at time {}",
                                      quote(problem.name(hit.first)), quote(problem.name(hit.second)),
                                      problem.link_noun(), printable(problem.link_name(hit.link)), hit.time),
                          hit.first, hit.second, hit.link, hit.time});
    }
    return faults;
}

}  // namespace nowait
