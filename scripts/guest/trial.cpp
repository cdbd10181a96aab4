// Runs inside the guest of scripts/try-export.sh: builds the network of a taprio export, configures it with
// the export's scripts, lets the talkers send beside a flood, and judges what happened.
//
//   trial FOLDER SLOW_MOTION flood|quiet RUNS LINK
//
// A slow motion of 0 chooses the least that the guest needs. Each script is run RUNS times. The cable of
// LINK, unless that is empty, is taken down halfway through.
//
// Exits with 0 if the export did its job, 1 if it did not, and 2 if it could not be tried.
#include <sys/resource.h>
#include <sys/timex.h>

#include <csignal>
#include <cstdlib>
#include <sstream>

#include "judge.hpp"

namespace {

// All nodes share one processor, which runs an instruction per nanosecond. These are its needs.
constexpr Nanoseconds guest_time_per_frame = 20'000;
constexpr Nanoseconds guest_slack = 200'000;
constexpr std::int64_t most_slow_motion = 9999;
/// The flood leaves the processor this long for each cable that a broadcast crosses.
constexpr Nanoseconds flood_time_per_cable = 40'000;
constexpr std::int64_t most_flood_crossings = 10'000;
/// Beyond this, taprio's count of an entry's bytes overflows at the 10 Gbit/s of a veth pair.
constexpr Nanoseconds longest_slowed_list = 1'700'000'000;

struct Request {
    std::string folder;
    std::int64_t slow_motion = 0;
    bool floods = true;
    int runs = 1;
    /// Empty if no cable is taken down.
    std::string cut_link;
};

struct Script {
    std::string text;

    explicit Script(const std::string& path) {
        const std::ifstream file(path);
        if (!file) {
            throw std::runtime_error("cannot read " + path + "; is this a taprio export?");
        }
        text = (std::ostringstream() << file.rdbuf()).str();
    }

    /// Has it a line that starts with these words, indented?
    [[nodiscard]] bool has(const std::string& words) const {
        return text.find("\n    " + words) != std::string::npos;
    }
};

std::int64_t least_slow_motion(const Plan& plan) {
    const auto factor_for = [](Nanoseconds needed, Nanoseconds given) {
        return (needed - 1) / std::max<Nanoseconds>(given, 200) + 1;
    };
    const Transmission& any = plan.frames.begin()->second.route.begin()->second;
    const Nanoseconds slack = any.latest - any.start;
    const Nanoseconds span = std::min(shortest_hop(plan), slack);
    const Nanoseconds work = guest_time_per_frame * most_departures_within(plan, span);
    return std::min(std::max(factor_for(guest_slack, slack), factor_for(work, span)), most_slow_motion);
}

/// Stretches the plan, and notes the lists that the kernel can then no longer hold.
void slow_down_trial(Plan& plan, Trial& trial) {
    slow_down(plan, trial.slow_motion);
    std::cout << "slow motion: every time is stretched " << trial.slow_motion << " times\n";
    for (auto& [port, cycle] : plan.cycles) {
        if (cycle > longest_slowed_list) {
            trial.ungated.insert(port);
            cycle = 0;
        }
    }
    if (!trial.ungated.empty()) {
        std::cout << "note: the lists of " << trial.ungated.size() << " of " << plan.cycles.size()
                  << " ports are too long to stretch, so their gates stay open\n";
    }
}

/// Sets the clock to a date after the base time.
void set_clock(Nanoseconds base_time) {
    constexpr Nanoseconds a_day_in_2027 = 1'800'000'000 * second;
    const timespec time{std::max(base_time, a_day_in_2027) / second + 1, 0};
    timex offset{};
    offset.modes = ADJ_TAI;
    offset.constant = leap_seconds;
    require(clock_settime(CLOCK_REALTIME, &time) == 0 && adjtimex(&offset) >= 0, "set the clock");
}

Nanoseconds now() {
    timespec time{};
    clock_gettime(CLOCK_TAI, &time);
    return time.tv_sec * second + time.tv_nsec;
}

/// Runs a script on every node. With `is_translated`, it finds the stand-in for tc in /slow.
bool configure(Network& network, const Plan& plan, const Trial& trial, const std::string& folder,
               const std::string& ending, bool is_translated) {
    const std::string path = is_translated ? "PATH=/slow:/sbin:/bin" : "PATH=/sbin:/bin";
    for (const auto& [node, file] : plan.files) {
        network.enter(node);
        std::string ungated = "UNGATED=/";
        for (const auto& [owner, interface] : trial.ungated) {
            ungated += owner == node ? interface + "/" : "";
        }
        if (!succeeds(start({"env", path, ungated, "/bin/sh", folder + "/" += file + ending}))) {
            std::cout << "fault: " << file << ending << " failed\n";
            return false;
        }
    }
    return true;
}

/// The ports of the nodes whose scripts made no bridge.
std::vector<Port> station_ports(Network& network, const Plan& plan) {
    std::vector<Port> ports;
    for (const auto& [port, peer] : plan.peers) {
        network.enter(port.first);
        if (if_nametoindex("nowait-br") == 0) {
            ports.push_back(port);
        }
    }
    return ports;
}

/// The two ends of a link's cable.
std::set<Port> cable_of(const Plan& plan, const std::string& link) {
    const auto port = plan.links.find(link);
    if (port == plan.links.end()) {
        throw std::runtime_error("ports.csv has no link " + link);
    }
    return {port->second, plan.peers.at(port->second)};
}

/// Starts a process that takes the trial's cable down when its time has come.
pid_t start_cutter(Network& network, const Trial& trial) {
    const pid_t process = fork();
    require(process >= 0, "start a process");
    if (process == 0) {
        sleep_until(trial.cut_time);
        for (const Port& end : trial.cut) {
            network.take_down(end);
        }
        _exit(0);
    }
    return process;
}

void send_traffic(Network& network, const Plan& plan, Trial& trial) {
    Nanoseconds longest_cycle = 0;
    Nanoseconds longest_route = 0;
    const Nanoseconds longest_list =
        std::ranges::max_element(plan.cycles, {}, [](const auto& list) { return list.second; })->second;
    for (const auto& [name, frame] : plan.frames) {
        longest_cycle = std::max(longest_cycle, frame.cycle);
        for (const auto& [port, times] : frame.route) {
            longest_route = std::max(longest_route, times.latest);
        }
    }
    // Each list starts with its next cycle, and each talker needs a moment to read its file.
    trial.from = now() + 2 * longest_list +
                 100'000 * static_cast<std::int64_t>(plan.files.size() * (plan.injections.size() + 100));
    const Nanoseconds duration = std::max(3 * longest_cycle, second / 10);
    trial.until = trial.from + duration;
    write_injections(plan, "/injections.csv");
    std::set<std::string> talkers;
    std::vector<pid_t> processes;
    for (const Row& row : plan.injections) {
        if (const std::string& node = row.text("talker"); talkers.insert(node).second) {
            std::vector<std::string> words{"talker", "/injections.csv", node, "--from",
                                           std::to_string(trial.from)};
            if (trial.txtime_talkers.contains(node)) {
                words.emplace_back("--txtime");
            }
            network.enter(node);
            processes.push_back(start(words));
        }
    }
    if (!trial.cut.empty()) {
        trial.cut_time = trial.from + duration / 2;
        processes.push_back(start_cutter(network, trial));
    }
    const auto cables = static_cast<std::int64_t>(plan.peers.size() + 1) / 2;
    flood(network, trial.flooders, trial.from, trial.until,
          cables * std::max(flood_time_per_cable, duration / most_flood_crossings));
    sleep_until(trial.until + longest_route + longest_list);
    // A talker that ended by itself would take the processor from the last frames.
    for (const pid_t process : processes) {
        kill(process, SIGKILL);
        waitpid(process, nullptr, 0);
    }
}

bool try_export(const Request& request) {
    const std::string& folder = request.folder;
    Plan plan = read_plan(folder);
    bool is_offloaded = false;
    Trial trial;
    for (const auto& [node, file] : plan.files) {
        const Script script(folder + "/" += file + ".sh");
        if (script.has("offload")) {
            throw std::runtime_error(
                "the guest has no launch times; export with --txtime or --offload alone");
        }
        is_offloaded = is_offloaded || script.has("flags 0x2");
        if (script.has("flags 0x1")) {
            trial.txtime_talkers.insert(node);
        }
    }
    if (!request.cut_link.empty()) {
        trial.cut = cable_of(plan, request.cut_link);
    }
    trial.slow_motion = request.slow_motion > 0 ? request.slow_motion : least_slow_motion(plan);
    if (trial.slow_motion > 1) {
        slow_down_trial(plan, trial);
    }
    if (is_offloaded) {
        std::cout << "offload: software taprio stands in for the hardware\n";
    }
    setenv("BASE_TIME", std::to_string(plan.base_time).c_str(), 1);
    setenv("SLOW_MOTION", std::to_string(trial.slow_motion).c_str(), 1);

    set_clock(plan.base_time);
    Network network(plan, trial.txtime_talkers);
    for (int run = 0; run < request.runs; ++run) {
        if (!configure(network, plan, trial, folder, ".forwarding", false)) {
            return false;
        }
        sleep_until(now() + 2 * second);  // The kernel takes a second to notice that a link is up.
        if (!configure(network, plan, trial, folder, ".sh", trial.slow_motion > 1 || is_offloaded)) {
            return false;
        }
    }
    trial.flooders = request.floods ? station_ports(network, plan) : std::vector<Port>();
    network.listen();
    send_traffic(network, plan, trial);
    const std::vector<Arrival> arrivals = network.arrivals();
    return Judge(plan, trial, arrivals).report();
}

}  // namespace

int main(int count, char** words) {
    try {
        std::cout << std::unitbuf;
        const rlimit files{1U << 16U, 1U << 16U};  // Each node takes a few.
        setrlimit(RLIMIT_NOFILE, &files);
        if (count != 6) {
            throw std::runtime_error("usage: trial FOLDER SLOW_MOTION flood|quiet RUNS LINK");
        }
        const Request request{words[1], std::stoll(words[2]), std::string(words[3]) == "flood",
                              std::stoi(words[4]), words[5]};
        return try_export(request) ? 0 : 1;
    } catch (const std::exception& error) {
        std::cout << "cannot try this export: " << error.what() << '\n';
        return 2;
    }
}
