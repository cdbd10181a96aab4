// What release 0.1.0 offers, seen from outside. Later releases pass these tests unchanged.
#include <sstream>

#include "cli/tests/program.hpp"

namespace nowait {
namespace {

class Release : public Program {
protected:
    void SetUp() override {
        ASSERT_GIVES("cp '" NOWAIT_SOURCE "'/cli/tests/stored/1/* . && cp -r '" NOWAIT_SOURCE
                     "'/cli/tests/release/* .",
                     0);
    }

    /// Each line of the file as its first word and the rest.
    [[nodiscard]] std::vector<std::pair<std::string, std::string>> table(const std::string& name) const {
        std::vector<std::pair<std::string, std::string>> rows;
        std::istringstream lines(read(name));
        for (std::string first, rest; lines >> first && std::getline(lines, rest);) {
            rows.emplace_back(first, rest);
        }
        return rows;
    }

    void expect_members(const std::string& command, int code, const std::string& members) {
        EXPECT_GIVES(command + " --json", code);
        std::istringstream names(members);
        for (std::string name; names >> name;) {
            EXPECT_NE(printed(name), "absent") << name << " of " << command;
        }
    }
};

TEST_F(Release, HasEveryCommandAndOption) {
    ASSERT_EQ(table("options.txt").size(), 13);
    for (const auto& [command, options] : table("options.txt")) {
        ASSERT_GIVES("nowait " + command + " --help", 0);
        std::istringstream names(options);
        for (std::string name; names >> name;) {
            EXPECT_THAT(out(), testing::ContainsRegex(" " + name + "[ ,]")) << command;
        }
    }
    EXPECT_GIVES("nowait --version", 0, "nowait ");
    EXPECT_GIVES("nowait help solve", 0, "--method");
}

TEST_F(Release, TakesTheOptionsOfOneInstance) {
    const std::string line = " examples/line/streams.csv ";
    const std::string rules = " --network examples/line/topology.csv --strict --within-period --tick 100 ";
    for (const std::string method : {"auto", "exact", "paper", "z3", "first-fit", "tabu", "anneal"}) {
        EXPECT_GIVES(
            "nowait solve examples/metro.csv --time-limit 60 --threads 1 --seed 2 --method " + method, 0,
            "feasible");
    }
    EXPECT_GIVES("nowait solve slots.csv --smt2 f.smt2 --encoding cells && grep check-sat f.smt2", 0);
    EXPECT_GIVES("nowait solve examples/overloaded.csv --method first-fit --partial p.csv; head -1 p.csv", 0,
                 "stream,frame,time\n");
    ASSERT_GIVES("nowait solve" + line + rules + "--guard 100 --overhead 20 --output s.csv", 0);
    EXPECT_GIVES("nowait verify" + line + "s.csv" + rules + "--guard 100 --overhead 20", 0, "valid");
    EXPECT_GIVES("nowait gantt" + line + "s.csv" + rules + "--from 0 --to 50us -o -", 0, "<svg");
    EXPECT_GIVES("nowait convert" + line + "--network examples/line/topology.csv --power-of-two", 0,
                 "stream,src,dst,period\n");
    const std::string exporting = "nowait export" + line + "s.csv" + rules;
    for (const std::string options :
         {"taprio --max-entries 8 --class 5 --guard-band 1us --min-interval 2us --base-time 1s",
          "yang-xml --edit-config", "yang-json --all-open"}) {
        EXPECT_GIVES(exporting + "--out out --format " += options, 0);
    }
    EXPECT_GIVES("ls out/*.sh out/*.xml out/*.json && head -1 out/injections.csv", 0,
                 "talker,interface,stream,frame,time,cycle,traffic_class");
    EXPECT_GIVES("head -1 out/ports.csv", 0, "node,interface,towards,cycle,entries,share_left");
    EXPECT_GIVES("nowait verify" + line + "s.csv --network nowhere.csv", 2, "nowhere.csv");
}

TEST_F(Release, TakesTheOptionsOfCampaigns) {
    ASSERT_GIVES(
        "nowait compare slots.csv --methods auto --external 'own=nowait solve {instance} -o {schedule}' "
        "--time-limit 60 --seed 2 --memory-limit 4GiB --threads 1 --jobs 2 --again --shard 1/1 --out a",
        0, "no disagreement");
    EXPECT_GIVES("nowait merge a --out b && nowait report b && nowait regress a b --tolerance 2", 0,
                 "no regression in 2 runs");
    EXPECT_GIVES("nowait crosscheck --seconds 0.1 --timed --methods auto,first-fit --seed 3 --out c", 0);
    ASSERT_GIVES("head -1 a/runs.jsonl", 0);
    std::istringstream names(
        "format instance method status verdict valid seconds peak_bytes answered_by detail certificate "
        "certificate_valid jitter rerouted repeats noise yardstick_seconds group hash seed streams switches "
        "frames load options.strict options.within_period options.tick options.guard options.overhead "
        "options.threads options.solver_seed options.command limits.time_limit limits.memory_limit commit "
        "cpu");
    for (std::string name; names >> name;) {
        EXPECT_NE(printed(name), "absent") << name;
    }
}

TEST_F(Release, AnswersWithTheSameJsonMembers) {
    const std::string size = " streams frames hyperperiod unit ";
    const std::string solved =
        size + "verdict method seconds.read seconds.solve seconds.verify seconds.write ";
    const std::string refuted =
        "certificate.kind certificate.streams certificate.explanation certificate.for_chosen_routes ";
    expect_members("nowait check examples/metro.csv", 0, size + "verdict reason peak_load fullest_links");
    expect_members("nowait check examples/overloaded.csv", 1, size + refuted);
    expect_members("nowait check slots.csv", 3, size + "verdict reason");
    expect_members("nowait solve slots.csv", 0, solved + "jitter jittering_streams");
    expect_members("nowait solve slots.csv --strict", 1, solved + refuted + "certificate.link");
    expect_members("nowait solve slots.csv --strict --method first-fit", 3,
                   solved + "reason unplaced peak_load fullest_links");
    expect_members("nowait solve overload_task.csv --network ring_topo.csv", 1,
                   refuted +
                       "certificate.link certificate.load certificate.demand certificate.capacity "
                       "certificate.excess");
    expect_members("nowait solve deadline_task.csv --network ring_topo.csv", 1,
                   refuted + "certificate.latency certificate.allowed");
    expect_members("nowait solve packing_task.csv --network ring_topo.csv", 1,
                   refuted + "certificate.link certificate.usable certificate.demand");
    expect_members("nowait verify slots.csv certificate.json --strict", 0, "valid reason");
    expect_members("nowait verify slots.csv slots-schedule.csv", 0, size + "valid jitter faults");
    expect_members("nowait verify slots.csv slots-schedule.csv --strict", 1, size + "valid faults");
    EXPECT_THAT(printed("faults"), HasSubstr(R"([{"kind":"jitter","stream":"b","other":null,"link":"2>3",)"
                                             R"("time":2,"message":")"));
}

TEST_F(Release, GeneratesTheSameBytes) {
    ASSERT_EQ(table("generated.txt").size(), 10);
    for (const auto& [checksum, arguments] : table("generated.txt")) {
        EXPECT_GIVES("set -o pipefail; nowait generate" + arguments + " | sha256sum", 0, checksum);
    }
}

TEST_F(Release, OpensItsSavedFiles) {
    EXPECT_GIVES("nowait verify slots.csv slots-schedule.csv", 0, "valid");
    EXPECT_GIVES("nowait verify ring_task.csv ring-schedule.csv --network ring_topo.csv", 0, "valid");
    EXPECT_GIVES("nowait verify slots.csv certificate.json --strict", 0, "valid");
    EXPECT_GIVES("nowait verify overload_task.csv overload.json --network ring_topo.csv", 0, "valid");
    EXPECT_GIVES("nowait verify deadline_task.csv deadline.json --network ring_topo.csv", 0, "valid");
    EXPECT_GIVES("nowait verify packing_task.csv packing.json --network ring_topo.csv", 0, "valid");
    EXPECT_GIVES("nowait verify tick_task.csv tick.json --network ring_topo.csv --tick 100", 0, "valid");
    EXPECT_GIVES("nowait verify smt_task.csv smt.json --strict", 3, "unchecked");
    EXPECT_GIVES("nowait compare --suite suite.csv --out new && nowait regress . new --tolerance 1000", 0,
                 "in 4 runs compared");
    EXPECT_GIVES("nowait merge . --out copy >/dev/null && cmp runs.jsonl copy/runs.jsonl", 0);
}

TEST_F(Release, RunsItsProgramsRecompiledOrNot) {
    EXPECT_GIVES("'" NOWAIT_BUILD "/nowait_release_recompiled' .", 0, "the released interface works");
    EXPECT_GIVES("'" NOWAIT_BUILD "/nowait_release_as_built' .", 0, "the released interface works");
}

}  // namespace
}  // namespace nowait
