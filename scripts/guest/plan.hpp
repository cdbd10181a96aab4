// What an export promises, read from its tables. All times are nanoseconds.
#pragma once

#include <algorithm>
#include <optional>
#include <set>

#include "../../examples/talker/table.hpp"

using Nanoseconds = std::int64_t;

/// A node's name and the name of one of its interfaces.
using Port = std::pair<std::string, std::string>;

/// A row of a stream's schedule, in one of its copies.
struct FrameName {
    std::string stream;
    std::int64_t copy = 0;
    std::int64_t frame = 0;
    std::int64_t in_burst = 0;

    friend auto operator<=>(const FrameName&, const FrameName&) = default;
};

/// When a frame leaves a port, counted from its injection.
struct Transmission {
    Nanoseconds start = 0;
    Nanoseconds latest = 0;
};

struct PlannedFrame {
    Nanoseconds time = 0;
    Nanoseconds cycle = 1;
    std::map<Port, Transmission> route;
    /// Of a redundant stream: the frame's number in the first cycle, and what each cycle adds.
    std::optional<std::int64_t> sequence;
    std::int64_t sequence_step = 0;
};

struct Plan {
    /// The far end of every egress port's link.
    std::map<Port, Port> peers;
    /// The egress port of each link, by the link's name.
    std::map<std::string, Port> links;
    /// The name of each node's scripts, without its ending.
    std::map<std::string, std::string> files;
    std::vector<Row> injections;
    std::map<FrameName, PlannedFrame> frames;
    /// By stream.
    std::map<std::string, std::set<std::string>> listeners;
    Nanoseconds base_time = 0;
    /// The cycle of each port's gate list.
    std::map<Port, Nanoseconds> cycles;
};

inline FrameName frame_name(const Row& row) {
    return {row.text("stream"), row.has("copy") ? row.number("copy") : 0, row.number("frame"),
            row.number("in_burst")};
}

/// A stream's listeners are the ends of its routes, and the switches that keep its frames for themselves.
inline void find_listeners(Plan& plan, const std::vector<Row>& forwarding) {
    for (const auto& [name, frame] : plan.frames) {
        for (const auto& [port, times] : frame.route) {
            const std::string& node = plan.peers.at(port).first;
            const auto next = frame.route.lower_bound({node, ""});
            if (next == frame.route.end() || next->first.first != node) {
                plan.listeners[name.stream].insert(node);
            }
        }
    }
    for (const Row& row : forwarding) {
        if (!row.has("interface")) {
            plan.listeners[row.text("stream")].insert(row.text("node"));
        }
    }
}

inline Plan read_plan(const std::string& folder) {
    Plan plan;
    for (const Row& row : read_table(folder + "/ports.csv")) {
        plan.peers[{row.text("node"), row.text("interface")}] = {row.text("towards"),
                                                                 row.text("peer_interface")};
        plan.links[row.text("link")] = {row.text("node"), row.text("interface")};
        plan.files[row.text("node")] = row.text("file");
        plan.cycles[{row.text("node"), row.text("interface")}] = row.number("cycle");
    }
    plan.injections = read_table(folder + "/injections.csv");
    for (const Row& row : plan.injections) {
        PlannedFrame& frame = plan.frames[frame_name(row)];
        frame.time = row.number("time");
        frame.cycle = std::max<Nanoseconds>(row.number("cycle"), 1);
        if (row.has("sequence")) {
            frame.sequence = row.number("sequence");
            frame.sequence_step = row.number("sequence_step");
        }
        plan.base_time = row.number("base_time");
    }
    for (const Row& row : read_table(folder + "/transmissions.csv")) {
        const auto frame = plan.frames.find(frame_name(row));
        if (frame == plan.frames.end()) {
            throw std::runtime_error(row.place + ": injections.csv does not have this frame");
        }
        const Nanoseconds time = frame->second.time;
        frame->second.route[{row.text("node"), row.text("interface")}] = {row.number("start") - time,
                                                                          row.number("latest") - time};
    }
    if (plan.frames.empty()) {
        throw std::runtime_error("the export has no frames to send");
    }
    find_listeners(plan, read_table(folder + "/forwarding.csv"));
    return plan;
}

/// The least time that the plan gives a switch to pass a frame on, or INT64_MAX if no switch does.
inline Nanoseconds shortest_hop(const Plan& plan) {
    Nanoseconds shortest = INT64_MAX;
    for (const auto& [name, frame] : plan.frames) {
        for (const auto& [port, arriving] : frame.route) {
            const std::string& node = plan.peers.at(port).first;
            for (auto next = frame.route.lower_bound({node, ""});
                 next != frame.route.end() && next->first.first == node; ++next) {
                shortest = std::min(shortest, next->second.start - arriving.start);
            }
        }
    }
    return shortest;
}

/// The most frames that leave any ports within `span`, among the first that each row injects.
inline std::int64_t most_departures_within(const Plan& plan, Nanoseconds span) {
    std::vector<Nanoseconds> starts;
    for (const auto& [name, frame] : plan.frames) {
        for (const auto& [port, times] : frame.route) {
            starts.push_back(frame.time + times.start);
        }
    }
    std::ranges::sort(starts);
    std::int64_t most = 0;
    for (auto first = starts.begin(), last = first; last != starts.end(); ++last) {
        while (*last - *first > span) {
            ++first;
        }
        most = std::max(most, last - first + 1);
    }
    return most;
}

/// Stretches every time after the base time by `factor`.
inline void slow_down(Plan& plan, std::int64_t factor) {
    for (auto& [port, cycle] : plan.cycles) {
        cycle *= factor;
    }
    for (Row& row : plan.injections) {
        for (const char* column : {"time", "txtime", "cycle"}) {
            row.cells[column] = std::to_string(row.number(column) * factor);
        }
    }
    for (auto& [name, frame] : plan.frames) {
        frame.time *= factor;
        frame.cycle *= factor;
        for (auto& [port, times] : frame.route) {
            times = {times.start * factor, times.latest * factor};
        }
    }
}

/// Writes the plan's injections as the talker reads them.
inline void write_injections(const Plan& plan, const std::string& path) {
    std::ofstream file(path);
    for (const auto& [column, cell] : plan.injections.front().cells) {
        file << column << ',';
    }
    for (const Row& row : plan.injections) {
        file << '\n';
        for (const auto& [column, cell] : row.cells) {
            const std::size_t first = cell.find_first_not_of('\'');
            const bool needs_apostrophe = first < cell.size() && cell.find_first_of("=+-@", first) == first;
            file << (needs_apostrophe ? "\"'" : "\"");
            for (const char c : cell) {
                file << std::string(c == '"' ? 2 : 1, c);
            }
            file << "\",";
        }
    }
}
