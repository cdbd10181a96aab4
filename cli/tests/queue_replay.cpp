#include "cli/tests/queue_replay.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <numeric>
#include <optional>
#include <sstream>

namespace nowait {
namespace {

struct QueuedFrame {
    StreamId stream = 0;
    int priority = 0;
    std::int64_t bytes = 0;
    Ticks sent = 0;
    Ticks queued = 0;
};

struct ReplayedPort {
    const GateList* list = nullptr;
    std::array<std::deque<QueuedFrame>, 8> queues;
    Ticks busy_until = INT64_MIN;
};

/// A row of injections.csv.
struct InjectionRow {
    StreamId stream = 0;
    Ticks time = 0;
    Ticks cycle = 0;
    int priority = 0;
};

std::vector<InjectionRow> injections_in(const Instance& instance, const std::string& text) {
    std::vector<InjectionRow> injections;
    std::istringstream lines(text.substr(text.find('\n') + 1));
    for (std::string line; std::getline(lines, line);) {
        std::vector<std::string> cells;
        std::istringstream row(line);
        while (std::getline(row, cells.emplace_back(), ',')) {
        }
        StreamId s = 0;
        while (instance.name(s) != cells[2]) {
            ++s;
        }
        injections.push_back({s, std::stoll(cells[4]), std::stoll(cells[5]), std::stoi(cells[13])});
    }
    return injections;
}

class QueueReplay {
public:
    QueueReplay(const Instance& instance, const std::map<std::string, GateList>& lists,
                const ReplayConditions& conditions)
        : instance_(instance),
          links_(instance.problem().timed().network.links()),
          conditions_(conditions),
          ports_(links_.size()),
          result_{std::vector<Ticks>(instance.size())} {
        for (LinkId link = 0; link < links_.size(); ++link) {
            const auto found = lists.find(instance.link_name(link));
            ports_[link].list = found == lists.end() ? nullptr : &found->second;
        }
    }

    Replayed run(const std::vector<InjectionRow>& injections) && {
        Ticks cycle = 1;
        for (const InjectionRow& injection : injections) {
            cycle = std::lcm(cycle, injection.cycle);
        }
        for (const auto& [s, first, distance, priority] : injections) {
            const NodeId talker = instance_.problem().timed().path_of(s).talker;
            for (Ticks time = first + lag(talker); time < 2 * cycle; time += distance) {
                const std::int64_t bytes =
                    conditions_.size ? conditions_.size(s) : instance_.problem().timed().streams[s].bytes;
                pass_on({s, priority, std::max<std::int64_t>(bytes, 64), time, time}, talker);
            }
        }
        constexpr Ticks patience = 1'000'000;
        while (!events_.empty() && events_.begin()->first < 4 * cycle + patience) {
            const auto event = events_.extract(events_.begin());
            const auto& [link, frame] = event.mapped();
            if (ReplayedPort& port = ports_[link]; frame) {
                port.queues.at(port.list != nullptr ? port.list->class_of.at(frame->priority) : 0)
                    .push_back(*frame);
            }
            serve(link, event.key());
        }
        for (const ReplayedPort& port : ports_) {
            for (const auto& queue : port.queues) {
                for (const QueuedFrame& frame : queue) {
                    result_.largest_latency[frame.stream] = unbounded;
                    ++result_.waits;
                }
            }
        }
        return std::move(result_);
    }

private:
    [[nodiscard]] Ticks lag(NodeId node) const {
        return conditions_.lags.empty() ? 0 : conditions_.lags[node];
    }

    void pass_on(const QueuedFrame& frame, NodeId node) {
        for (const LinkId link : instance_.routes()[frame.stream]) {
            if (links_[link].from == node) {
                events_.insert({frame.queued, {link, frame}});
            }
        }
    }

    /// The entry that holds at this time, and when it ends.
    [[nodiscard]] std::pair<int, Ticks> entry_at(LinkId link, Ticks time) const {
        const GateList& list = *ports_[link].list;
        Ticks end = time - floor_mod(time - lag(links_[link].from) - list.start, list.cycle);
        for (std::size_t i = 0;; ++i) {
            end += list.entries.at(i).interval;
            if (end > time) {
                return {list.entries[i].open_gates, end};
            }
        }
    }

    [[nodiscard]] bool may_start(LinkId link, int traffic_class, Ticks now, Ticks length) const {
        if (ports_[link].list == nullptr) {
            return true;
        }
        const Ticks needed =
            std::max(length, conditions_.guard_band ? conditions_.guard_band(link, traffic_class) : 0);
        for (Ticks time = now; time < now + needed;) {
            const auto [gates, end] = entry_at(link, time);
            if ((gates >> traffic_class & 1) == 0 || (gates >> ports_[link].list->class_of[0] & 1) != 0) {
                return false;
            }
            time = end;
        }
        return true;
    }

    /// Sends the first frame of the highest class that may start, or looks again when the gates change.
    void serve(LinkId id, Ticks now) {
        ReplayedPort& port = ports_[id];
        const Link& link = links_[id];
        if (now < port.busy_until) {
            return;
        }
        bool is_waiting = false;
        for (int traffic_class = 7; traffic_class >= 0; --traffic_class) {
            std::deque<QueuedFrame>& queue = port.queues.at(traffic_class);
            if (queue.empty()) {
                continue;
            }
            QueuedFrame frame = queue.front();
            if (!may_start(id, traffic_class, now, link.wire(frame.bytes + 20))) {
                is_waiting = true;
                continue;
            }
            queue.pop_front();
            result_.waits += now > frame.queued ? 1 : 0;
            port.busy_until = now + link.wire(frame.bytes + 20);
            look_again(id, port.busy_until);
            const Ticks arrival = now + link.wire(frame.bytes + 8) + link.propagation;
            Ticks& largest = result_.largest_latency[frame.stream];
            largest = std::max(largest, arrival - frame.sent);
            frame.queued = arrival + link.processing;
            pass_on(frame, link.to);
            return;
        }
        if (is_waiting) {
            look_again(id, entry_at(id, now).second);
        }
    }

    void look_again(LinkId link, Ticks time) {
        const auto [first, last] = events_.equal_range(time);
        if (std::none_of(first, last, [&](const auto& event) { return event.second.first == link; })) {
            events_.insert({time, {link, std::nullopt}});
        }
    }

    const Instance& instance_;
    const std::vector<Link>& links_;
    const ReplayConditions& conditions_;
    std::vector<ReplayedPort> ports_;
    /// A port looks at its queues, and may get a frame first.
    std::multimap<Ticks, std::pair<LinkId, std::optional<QueuedFrame>>> events_;
    Replayed result_;
};

}  // namespace

Replayed replay_queues(const Instance& instance, const std::string& injections_csv,
                       const std::map<std::string, GateList>& lists, const ReplayConditions& conditions) {
    return QueueReplay(instance, lists, conditions).run(injections_in(instance, injections_csv));
}

}  // namespace nowait
