#include <fmt/core.h>

#include "cli/tests/program.hpp"
#include "core/text/csv.hpp"

namespace nowait {
namespace {

class BestSchedules : public Program {
protected:
    static std::string on_line(std::string_view command, std::string_view rest) {
        return fmt::format("nowait {} examples/line/streams.csv --network examples/line/topology.csv {}",
                           command, rest);
    }

    /// Verifies the answer in a.json after `sed` has changed it.
    testing::AssertionResult is_refused_after(const std::string& verify, const std::string& edit,
                                              const std::string& words) {
        return gives(fmt::format("sed -E '{}' a.json >b.json; {} b.json", edit, verify), 1, words);
    }
};

TEST_F(BestSchedules, HaveTheMarginThatTheyBearAsAGuard) {
    ASSERT_GIVES(on_line("solve", "--strict --objective margin -o s.csv --json"), 0);
    ASSERT_EQ(printed("objective.optimal"), "true");
    const Ticks margin = std::stoll(printed("objective.value"));
    write("a.json", out());
    EXPECT_GIVES(on_line("verify", fmt::format("s.csv --guard {}", margin)), 0);
    EXPECT_GIVES(on_line("verify", fmt::format("s.csv --guard {}", margin + 1)), 1, "collide");
    EXPECT_GIVES(on_line("verify", "s.csv --objective margin"), 0, fmt::format("a margin of {} ns", margin));
    EXPECT_GIVES(on_line("verify", "a.json --strict"), 0,
                 fmt::format("no schedule beats a margin of {} ns", margin));

    const std::string verify = on_line("verify", "--strict");
    EXPECT_TRUE(is_refused_after(verify, fmt::format("s/:{},/:{},/g", margin, margin - 1), "invalid bound"));
    EXPECT_TRUE(is_refused_after(verify, R"(s/"value":[0-9]+/"value":1/)", "does not meet it"));
    EXPECT_TRUE(is_refused_after(verify, R"(s/"bound":[0-9]+/"bound":1/)", "own value beats it"));
    EXPECT_TRUE(is_refused_after(verify, R"(s/"kept":false/"kept":true/)", "does not cover"));
}

TEST_F(BestSchedules, LeaveOutWhatDoesNotFit) {
    write("i.csv",
          "stream,src,dst,period,weight\ncamera,1,3,2,5\nbrake,1,4,4,\naudio,2,4,4,3\ndoors,2,3,8,2\n");
    ASSERT_GIVES("nowait solve i.csv --objective streams -o s.csv --json", 1);
    EXPECT_EQ(printed("verdict"), "\"infeasible\"");
    EXPECT_EQ(printed("left_out"), "[\"brake\"]");
    EXPECT_EQ(printed("objective.value"), "10");
    EXPECT_EQ(printed("objective.bound"), "10");
    write("a.json", out());
    EXPECT_GIVES("nowait verify i.csv s.csv", 1, "'brake' has no rows");
    EXPECT_GIVES("nowait verify i.csv s.csv --partial", 0, "left out: 'brake'");
    EXPECT_GIVES("nowait verify i.csv a.json", 0, "no schedule beats a weight of 10");
    EXPECT_TRUE(
        is_refused_after("nowait verify i.csv", R"s(s/"(value|bound)":10/"\1":9/g)s", "a heavier set"));
    EXPECT_TRUE(
        is_refused_after("nowait verify i.csv", R"(s/"demand":9/"demand":10/)", "invalid certificate"));

    write("kept.csv", "stream,frame,time\nbrake,0,0\n");
    EXPECT_GIVES("nowait solve i.csv --objective streams --keep kept.csv", 1, "left out: 'doors'");
    EXPECT_GIVES("nowait verify i.csv s.csv --partial --keep kept.csv", 1, "'brake' is kept");
    EXPECT_GIVES("nowait solve i.csv --objective streams --partial p.csv", 2, "takes no --partial");

    ASSERT_GIVES("nowait solve i.csv --objective flowspan -o none.csv --json", 1);
    EXPECT_EQ(printed("objective.value"), "null");
    EXPECT_FALSE(exists("none.csv"));
}

TEST_F(BestSchedules, SaveTheProofsOfTheirBounds) {
    const std::string instance = "examples/needs-jitter.csv --strict";
    ASSERT_GIVES("nowait solve " + instance + " --objective streams --method sat --proof p --json >a.json",
                 1);
    EXPECT_GIVES("nowait verify " + instance + " a.json --proof p", 0, "valid");
    EXPECT_GIVES("nowait verify " + instance + " p/certificate.json --proof p", 0, "valid");
    EXPECT_GIVES("nowait verify " + instance + " a.json", 3, "it needs its proof");
    EXPECT_GIVES("nowait verify examples/needs-jitter.csv a.json --proof p", 1, "invalid bound");
    EXPECT_GIVES(": >p/conflict-1.drat; nowait verify " + instance + " a.json --proof p", 1, "conflict 1");
}

TEST_F(BestSchedules, AreShownAsTheyImprove) {
    ASSERT_GIVES(on_line("solve", "--objective flowspan --verbose"), 0, "which is optimal");
    EXPECT_THAT(err(), AllOf(HasSubstr("best so far"), HasSubstr(", bound ")));
}

TEST_F(BestSchedules, ThatAreStoredHaveTheValuesOfTheirTable) {
    const std::string folder = NOWAIT_SOURCE "/results/best-known/";
    enum Column { instance, model, generate, objective, value, bound };
    const TextFile table = read_text(folder + "table.csv");
    CsvReader csv(table, {"instance", "model", "generate", "objective", "value", "bound"},
                  {"optimal", "certificate"});
    int rows = 0;
    for (; csv.next(); ++rows) {
        const std::string_view network = csv.text(model) == "timed" ? "--network t.csv" : "";
        ASSERT_GIVES(fmt::format("nowait generate {0} {1} -o i.csv >/dev/null && "
                                 "nowait verify i.csv '{2}{3}-{4}.csv' {1} --objective {4} {5} --json",
                                 csv.text(generate), network, folder, csv.text(instance), csv.text(objective),
                                 csv.text(objective) == "streams" ? "--partial" : ""),
                     0);
        EXPECT_EQ(printed("objective.value"), csv.text(value)) << csv.text(instance);
    }
    EXPECT_GE(rows, 20);
}

TEST_F(BestSchedules, RefuseBadWeightsObjectivesAndMethods) {
    for (const char* weight : {"0", "-1", "1.5", "high", "1000000001"}) {
        write("i.csv", fmt::format("stream,src,dst,period,weight\na,1,2,4,2\nb,1,2,4,{}\n", weight));
        EXPECT_GIVES("nowait solve i.csv", 2, "i.csv:3");
        write("t.csv", fmt::format("stream,src,dst,size,period,weight\na,plc,drive,100,1ms,{}\n", weight));
        EXPECT_GIVES("nowait solve t.csv --network examples/line/topology.csv", 2, "t.csv:2");
    }
    EXPECT_GIVES("nowait solve examples/metro.csv --objective makespan", 2, "flowspan");
    EXPECT_GIVES("nowait solve examples/metro.csv --objective margin --method exact", 2, "cannot pursue");
}

}  // namespace
}  // namespace nowait
