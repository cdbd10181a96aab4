#include "core/verify/verify.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/verify/replay.hpp"

namespace nowait {
namespace {

/// Checks the rules that concern one stream alone.
class StreamRules {
public:
    StreamRules(const Instance& instance, const VerifyOptions& options, std::vector<Fault>& faults)
        : instance_(instance), options_(options), faults_(faults) {}

    /// False if the rows do not describe a repeating pattern, so that they cannot be replayed.
    bool check(StreamId s, std::span<const Ticks> times) {
        if (times.empty()) {
            if (!options_.allow_missing) {
                add("missing", s, std::nullopt, "has no rows");
            }
            return false;
        }
        const Ticks period = instance_.period(s);
        const auto rows = static_cast<Ticks>(times.size());
        if (instance_.hyperperiod() / period % rows != 0) {
            add("repeat", s, times.back(),
                fmt::format("has {} rows, but {} periods of {} do not divide the hyperperiod {}", rows, rows,
                            period, instance_.hyperperiod()));
            return false;
        }
        if (instance_.latency(s) > instance_.deadline(s)) {
            add("deadline", s, times[0],
                fmt::format("has a latency of {} ns, above its deadline of {} ns", instance_.latency(s),
                            instance_.deadline(s)));
        }
        check_window(s, times);
        check_tick(s, times);
        const Ticks jitter = jitter_of(times, period);
        if (jitter > instance_.jitter(s)) {
            add("jitter", s, times[0],
                fmt::format("has a jitter of {} {}, above the {} allowed", jitter, instance_.time_unit(),
                            instance_.jitter(s)));
        }
        return true;
    }

private:
    void check_window(StreamId s, std::span<const Ticks> times) {
        std::optional<Range> window = instance_.window(s);
        for (std::size_t frame = 0; window && frame < times.size(); ++frame) {
            if (times[frame] < window->begin || times[frame] >= window->end) {
                add("window", s, times[frame],
                    fmt::format("injects frame {} at time {}, outside its window [{}, {})", frame,
                                times[frame], window->begin, window->end));
            }
            window->begin += instance_.period(s);
            window->end += instance_.period(s);
        }
    }

    void check_tick(StreamId s, std::span<const Ticks> times) {
        const Ticks tick = instance_.rules().tick;
        if (tick == 1) {
            return;
        }
        // The first repetition of frame 0 stands for all later injections.
        const Ticks repeated = times[0] + static_cast<Ticks>(times.size()) * instance_.period(s);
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

    void add(std::string_view kind, StreamId s, std::optional<Ticks> time, std::string_view what) {
        if (faults_.size() >= options_.max_faults) {
            return;
        }
        Fault fault{.kind = kind,
                    .message = fmt::format("stream {} {}", quote(instance_.name(s)), what),
                    .stream = s,
                    .time = time};
        if (time && !instance_.footprint(s).empty()) {
            fault.link = instance_.footprint(s)[0].link;
            fault.message += fmt::format(" (first {} {})", instance_.link_noun(),
                                         printable(instance_.link_name(*fault.link)));
        }
        faults_.push_back(std::move(fault));
    }

    const Instance& instance_;
    const VerifyOptions& options_;
    std::vector<Fault>& faults_;
};

}  // namespace

std::vector<Fault> find_faults(const Instance& instance, const Schedule& schedule,
                               const VerifyOptions& options) {
    std::vector<Fault> faults;
    StreamRules rules(instance, options, faults);
    std::vector<StreamId> replayable;
    for (StreamId s = 0; s < instance.size(); ++s) {
        if (rules.check(s, s < schedule.size() ? schedule.times(s) : std::span<const Ticks>{})) {
            replayable.push_back(s);
        }
    }
    for (const Collision& hit : replay(instance, schedule, replayable, options.max_faults - faults.size())) {
        faults.push_back(
            {"collision",
             fmt::format("streams {} and {} collide on {} {} at time {}", quote(instance.name(hit.first)),
                         quote(instance.name(hit.second)), instance.link_noun(),
                         printable(instance.link_name(hit.link)), hit.time),
             hit.first, hit.second, hit.link, hit.time});
    }
    return faults;
}

}  // namespace nowait
