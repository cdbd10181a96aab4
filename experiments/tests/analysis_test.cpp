#include "core/formats/tests/samples.hpp"
#include "experiments/analysis/benchmark_json.hpp"
#include "experiments/analysis/claims.hpp"
#include "experiments/analysis/regress.hpp"
#include "experiments/analysis/tables.hpp"
#include "experiments/runner/record_file.hpp"
#include "experiments/runner/suite.hpp"

namespace nowait {
namespace {

Record ran(const std::string& method, const std::string& verdict, const std::string& instance = "i") {
    return {.instance = instance,
            .method = method,
            .verdict = verdict,
            .valid = verdict == "feasible" ? std::optional(true) : std::nullopt,
            .seconds = 0.1,
            .repeats = 5,
            .yardstick_seconds = 0.004};
}

std::vector<Record> six_runs(double slowdown = 1, double yardstick_slowdown = 1) {
    std::vector<Record> records;
    for (const char* instance : {"a", "b", "c", "d", "e", "f"}) {
        records.push_back(ran("exact", "feasible", instance));
        records.back().seconds *= slowdown;
        records.back().yardstick_seconds *= yardstick_slowdown;
    }
    return records;
}

std::vector<std::string> regressions(const std::vector<Record>& fresh) {
    return find_regressions(six_runs(), fresh, 1.5).regressions;
}

TEST(Findings, BlameTheAnswerThatAScheduleContradicts) {
    std::vector<Record> records{ran("good", "feasible"), ran("liar", "infeasible"), ran("shy", "unknown"),
                                ran("liar", "infeasible", "j")};
    EXPECT_THAT(Findings(records).complaints(),
                ElementsAre("i: disagreement: liar says infeasible, but good has a valid schedule"));
    EXPECT_THAT(
        agreement_table(all_runs(records)).rows,
        ElementsAre(ElementsAre("good / liar", "0", "1", "0"), ElementsAre("good / shy", "0", "0", "1"),
                    ElementsAre("liar / shy", "0", "0", "1")));
    records[0].valid = false;
    EXPECT_THAT(Findings(records).complaints(), ElementsAre("i: good gave an invalid schedule"));
}

TEST(Findings, KeepOtherRulesAndOtherRoutesApart) {
    std::vector<Record> records{ran("a", "feasible"), ran("b", "infeasible")};
    records[1].rules.strict = true;
    EXPECT_THAT(Findings(records).complaints(), IsEmpty());
    EXPECT_THAT(strictness_table(Findings(records), all_runs(records)).rows,
                ElementsAre(ElementsAre("0", "0%", "1", "0", "1", "0")));
    records[1].rules.strict = false;
    records[0].rerouted = true;
    EXPECT_THAT(Findings(records).complaints(), IsEmpty());
}

TEST(Claims, FollowTheRecords) {
    std::vector<Record> records{ran("paper", "feasible"), ran("z3", "feasible")};
    records[0].group = records[1].group = "qualitative";
    const auto mark_of_agreement = [&] { return claims_table(Findings(records)).rows.at(1).back(); };
    EXPECT_EQ(mark_of_agreement(), "confirmed");
    records[1].verdict = "infeasible";
    EXPECT_EQ(mark_of_agreement(), "not confirmed");
    records[1].verdict = "unknown";
    EXPECT_EQ(mark_of_agreement(), "not testable");
}

TEST(Regress, PassesIdenticalRecordsNoiseAndASlowerMachine) {
    EXPECT_THAT(regressions(six_runs()), IsEmpty());
    EXPECT_THAT(regressions(six_runs(1.3)), IsEmpty());
    EXPECT_THAT(regressions(six_runs(3, 3)), IsEmpty());
}

TEST(Regress, CatchesAPlantedSlowdown) {
    EXPECT_THAT(regressions(six_runs(1.7)),
                ElementsAre(HasSubstr("exact is 1.70 times slower in the median of 6 runs")));
    EXPECT_THAT(regressions(six_runs(1, 0.55)), Not(IsEmpty())) << "a faster machine must not hide it";
    std::vector<Record> fresh = six_runs();
    fresh[2].seconds *= 3;
    EXPECT_THAT(regressions(fresh), ElementsAre(HasSubstr("c: exact is 3 times slower")));
}

TEST(Regress, CatchesAGrossSlowdownOfOneTinyRun) {
    EXPECT_THAT(find_regressions({six_runs(5e-5)[0]}, {six_runs(5e-4)[0]}, 1.5).regressions, IsEmpty());
    EXPECT_THAT(find_regressions({six_runs(5e-5)[0]}, {six_runs(5e-3)[0]}, 1.5).regressions, Not(IsEmpty()));
}

TEST(Regress, CatchesWrongAndLostAnswers) {
    std::vector<Record> fresh = six_runs();
    fresh[0] = ran("exact", "infeasible", "a");
    fresh[1].valid = false;
    fresh[2] = ran("exact", "unknown", "c");
    fresh[2].status = "timeout";
    fresh[2].time_limit = 10;
    fresh[3].status = "crash";
    EXPECT_THAT(regressions(fresh),
                ElementsAre(HasSubstr("b: exact gave an invalid"), HasSubstr("a: exact changed its verdict"),
                            HasSubstr("c: exact was feasible"), HasSubstr("d: exact now crashes")));
}

TEST(Regress, ReadsGoogleBenchmark) {
    const auto file = [](const std::string& sort, const std::string& exact) {
        return read_benchmark_json(
            {"b.json",
             R"({"benchmarks": [{"name": "Yardstick/sort", "time_unit": "ms", "real_time": )" + sort +
                 R"(}, {"name": "exact_stddev", "aggregate_name": "stddev", "real_time": 0}, {"name": "exact", "time_unit": "us", "real_time": )" +
                 exact + "}]}"});
    };
    EXPECT_THAT(find_regressions(file("60", "5000"), file("180", "15000"), 1.5).regressions, IsEmpty());
    EXPECT_THAT(find_regressions(file("60", "5000"), file("60", "15000"), 1.5).regressions,
                ElementsAre(HasSubstr("3 times slower")));
}

TEST(Records, SurviveATornLastLineAndNoOtherDamage) {
    const std::string line = record_line(ran("exact", "feasible")) + "\n";
    EXPECT_EQ(parse_record_file("r", line + line + line.substr(0, 40)).records.size(), 2);
    const std::string bare = line.substr(0, line.size() - 1);
    EXPECT_EQ(parse_record_file("r", bare + "\r" + bare + "\r\n" + bare + "\r").records.size(), 3);
    EXPECT_REFUSED(parse_record_file("r", line + line.substr(0, 40) + "\n" + line), "r:2: not valid JSON");
    EXPECT_REFUSED(parse_record_file("r", line + "{\"instance\": 1}\n"),
                   "r:2: $.instance: expected a string");
    EXPECT_REFUSED(parse_record_file("r", "{\"format\": 99}\n"), "r:1: $.format: a later nowait");
}

TEST(Suites, ExpandEveryCombinationAndNameTheLineAtFault) {
    const auto suite = [](const std::string& rows) {
        return read_suite({"s.csv", "source,streams,load,seeds,methods,rules\n" + rows}, "");
    };
    const std::vector<Case> cases = suite("tight,100 200,90% 1,1-3 7,exact z3,strict\n");
    ASSERT_EQ(cases.size(), 16);
    EXPECT_EQ(cases.back().name, "tight-200x32-100%-s7");
    EXPECT_TRUE(cases.back().load().rules().strict);
    EXPECT_REFUSED(suite("tight\ntight,x\n"), "s.csv:3: column 'streams'");
    EXPECT_REFUSED(suite("tight,,,,exakt\n"),
                   "s.csv:2: column 'methods': unknown method 'exakt'; did you mean 'exact'?");
    EXPECT_REFUSED(suite("tigth\n"), "s.csv:2: column 'source'");
    EXPECT_REFUSED(suite("tight,,,1-9999999\n"), "s.csv:2: the suite exceeds the limit");
}

}  // namespace
}  // namespace nowait
