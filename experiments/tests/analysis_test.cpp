#include "core/formats/tests/samples.hpp"
#include "experiments/analysis/benchmark_json.hpp"
#include "experiments/analysis/claims.hpp"
#include "experiments/analysis/contest.hpp"
#include "experiments/analysis/gaps.hpp"
#include "experiments/analysis/regress.hpp"
#include "experiments/analysis/tables.hpp"
#include "experiments/runner/judging.hpp"
#include "experiments/runner/record_file.hpp"
#include "experiments/runner/solver_output.hpp"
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
    return find_regressions(six_runs(), fresh).regressions;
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

TEST(Claims, AllFiguresAreJudgedByOneRule) {
    const auto train = [](const std::string& method, std::int64_t streams, double seconds,
                          const std::string& verdict = "feasible") {
        Record run = ran(method, verdict, std::to_string(streams));
        run.status = verdict == "unknown" ? "timeout" : "ok";
        run.group = streams > 256 ? "z3-reach" : "qualitative";
        run.streams = streams;
        run.seconds = run.time_limit = seconds;
        return run;
    };
    const auto result = [](std::size_t claim, const std::vector<Record>& records) {
        return claims_table(Findings(records)).rows.at(claim).back();
    };
    for (const auto& [claim, method, figure] : {std::tuple(2, "paper", 2.0), std::tuple(3, "z3", 180.0)}) {
        EXPECT_EQ(result(claim, {train(method, 8, figure / 35)}), "not confirmed");
        EXPECT_EQ(result(claim, {train(method, 8, figure / 2)}), "confirmed");
        EXPECT_EQ(result(claim, {train(method, 8, figure * 2)}), "confirmed");
        EXPECT_EQ(result(claim, {train(method, 8, figure * 4)}), "not confirmed");
        EXPECT_EQ(result(claim, {train(method, 8, figure, "unknown")}), "not testable");
        EXPECT_EQ(result(claim, {train(method, 8, figure * 4, "unknown")}), "not confirmed");
    }
    EXPECT_EQ(result(4, {train("z3", 256, 3)}), "not testable");
    EXPECT_EQ(result(4, {train("z3", 256, 3), train("z3", 400, 60, "unknown")}), "not testable");
    EXPECT_EQ(result(4, {train("z3", 256, 3), train("z3", 400, 3600, "unknown")}), "confirmed");
    Record starved = train("z3", 400, 3600, "unknown");
    starved.status = "memory";
    EXPECT_EQ(result(4, {train("z3", 256, 3), starved}), "not testable");
    EXPECT_EQ(result(4, {train("z3", 1024, 3000)}), "not confirmed");
}

Record aimed(const std::string& method, const std::string& objective, Ticks value,
             std::optional<Ticks> bound = std::nullopt) {
    Record run = ran(method, "feasible");
    run.objective = objective;
    run.value = value;
    run.bound = bound;
    return parse_record(record_line(run), "r", 1);
}

TEST(Gaps, AreTakenToTheTightestBoundOfAnyRun) {
    const std::vector<Record> records{aimed("a", "flowspan", 100, 80), aimed("b", "flowspan", 180, 90),
                                      aimed("a", "margin", 50, 50), aimed("b", "margin", 10, 70)};
    EXPECT_THAT(gap_table(Findings(records), all_runs(records)).rows,
                ElementsAre(ElementsAre("flowspan", "a", "1", "1", "1", "0", "10.0%", "10.0%"),
                            ElementsAre("flowspan", "b", "1", "1", "0", "0", "50.0%", "50.0%"),
                            ElementsAre("margin", "a", "1", "1", "1", "1", "0%", "0%"),
                            ElementsAre("margin", "b", "1", "1", "0", "0", "80.0%", "80.0%")));
    EXPECT_THAT(best_known_table(Findings(records), all_runs(records)).rows.at(0),
                ElementsAre("i", "flowspan", "0", "100", "90", "10.0%", "a"));
}

TEST(Findings, BlameABoundThatAScheduleBeats) {
    std::vector<Record> records{aimed("a", "flowspan", 100, 90), aimed("b", "flowspan", 89)};
    EXPECT_THAT(Findings(records).complaints(),
                ElementsAre(HasSubstr("a has the bound 90, but b has a valid schedule of value 89")));
    records[0].rules.routing = Routing::shortest;
    records[0].hash = records[1].hash = "same";
    EXPECT_THAT(Findings(records).complaints(), IsEmpty());
}

TEST(Regress, CatchesAWorseValueUnlessTheLimitExplainsIt) {
    Record before = aimed("a", "margin", 50, 50);
    Record after = aimed("a", "margin", 40, 50);
    after.seconds = after.time_limit = 1;
    EXPECT_THAT(find_regressions({before}, {after}).regressions,
                ElementsAre(HasSubstr("had the value 50 and now has 40")));
    before.seconds = 0.9;
    EXPECT_THAT(find_regressions({before}, {after}).regressions, IsEmpty());
}

TEST(Tables, SayWhichWorkersOfAutoEarnTheirTime) {
    std::vector<Record> records{ran("auto", "feasible"), ran("auto", "feasible", "j")};
    records[0].worker = records[1].worker = "quick";
    records[0].efforts = {{"idle", 3, 20}, {"quick", 0.5, 1}};
    records[1].efforts = {{"quick", 0.5, 2}};
    records[0] = parse_record(record_line(records[0]), "r", 1);
    EXPECT_THAT(worker_table(all_runs(records)).rows,
                ElementsAre(ElementsAre("idle", "1", "0", "3 s", "75.0%", "20"),
                            ElementsAre("quick", "2", "2", "1 s", "25.0%", "3")));
}

TEST(SolverOutput, NamesTheUncaughtExceptionOfEachRuntime) {
    EXPECT_EQ(uncaught_exception("Traceback (most recent call last):\n  File \"a.py\", line 1, in <module>\n "
                                 "   f()\nKeyError: 'x'\n"),
              "KeyError: 'x'");
    EXPECT_EQ(uncaught_exception(
                  "Traceback (most recent call last):\r\n  File \"a.py\", line 1\r\nOSError: one\r\ntwo\r\n"),
              "OSError: one ... two");
    EXPECT_EQ(uncaught_exception("Exception in thread \"main\" java.lang.Error: x\n\tat A.main(A.java:1)\n"),
              "Exception in thread \"main\" java.lang.Error: x");
    const std::string of_node =
        "/a.js:1\nnull.x\n     ^\n\nTypeError: x\n    at Object.<anonymous> (/a.js:1:6)\n";
    EXPECT_EQ(uncaught_exception(of_node), "TypeError: x");
    EXPECT_EQ(uncaught_exception(of_node + "\nNode.js v20.1.0\n"), "TypeError: x");
    EXPECT_EQ(uncaught_exception(
                  "\n/a.js:1\nthrow 'up'\n^\nup\n(Use `node --trace-uncaught ...`)\n\nNode.js v20.1.0\n"),
              "up");
    for (const char* harmless : {"", "Error: infeasible\n", "warning: No module named x\n",
                                 "overloaded\n    at port 3\n", "no exception\n ^\nhere\n"}) {
        EXPECT_EQ(uncaught_exception(harmless), std::nullopt) << harmless;
    }
}

TEST(Tables, NeverHoldStartUpAgainstSolvingInSilence) {
    std::vector<Record> records{ran("exact", "feasible"), ran("mine", "feasible")};
    records[1].command = "mine";
    records[1].seconds /= 2;
    const Runs runs = all_runs(records);
    EXPECT_EQ(instance_table(Findings(records), runs).header.back(), "mine (with start-up)");
    EXPECT_EQ(losses_table(Findings(records), runs).rows.at(0).at(4), "not compared");
    std::vector<Record> stated = records;
    stated[1].process_seconds = 100;
    EXPECT_EQ(losses_table(Findings(stated), all_runs(stated)).rows.at(0).at(4), "1");
    EXPECT_THAT(find_regressions(stated, records).notes,
                ElementsAre(HasSubstr("only one side includes start-up")));
}

TEST(Regress, CountsProcessorTimeAndNotTheWaitForIt) {
    const auto timed = [](double clock, double processor) {
        std::vector<Record> records = six_runs(clock);
        std::ranges::for_each(records, [&](Record& run) { run.utilisation = processor / clock; });
        return records;
    };
    const RegressionReport busy = find_regressions(timed(1, 1), timed(5, 1));
    EXPECT_THAT(busy.regressions, IsEmpty());
    EXPECT_THAT(busy.notes, ElementsAre(HasSubstr("the machine was busy")));
    EXPECT_THAT(find_regressions(timed(1, 1), timed(0.9, 1.8)).regressions, IsEmpty()) << "a second thread";
    EXPECT_THAT(find_regressions(timed(5, 1), timed(1.5, 1.5)).regressions,
                ElementsAre(HasSubstr("1.50 times slower")));
    EXPECT_THAT(find_regressions(timed(1, 1), timed(2, 1.5)).regressions,
                ElementsAre(HasSubstr("1.45 times slower")));
    EXPECT_THAT(find_regressions(timed(1, 1), timed(12, 2)).regressions, IsEmpty())
        << "waits start a second solver";
    std::vector<Record> at_the_limit = timed(1, 0.1);
    std::ranges::for_each(at_the_limit, [](Record& run) { run.time_limit = run.seconds; });
    EXPECT_THAT(find_regressions(at_the_limit, timed(1, 1)).regressions, IsEmpty())
        << "it takes what it is given";
}

TEST(Regress, FailsOnAnOldCrashOnlyOnRequest) {
    std::vector<Record> records = six_runs();
    records[0].status = "crash";
    EXPECT_THAT(find_regressions(records, records).regressions, IsEmpty());
    EXPECT_THAT(find_regressions(records, records, {.requires_all = true}).regressions,
                ElementsAre(HasSubstr("a: exact still crashes")));
}

TEST(Regress, PassesIdenticalRecordsNoiseAndASlowerMachine) {
    EXPECT_THAT(regressions(six_runs()), IsEmpty());
    EXPECT_THAT(regressions(six_runs(1.2)), IsEmpty());
    EXPECT_THAT(regressions(six_runs(3, 3)), IsEmpty());
}

TEST(Regress, CatchesAPlantedSlowdown) {
    EXPECT_THAT(regressions(six_runs(1.5)),
                ElementsAre(HasSubstr("exact is 1.50 times slower in the median of 6 runs")));
    EXPECT_THAT(regressions(six_runs(1, 0.55)), Not(IsEmpty())) << "a faster machine must not hide it";
    std::vector<Record> fresh = six_runs();
    fresh[2].seconds *= 3;
    EXPECT_THAT(regressions(fresh), ElementsAre(HasSubstr("c: exact is 3 times slower")));
}

TEST(Regress, CatchesAGrossSlowdownOfOneTinyRun) {
    EXPECT_THAT(find_regressions({six_runs(5e-5)[0]}, {six_runs(5e-4)[0]}).regressions, IsEmpty());
    EXPECT_THAT(find_regressions({six_runs(5e-5)[0]}, {six_runs(5e-3)[0]}).regressions, Not(IsEmpty()));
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
    EXPECT_THAT(find_regressions(file("60", "5000"), file("180", "15000")).regressions, IsEmpty());
    EXPECT_THAT(find_regressions(file("60", "5000"), file("60", "15000")).regressions,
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

TEST(Suites, TellRealTrafficFromPlantedNetworksAndSlots) {
    const auto suite = [](const std::string& row) {
        return read_suite({"s.csv", "source,streams,load,fullness,sizes\n" + row}, "").at(0);
    };
    EXPECT_EQ(suite("ring,50,,40%").name, "ring-50x16-40%-s1");
    EXPECT_EQ(suite("ring,50,40%").name, "ring-50x16-b64.1518-40%-s1");
    EXPECT_FALSE(suite("train,50,40%").load().problem().is_timed());
    const Instance train = suite("train,50,40%,,100-100").load();
    EXPECT_EQ(train.problem().timed().streams.at(7).bytes, 100);
    EXPECT_NEAR(describe_instance(train).load, 0.4, 0.001);
    EXPECT_REFUSED(suite("tight,50,,,64"), "s.csv:2: column 'sizes'");
    EXPECT_REFUSED(suite("line,50,,,99-64"), "s.csv:2: column 'sizes'");
    EXPECT_REFUSED(suite("ring,50,40%,40%"), "s.csv:2: column 'fullness'");
    EXPECT_EQ(read_suite(read_text(NOWAIT_SOURCE "/experiments/suites/capacity.csv"), "").front().climb,
              "load");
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
