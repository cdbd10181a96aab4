#include "cli/tests/program.hpp"

namespace nowait {
namespace {

class Campaign : public Program {
protected:
    /// Writes a stand-in solver, which gets the instance as $1 and the schedule as $2, and returns its
    /// option.
    std::string solver(const std::string& name, const std::string& script) {
        write(name + ".sh", script + "\n");
        return " --external '" + name + "=bash " + path(name + ".sh") + " {instance} {schedule}'";
    }

    std::vector<std::string> endings(const std::string& folder) {
        std::vector<std::string> lines;
        for (const Record& record : records(folder)) {
            lines.push_back(record.method + " " + record.status + " " + record.verdict +
                            (record.valid == false ? " invalid" : ""));
        }
        return lines;
    }

    /// Waits until the processes whose numbers are in the file `pids` have gone.
    testing::AssertionResult none_is_left() {
        return gives(
            "test -s pids || exit 1; for i in {1..500}; do grep -qs 'State:.[^Z]' $(sed "
            "'s|.*|/proc/&/status|' pids) || exit 0; sleep 0.02; done; exit 1",
            0);
    }
};

TEST_F(Campaign, RecordsSolversThatLieHangCrashOrExhaustMemory) {
    const std::string compare = "nowait compare examples/metro.csv --out r";
    ASSERT_GIVES("nowait solve examples/metro.csv -o good.csv", 0);
    ASSERT_GIVES(compare + " --methods glutton --time-limit 100 --memory-limit 200MiB" +
                     solver("glutton", "echo $$ >> pids; exec tail /dev/zero"),
                 0);
    const std::string solvers =
        solver("honest", "cp good.csv \"$2\"") + solver("denier", "exit 1") + solver("shy", "exit 3") +
        solver("forger", "sed '2,$s/[0-9]*$/0/' good.csv > \"$2\"") + solver("empty", "exit 0") +
        solver("hanger", "setsid sleep 600 & echo $! $$ | xargs -n1 >> pids; trap '' TERM; sleep 600") +
        solver("crasher", "sleep 600 & echo $! >> pids; kill -SEGV $$");
    ASSERT_GIVES(compare + " --methods exact --time-limit 3" + solvers, 1, "3 wrong answers");
    EXPECT_THAT(out(), AllOf(HasSubstr("denier says infeasible, but exact has a valid schedule"),
                             HasSubstr("crasher crashed")));
    EXPECT_THAT(endings("r"),
                ElementsAre("glutton memory unknown", "exact ok feasible", "honest ok feasible",
                            "denier ok infeasible", "shy ok unknown", "forger ok feasible invalid",
                            "empty ok feasible invalid", "hanger timeout unknown", "crasher crash unknown"));
    EXPECT_TRUE(none_is_left());
}

TEST_F(Campaign, RecordsOurOwnLimits) {
    ASSERT_GIVES(
        "nowait generate random --streams 5000 -o i.csv; nowait compare i.csv --methods z3 --time-limit 0.1 "
        "--out a",
        0);
    ASSERT_GIVES("nowait compare i.csv examples/line --methods paper --memory-limit 1 --out b", 0);
    ASSERT_GIVES("nowait compare examples/line --methods paper --out c", 0);
    EXPECT_THAT(endings("a"), ElementsAre("z3 timeout unknown"));
    EXPECT_THAT(endings("b"), testing::Each("paper memory unknown"));
    EXPECT_THAT(endings("c"), ElementsAre("paper unsupported unknown"));
}

TEST_F(Campaign, ResumesAfterAKillAndStillReportsEarlierWrongAnswers) {
    const std::string compare = "nowait compare examples/metro.csv --methods exact --out r" +
                                solver("denier", "echo >> calls; exit 1") +
                                solver("slow", "test -e pids && exit 3; echo $$ > pids; sleep 600");
    ASSERT_GIVES(compare + " & until test -s pids; do sleep 0.02; done; kill -KILL $!", 0);
    EXPECT_TRUE(none_is_left());
    EXPECT_THAT(endings("r"), ElementsAre("exact ok feasible", "denier ok infeasible"));
    EXPECT_GIVES("printf '{\"format\":1,\"inst' >> r/runs.jsonl; nowait report r", 0);
    EXPECT_GIVES(compare, 1, "denier says infeasible");
    EXPECT_THAT(endings("r"), ElementsAre("exact ok feasible", "denier ok infeasible", "slow ok unknown"));
    EXPECT_EQ(read("calls"), "\n");
    EXPECT_GIVES("echo exit 3 > denier.sh; " + compare + " --again", 0);
}

TEST_F(Campaign, ShardsMergeToTheWhole) {
    write("suite.csv", "source,streams,seeds,methods\nrandom,50,1-5,exact first-fit\n");
    ASSERT_GIVES(
        "for i in 1 2 3; do nowait compare --suite suite.csv --shard $i/3 --jobs 2 --out s$i || exit; done",
        0);
    EXPECT_EQ(records("s3").size(), 2);
    ASSERT_GIVES("nowait merge s1 s2 s3 --out all && nowait merge s1 --out all", 0);
    EXPECT_EQ(records("all").size(), 10);
    EXPECT_GIVES("nowait compare --suite suite.csv --out all 2>&1", 0, "skipped 10 runs");
    EXPECT_GIVES("nowait compare --shard 4/3", 2, "--shard");
}

TEST_F(Campaign, RecordsSayWhereTheyComeFrom) {
    write("suite.csv", "source,seeds,methods,rules,time_limit\ntrain,7,auto,strict,30\n");
    ASSERT_GIVES("nowait compare --suite suite.csv --out r >&2; cat r/runs.jsonl", 0);
    EXPECT_EQ(printed("format") + printed("seed") + printed("options.strict") + printed("limits.time_limit"),
              "17true30.0");
    const Record record = records("r").at(0);
    EXPECT_THAT((std::array{record.commit, record.cpu, record.hash}), testing::Each(Not(IsEmpty())));
    EXPECT_GT(record.peak_bytes, 0);
    EXPECT_GT(record.yardstick_seconds, 0);
}

TEST_F(Campaign, ShowsProgressOnATerminalOnly) {
    EXPECT_GIVES("script -qec 'nowait compare examples/metro.csv --methods exact --out a' /dev/null", 0,
                 "[1/1] exact examples/metro.csv");
    EXPECT_GIVES("nowait compare examples/metro.csv --methods exact --out b", 0);
    EXPECT_EQ(err(), "");
}

TEST_F(Campaign, RefusesBadInputBeforeAnyRun) {
    write("bad.csv", "stream,src,dst,period\na,1,2\n");
    EXPECT_GIVES("nowait compare examples/metro.csv bad.csv --out r", 2, "bad.csv:2: ");
    EXPECT_GIVES("nowait compare --external x=no-such-solver --out r", 2, "no program");
    EXPECT_FALSE(exists("r"));
    write("r/runs.jsonl", "\n[]\n");
    EXPECT_GIVES("nowait report r", 2, "r/runs.jsonl:2: ");
}

TEST_F(Campaign, RegressCatchesASolverThatGotSlower) {
    const std::string compare = "nowait compare examples/overloaded.csv --methods mine" +
                                solver("mine", "sleep $(cat delay); exit 1");
    ASSERT_GIVES("echo 0 > delay; " + compare + " --out old; echo 2 > delay; " + compare + " --out new", 0);
    EXPECT_GIVES("nowait regress old old", 0, "no regression");
    EXPECT_GIVES("nowait regress old new", 1, "times slower");
    EXPECT_GIVES("nowait compare examples/metro.csv --methods exact --out other; nowait regress old other", 2,
                 "no run in common");
}

TEST_F(Campaign, RegressReadsTheNanThatGoogleBenchmarkWrites) {
    write("b.json", R"({"benchmarks": [{"name": "NaN \" inf", "real_time": 2, "per_item": -NaN},
        {"name": "a_cv", "aggregate_name": "cv", "real_time": NaN, "cpu_time": Infinity}]})");
    EXPECT_GIVES("nowait regress b.json b.json", 0, "no regression in 1 run");
    EXPECT_GIVES("sed 's/: 2,/: NaN,/' b.json >c.json; nowait regress b.json c.json", 2,
                 "'real_time' is missing");
}

TEST_F(Campaign, ASlurmTaskThatIsSubmittedAgainKeepsItsShard) {
    const auto task = [](int id, int first, int last, int count, const std::string& folder = "out") {
        return "SLURM_ARRAY_TASK_ID=" + std::to_string(id) +
               " SLURM_ARRAY_TASK_MIN=" + std::to_string(first) +
               " SLURM_ARRAY_TASK_MAX=" + std::to_string(last) +
               " SLURM_ARRAY_TASK_COUNT=" + std::to_string(count) +
               " NOWAIT=echo bash '" NOWAIT_SOURCE "/scripts/campaign.sbatch' " + folder + " compare";
    };
    EXPECT_GIVES(task(3, 3, 3, 1), 2, "Submit the whole array");
    EXPECT_GIVES(task(2, 1, 4, 4), 0, "--shard 2/4 --out out/shard-2");
    EXPECT_GIVES(task(3, 3, 3, 1), 0, "--shard 3/4 --out out/shard-3");
    EXPECT_GIVES(task(4, 2, 4, 2), 0, "--shard 4/4 --out out/shard-4");
    EXPECT_GIVES(task(1, 1, 8, 8), 2, "was begun with the tasks 1-4");
    EXPECT_GIVES(task(0, 0, 1, 2, "other"), 0, "--shard 1/2 --out other/shard-1");
}

/// The shell starts a job in the background with Ctrl-C ignored, so `env` restores it.
TEST_F(Campaign, CtrlCEndsACommandAndLeavesNothing) {
    ASSERT_GIVES("nowait generate random --streams 45000 --load 100% -o big.csv; mkdir d", 0);
    for (const std::string command :
         {"solve big.csv --method paper -o d/s.csv", "solve big.csv --method z3 -o d/s.csv",
          "compare big.csv --methods paper --time-limit 600 --out r"}) {
        EXPECT_GIVES("env --default-signal=INT nowait " + command + " & sleep 0.7; kill -INT $!; wait $!",
                     130)
            << command;
        EXPECT_GIVES("ls -A d | wc -l", 0, "0");
    }
}

TEST_F(Campaign, CrosscheckShrinksAPlantedBug) {
    // It refutes every instance in which two streams have period 4.
    const std::string buggy =
        solver("buggy", "test $(cut -d, -f4 \"$1\" | grep -cx 4) -ge 2 && exit 1; exit 3");
    ASSERT_GIVES("nowait crosscheck --seconds 300 --methods exact --out c" + buggy, 1,
                 "buggy says infeasible");
    ASSERT_GIVES("cat c/*.csv", 0);
    EXPECT_EQ(out(), "stream,src,dst,period\ns0,1,1,4\ns1,1,1,4\n");
}

TEST_F(Campaign, CrosscheckFindsOurMethodsInAgreement) {
    EXPECT_GIVES("nowait crosscheck --seconds 1 && nowait crosscheck --seconds 1 --timed", 0,
                 "no disagreement");
}

TEST_F(Campaign, ReportOpensInChromiumWithItsPlotsDrawn) {
    const std::string name = "=<img src=x onerror=alert(1)>.csv";
    write(name, read("examples/metro.csv"));
    ASSERT_GIVES("nowait compare '" + name + "' examples/overloaded.csv --methods exact,first-fit --out r" +
                     " --external '</script><b>=false' && rm r/report.html; nowait report r",
                 0);
    ASSERT_GIVES(
        "chromium --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-component-update --disable-sync --user-data-dir=profile $(test $UID = 0 && echo "
        "--no-sandbox) "
        "--enable-logging=stderr --dump-dom \"file://$PWD/r/report.html\" > dom.html && grep -o "
        "'data-drawn=\"[0-9]*\"' dom.html | xargs",
        0, "data-drawn=6 data-drawn=4 data-drawn=2");
    EXPECT_THAT(err(), Not(HasSubstr("CONSOLE")));
    const std::string page = read("dom.html");
    EXPECT_TRUE(page.find("<img") == std::string::npos || page.find("<img") > page.find("data-plot"))
        << "a name became markup";
    EXPECT_GIVES("grep -c -e '<img src=x' -e '<b>' -e 'src=\"http' r/report.html", 1, "0");
    EXPECT_GIVES("grep -o 'href=\"data:text/csv.*' r/report.html", 0, "%0A1,%27%3D%3Cimg");
}

}  // namespace
}  // namespace nowait
