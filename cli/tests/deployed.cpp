#include "cli/tests/deployed.hpp"

#include <fmt/core.h>

#include <sstream>

#include "cli/tests/gate_readers.hpp"
#include "core/formats/instance_file.hpp"

namespace nowait {

void Deployed::take(const std::string& folder) {
    ASSERT_GIVES(fmt::format("d='{}/{}'; cp \"$d/streams.csv\" s.csv && cp \"$d/topology.csv\" t.csv && "
                             "{{ [ ! -e \"$d/schedule.csv\" ] || cp \"$d/schedule.csv\" x.csv; }}",
                             NOWAIT_SOURCE, folder),
                 0);
}

void Deployed::draw_network(Random& random, const std::vector<Ticks>& periods, int streams) {
    std::string topology = "link,rate,t_proc,t_prop\n";
    const auto lay_cable = [&](const std::string& a, const std::string& b, const char* rate) {
        topology += fmt::format("\"({0}, {1})\",{2},{3},{4}\n\"({1}, {0})\",{2},{3},{4}\n", a, b, rate,
                                random.between(1000, 3000), random.between(0, 300));
    };
    for (int k = 0; k < 4; ++k) {
        lay_cable(fmt::format("sw{}", k), fmt::format("sw{}", (k + 1) % 4), "1");
    }
    for (int k = 0; k < 6; ++k) {
        lay_cable(fmt::format("es{}", k), fmt::format("sw{}", k % 4), random.below(5) == 0 ? "0.1" : "1");
    }
    write("t.csv", topology);
    std::string rows = "stream,src,dst,size,min_size,period,priority,burst\n";
    for (int s = 0; s < streams; ++s) {
        std::array stations{0, 1, 2, 3, 4, 5};
        random.shuffle(stations);
        const std::int64_t size = random.between(64, 300);
        rows += fmt::format("f{},es{},\"[es{}{}]\",{},{},{},{},{}\n", s, stations[0], stations[1],
                            s % 4 == 0 ? fmt::format(", es{}", stations[2]) : "", size,
                            s % 2 == 0 ? std::to_string(random.between(size * 3 / 4, size)) : "",
                            random.pick(periods), s % 3 == 0 ? std::to_string(random.between(1, 6)) : "",
                            s == 1 ? 2 : 1);
    }
    write("s.csv", rows);
}

std::string Deployed::solve_with(const std::string& options) {
    return "nowait solve s.csv --network t.csv --ethernet -o x.csv " + options;
}

std::string Deployed::export_with(const std::string& options) {
    return "rm -rf g; nowait export s.csv x.csv --network t.csv --ethernet --out g --format " + options;
}

Instance Deployed::scheduled_instance() const {
    const Problem problem = load_instance({path("s.csv"), path("t.csv")}, {.ethernet = true}).problem();
    return Instance(problem, read_schedule(read_text(path("x.csv")), problem).schedule.routes());
}

std::map<std::string, GateList> Deployed::exported_lists() const {
    return read_gate_lists(path("g"), exists("g/transmissions.csv") ? "taprio" : "yang");
}

Replayed Deployed::replay_export(const ReplayConditions& conditions) const {
    return replay_queues(scheduled_instance(), read("g/injections.csv"), exported_lists(), conditions);
}

ReplayConditions Deployed::draw_conditions(Random& random, Ticks error, std::int64_t shortfall) const {
    const Problem problem = scheduled_instance().problem();
    const auto draw = [&random](std::int64_t low, std::int64_t high) {
        return random.pick(std::array{low, high, random.between(low, high)});
    };
    ReplayConditions conditions;
    for (NodeId node = 0; node < problem.timed().network.nodes().size(); ++node) {
        conditions.lags.push_back(draw(0, error));
    }
    conditions.size = [=](StreamId s) {
        const TimedStream& stream = problem.timed().streams[s];
        return draw((stream.min_bytes > 0 ? stream.min_bytes : stream.bytes) - shortfall, stream.bytes);
    };
    return conditions;
}

std::map<std::string, double> Deployed::reported_shares() const {
    std::map<std::string, double> shares;
    std::istringstream lines(read("g/ports.csv"));
    std::string line;
    for (std::getline(lines, line); std::getline(lines, line);) {
        std::vector<std::string> cells;
        std::istringstream row(line);
        while (std::getline(row, cells.emplace_back(), ',')) {
        }
        shares[cells.at(8)] = std::stod(cells.at(5));
    }
    return shares;
}

}  // namespace nowait
