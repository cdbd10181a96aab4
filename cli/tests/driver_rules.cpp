#include "cli/tests/driver_rules.hpp"

#include <algorithm>
#include <map>
#include <vector>

namespace nowait {
namespace {

/// Keeps the first rule that is broken.
struct Objection {
    std::string text;

    void unless(bool holds, const char* rule) {
        if (!holds && text.empty()) {
            text = rule;
        }
    }
};

using LoadedPorts = std::span<const LoadedPort>;

bool all_intervals(const LoadedPort& port, const auto& holds) {
    return std::ranges::all_of(port.list.entries, holds, &GateEntry::interval);
}

std::size_t entries_in_all(LoadedPorts ports) {
    std::size_t count = 0;
    for (const LoadedPort& port : ports) {
        count += port.list.entries.size();
    }
    return count;
}

bool is_open(const GateEntry& entry, int traffic_class) {
    return (entry.open_gates >> traffic_class & 1) != 0;
}

void check_taprio(const LoadedPort& port, Objection& objection) {
    Ticks sum = 0;
    for (const GateEntry& entry : port.list.entries) {
        objection.unless(entry.interval * port.megabits >= Ticks{60} * 8000,
                         "an interval is shorter than 60 B");
        objection.unless(entry.open_gates >> port.list.classes == 0, "a gate has no class");
        sum += entry.interval;
    }
    objection.unless(sum == port.list.cycle && sum <= 2'147'483'647, "the cycle is not taprio's");
}

void check_classes_follow_tags(const LoadedPort& port, Objection& objection) {
    objection.unless(port.list.class_of == std::array{0, 1, 2, 3, 4, 5, 6, 7}, "a priority is not its class");
}

std::vector<Ticks> entry_starts(const GateList& list) {
    std::vector<Ticks> starts{list.start};
    for (const GateEntry& entry : list.entries) {
        starts.push_back(starts.back() + entry.interval);
    }
    starts.pop_back();
    return starts;
}

void check_sja1105(LoadedPorts ports, Objection& objection) {
    constexpr Ticks too_long = Ticks{262'144} * 200;
    objection.unless(entries_in_all(ports) <= 1024, "the schedule table is full");
    objection.unless(ports.size() <= 8, "there are too few subschedules");
    for (const LoadedPort& port : ports) {
        check_classes_follow_tags(port, objection);
        objection.unless(all_intervals(port, [&](Ticks time) { return time % 200 == 0 && time < too_long; }),
                         "an interval is no delta");
        for (const LoadedPort& other : ports.first(&port - ports.data())) {
            const Ticks shorter = std::min(port.list.cycle, other.list.cycle);
            objection.unless(std::max(port.list.cycle, other.list.cycle) % shorter == 0,
                             "the cycles are not multiples");
            const Ticks distance = std::abs(port.list.start - other.list.start);
            objection.unless(distance % 200 == 0 && distance < too_long, "the base times are too far apart");
            for (const Ticks start : entry_starts(port.list)) {
                const auto collides = [&](Ticks time) { return (time - start) % shorter == 0; };
                objection.unless(std::ranges::none_of(entry_starts(other.list), collides),
                                 "two entries collide");
            }
        }
    }
}

void check_felix(LoadedPorts ports, Objection& objection) {
    for (const LoadedPort& port : ports) {
        check_classes_follow_tags(port, objection);
        objection.unless(port.list.entries.size() <= 63, "the list is too long");
        objection.unless(port.list.cycle <= 1'000'000'000, "the cycle is too long");
        for (int own = 0; own < 8; ++own) {
            const bool opens = std::ranges::any_of(
                port.list.entries, [&](const GateEntry& entry) { return is_open(entry, own); });
            objection.unless(!opens || felix_class(port, own).largest_frame >= 1522,
                             "full frames are dropped");
        }
    }
}

void check_enetc(LoadedPorts ports, Objection& objection) {
    for (const LoadedPort& port : ports) {
        objection.unless(port.list.entries.size() <= 0xffff, "the list is too long");
    }
}

void check_igc(LoadedPorts ports, Objection& objection) {
    for (const LoadedPort& port : ports) {
        objection.unless(port.list.classes <= 4, "there are too few queues");
        for (int queue = 0; queue < 4; ++queue) {
            int openings = 0;
            bool was_open = false;
            for (const GateEntry& entry : port.list.entries) {
                openings += is_open(entry, queue) && !was_open ? 1 : 0;
                was_open = is_open(entry, queue);
            }
            objection.unless(openings <= 1, "a queue opens twice");
        }
    }
}

void check_stmmac(LoadedPorts ports, Objection& objection) {
    for (const LoadedPort& port : ports) {
        objection.unless(port.list.entries.size() < 64, "the list is too long for the smallest chip");
        objection.unless(all_intervals(port, [](Ticks time) { return time >> 24 == 0; }),
                         "an interval is too wide");
    }
}

void check_lan966x(LoadedPorts ports, Objection& objection) {
    objection.unless(entries_in_all(ports) <= 256, "no entries are free");
    for (const LoadedPort& port : ports) {
        check_classes_follow_tags(port, objection);
        objection.unless(port.list.cycle < 1'000'000'000, "the cycle is too long");
        objection.unless(all_intervals(port, [](Ticks time) { return time >= 1000; }),
                         "an interval is too short");
    }
}

void check_am65_cpsw(LoadedPorts ports, Objection& objection) {
    for (const LoadedPort& port : ports) {
        check_classes_follow_tags(port, objection);
        const std::int64_t per_8_microseconds = port.megabits * (port.megabits < 1000 ? 2 : 1);
        int commands = 0;
        for (const GateEntry& entry : port.list.entries) {
            objection.unless(entry.interval * per_8_microseconds % 8000 == 0, "a count is rounded up");
            std::int64_t count = entry.interval * per_8_microseconds / 8000;
            for (++commands; count > 0x3fff; ++commands) {
                count -= 0x3fff;
            }
            objection.unless(count >= 16, "a count is raised to 16");
        }
        objection.unless(commands <= 64, "the fetch RAM is full");
    }
}

}  // namespace

std::string driver_objection(const std::string& driver, std::span<const LoadedPort> ports) {
    const std::map<std::string, void (*)(LoadedPorts, Objection&)> checks{
        {"sja1105", check_sja1105},    {"felix", check_felix},
        {"enetc", check_enetc},        {"igc", check_igc},
        {"stmmac", check_stmmac},      {"lan966x", check_lan966x},
        {"am65-cpsw", check_am65_cpsw}};
    Objection objection;
    checks.at(driver)(ports, objection);
    for (const LoadedPort& port : ports) {
        check_taprio(port, objection);
    }
    return objection.text;
}

FelixClass felix_class(const LoadedPort& port, int traffic_class) {
    // The driver goes round twice, so an opening at the list's start also counts by itself.
    Ticks shortest = unbounded;
    Ticks opening = 0;
    for (int round = 0; round < 2; ++round) {
        for (const GateEntry& entry : port.list.entries) {
            if (is_open(entry, traffic_class)) {
                opening += entry.interval;
            } else if (opening > 0) {
                shortest = std::min(shortest, opening);
                opening = 0;
            }
        }
    }
    const Ticks byte_time = 8000 / port.megabits;
    if (shortest - 35 > 1550 * byte_time) {
        return {INT64_MAX, 1550 * byte_time};
    }
    return {(shortest - 35) / byte_time - 20, shortest - 35};
}

}  // namespace nowait
