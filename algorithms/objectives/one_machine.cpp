#include "algorithms/objectives/one_machine.hpp"

#include <algorithm>
#include <queue>

#include "core/model/buckets.hpp"

namespace nowait {
namespace {

/// A stream's first frame on one link.
struct Operation {
    StreamId stream = 0;
    /// Its earliest start.
    Ticks head = 0;
    Ticks length = 0;
    /// From its end to the stream's. It is negative where a gap or a guard outlasts the arrival.
    Ticks tail = 0;
    /// By then it has ended, whatever the flowspan. `unbounded` if that is not known.
    Ticks latest_end = 0;
};

/// The operations that have at least this head and this tail.
struct Thresholds {
    Ticks head = 0;
    Ticks tail = 0;
};

/// Jackson's preemptive schedule, in which the longest tail always goes first, ends at the largest head plus
/// lengths plus tail of any set (Carlier, 1982). `operations` are sorted by head.
Thresholds critical_set(std::span<const Operation> operations) {
    std::priority_queue<std::pair<Ticks, Ticks>> pending;  // The tail, and the ticks that are left to send.
    Ticks now = 0;
    Ticks last_end = -unbounded;
    Thresholds found;
    for (auto next = operations.begin(); next != operations.end() || !pending.empty();) {
        now = pending.empty() ? std::max(now, next->head) : now;
        for (; next != operations.end() && next->head <= now; ++next) {
            pending.emplace(next->tail, next->length);
        }
        const auto [tail, left] = pending.top();
        pending.pop();
        const Ticks sent = next == operations.end() ? left : std::min(left, next->head - now);
        now += sent;
        if (sent < left) {
            pending.emplace(tail, left - sent);
        } else if (now + tail > last_end) {
            last_end = now + tail;
            found.tail = tail;
        }
    }
    Ticks lengths = 0;
    for (std::size_t k = operations.size(); k-- > 0;) {
        if (const Operation& operation = operations[k]; operation.tail >= found.tail) {
            lengths += operation.length;
            found.head = operation.head + lengths + found.tail >= last_end ? operation.head : found.head;
        }
    }
    return found;
}

/// How many of the stream's frames lie within the stretch, if all that have `tail` must end there.
Ticks frames_within(const Instance& instance, const Operation& operation, Range stretch, Ticks tail) {
    const Ticks period = instance.period(operation.stream);
    const Ticks first =
        operation.head >= stretch.begin ? 0 : ceil_div(stretch.begin - operation.head, period);
    const Ticks by_window =
        operation.latest_end > stretch.end ? -1 : (stretch.end - operation.latest_end) / period;
    const Ticks last = std::max<Ticks>(by_window, operation.tail >= tail ? 0 : -1);
    return std::max<Ticks>(last - first + 1, 0);
}

/// The longest overfull stretch from the thresholds' head on, if that gives a bound above `to_beat`. No
/// stretch between one that holds its frames and their demand is overfull, so the search goes on below that.
std::optional<OneMachineBound> bound_on(const Instance& instance, LinkId link,
                                        std::span<const Operation> operations, Thresholds thresholds,
                                        Ticks to_beat, const Budget& budget) {
    constexpr int most_rounds = 300;
    const auto [head, tail] = thresholds;
    Ticks length = 0;
    for (const Operation& operation : operations) {
        length = std::max(length, instance.period(operation.stream));
    }
    for (int round = 0; length > 0 && head + length + tail >= to_beat; ++round) {
        budget.spend(2 * std::ssize(operations));
        const Range stretch{head, head + length};
        Wide demand = 0;
        for (const Operation& operation : operations) {
            demand += Wide{frames_within(instance, operation, stretch, tail)} * operation.length;
        }
        if (demand > length) {
            OneMachineBound bound{stretch.end + 1 + tail, {link, stretch, saturate(demand)}};
            for (const Operation& operation : operations) {
                if (frames_within(instance, operation, stretch, tail) > 0) {
                    bound.stretch.streams.push_back(operation.stream);
                }
            }
            std::ranges::sort(bound.stretch.streams);
            return bound;
        }
        // On a link that is nearly full this creeps, and then longer steps may pass over the longest.
        length = static_cast<Ticks>(demand) - 1 - (round > most_rounds ? length / 16 : 0);
    }
    return std::nullopt;
}

/// A kept stream may lie beyond its window, which has only the times that a solver need try.
Ticks latest_injection(const Instance& instance, StreamId s) {
    return instance.problem().is_kept(s) ? unbounded : instance.window(s).end - 1;
}

}  // namespace

std::optional<OneMachineBound> one_machine_bound(const Instance& instance, const Budget& budget) {
    Buckets<Operation> on_link;
    on_link.assign(instance.link_count(), [&](const auto& emit) {
        for (StreamId s = 0; s < instance.size(); ++s) {
            budget.spend(instance.footprint(s).size());
            const Ticks latest = latest_injection(instance, s);
            for (const Hop& hop : instance.footprint(s)) {
                const Ticks end = hop.start + hop.length;
                emit(hop.link, Operation{s, instance.window(s).begin + hop.start, hop.length,
                                         instance.latency(s) - end, saturate(Wide{latest} + end)});
            }
        }
    });
    std::optional<OneMachineBound> best;
    for (LinkId link = 0; link < instance.link_count(); ++link) {
        const std::span<Operation> operations = on_link[link];
        Wide lengths = 0;
        std::ranges::for_each(operations, [&](const Operation& operation) { lengths += operation.length; });
        if (operations.empty() || lengths > instance.hyperperiod()) {
            continue;  // An overloaded link has no flowspan, and its sums might overflow.
        }
        std::ranges::sort(operations, budgeted(budget, std::less<>()), &Operation::head);
        const Thresholds all{operations.front().head,
                             std::ranges::min(operations, {}, &Operation::tail).tail};
        for (const Thresholds thresholds : {critical_set(operations), all}) {
            if (auto bound =
                    bound_on(instance, link, operations, thresholds, best ? best->flowspan : 0, budget)) {
                best = std::move(bound);
            }
        }
    }
    return best;
}

}  // namespace nowait
