#include "cli/tests/program.hpp"

namespace nowait {
namespace {

class Campaign : public Program {
protected:
    /// Writes a stand-in solver, which gets the instance as $1, the schedule as $2 and `third` as $3, and
    /// returns its option.
    std::string solver(const std::string& name, const std::string& script, const std::string& third = "") {
        write(name + ".sh", script + "\n");
        return " --external '" + name + "=bash " + path(name + ".sh") + " {instance} {schedule} " + third +
               "'";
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

TEST_F(Campaign, AnUncaughtExceptionIsACrashAndNoVerdict) {
    write("raises.py", "print('thinking')\nraise ValueError('no such column')\n");
    write("typo.py", "def f(:\n");
    write("refutes.py", "import sys\nsys.exit('port 2 is overloaded')\n");
    const std::string compare =
        "nowait compare examples/overloaded.csv --methods exact --out r --external 'a=python3 raises.py' "
        "--external 'b=python3 typo.py' --external 'c=python3 refutes.py'" +
        solver("d", "python3 raises.py 2>&1");
    ASSERT_GIVES(compare, 0, "a crashed: exit code 1: ValueError: no such column");
    EXPECT_THAT(out(),
                AllOf(HasSubstr("b crashed: exit code 1: SyntaxError"), HasSubstr("but 3 runs crashed")));
    EXPECT_THAT(endings("r"), ElementsAre("exact ok infeasible", "a crash unknown", "b crash unknown",
                                          "c ok infeasible", "d crash unknown"));
    EXPECT_THAT(read("r/report.html"), HasSubstr("3 crashed runs"));
    EXPECT_GIVES(compare + " --require-all --json", 1);
    EXPECT_EQ(printed("passed") + printed("runs") + printed("undecided") + printed("wrong"), "false53[]");
    EXPECT_THAT(printed("crashes"), HasSubstr("no such column"));
}

TEST_F(Campaign, AnAnswerFileAloneDecides) {
    const auto answering = [&](const std::string& name, const std::string& script) {
        return solver(name, script, "{answer}");
    };
    ASSERT_GIVES("nowait solve examples/overloaded.csv --json > proof.json", 1);
    ASSERT_GIVES("nowait compare examples/overloaded.csv --methods proves --out r" +
                     answering("proves", "cp proof.json $3") +
                     answering("timed", R"(echo '{"verdict": "infeasible", "seconds": 0.25}' > $3; exit 9)") +
                     answering("silent", "echo out of ideas >&2; exit 1") +
                     answering("garbled", R"(echo '{"verdict": "yes"}' > $3)") +
                     answering("forges", R"(sed 's/"demand":[0-9]*/&0/' proof.json > $3)") +
                     answering("boasts", R"(echo '{"verdict": "feasible"}' > $3; exit 1)"),
                 1, "forges gave an invalid certificate");
    EXPECT_THAT(endings("r"),
                ElementsAre("proves ok infeasible", "timed ok infeasible", "silent crash unknown",
                            "garbled crash unknown", "forges ok infeasible", "boasts ok feasible invalid"));
    const std::vector<Record> runs = records("r");
    EXPECT_EQ(runs[0].certificate_valid, true);
    EXPECT_EQ(runs[1].seconds, 0.25);
    EXPECT_FALSE(runs[1].includes_start_up());
    EXPECT_EQ(runs[2].detail, "exit code 1 and no answer: out of ideas");
    EXPECT_THAT(runs[3].detail, HasSubstr("$.verdict: 'yes' is none of"));
    EXPECT_THAT(out(), AllOf(HasSubstr("boasts (with start-up)"), Not(HasSubstr("timed (with"))));
}

TEST_F(Campaign, ASolverIsToldTheRulesOrElseTheUserIs) {
    const std::string compare =
        "nowait compare examples/line --guard 2us --routing shortest --time-limit 7 --methods mine --out r";
    ASSERT_GIVES(compare + solver("mine", "cp $3 told.json; exit 3", "{rules}") + " >&2; cat told.json", 0);
    EXPECT_EQ(printed("guard") + printed("strict") + printed("routing") + printed("objective") +
                  printed("time_limit"),
              "2000false\"shortest\"null7.0");
    EXPECT_THAT(err(), Not(HasSubstr("not told")));
    ASSERT_GIVES(compare + solver("mine", "exit 3"), 0);
    EXPECT_THAT(err(), HasSubstr("mine is held to --guard, but not told of it"));
}

TEST_F(Campaign, KeepsTheFilesOfBadRunsAndOfAllOnRequest) {
    const std::string compare = "nowait compare examples/metro.csv --methods exact --out r";
    const std::string solvers = solver("forger", "echo said; echo stream,frame,time > $2") +
                                solver("crasher", "echo why >&2; exit 5");
    ASSERT_GIVES(compare + solvers, 1, "(kept in runs/forger-metro-csv-");
    EXPECT_EQ(records("r")[0].files, "");
    const std::string forged = records("r")[1].files;
    EXPECT_EQ(read("r/" + forged + "/schedule.csv") + read("r/" + forged + "/stdout.txt"),
              "stream,frame,time\nsaid\n");
    EXPECT_EQ(read("r/" + records("r")[2].files + "/stderr.txt"), "why\n");
    EXPECT_GIVES("nowait merge r --out all; cat all/" + forged + "/stdout.txt", 0, "said");

    EXPECT_GIVES(compare + " --keep-files; nowait verify examples/metro.csv r/runs/exact-*/schedule.csv", 0,
                 "valid: 12 streams");
    EXPECT_GIVES(compare + solver("forger", "exit 3"), 0);
    EXPECT_FALSE(exists("r/" + forged));
}

TEST_F(Campaign, RunsAChangedSolverAgain) {
    write("code/main.py", "import sys\nfrom helper import code\nsys.exit(code)\n");
    write("code/helper.py", "code = 3\n");
    const std::string compare = "nowait compare examples/overloaded.csv --methods mine --out r" +
                                solver("mine", "echo >> calls; python3 -B code/main.py");
    ASSERT_GIVES(compare + " && " + compare, 0);
    EXPECT_THAT(endings("r"), ElementsAre("mine ok unknown"));
    ASSERT_GIVES("echo code = 1 > code/helper.py; " + compare, 0);
    EXPECT_THAT(err(), HasSubstr("ran mine again"));
    ASSERT_GIVES("echo exit 7 > mine.sh; " + compare, 0);
    EXPECT_THAT(endings("r"), ElementsAre("mine ok unknown", "mine ok infeasible", "mine crash unknown"));
}

TEST_F(Campaign, RegressCanRequireEveryRun) {
    ASSERT_GIVES(
        "nowait compare examples/metro.csv examples/overloaded.csv --methods exact,paper --out old; mkdir "
        "new; head -1 old/runs.jsonl > new/runs.jsonl",
        0);
    EXPECT_GIVES("nowait regress old new", 0, "3 baseline runs had no new run");
    EXPECT_GIVES("nowait regress old new --require-all", 1, "examples/metro.csv: paper has no new run");
    EXPECT_GIVES("nowait regress old old --require-all", 0);
    ASSERT_GIVES("nowait regress old new --require-all --json", 1);
    EXPECT_EQ(printed("passed") + printed("compared"), "false1");
    EXPECT_THAT(printed("missing"), HasSubstr("examples/overloaded.csv: exact"));
}

TEST_F(Campaign, CrosscheckAndReproduceAnswerInJson) {
    ASSERT_GIVES("nowait crosscheck --instances 20 --methods exact --json", 0);
    EXPECT_EQ(printed("passed") + printed("instances") + printed("counterexample"), "true20null");
    ASSERT_GIVES("nowait crosscheck --instances 20 --methods mine --out c --json" + solver("mine", "exit 4"),
                 1);
    EXPECT_EQ(printed("counterexample.instance"), "\"c/minimal-seed1.csv\"");
    ASSERT_GIVES("nowait reproduce --shard 1/1000 --json", 0);
    EXPECT_THAT(printed("claims"), HasSubstr(R"("result":"not testable")"));
}

TEST_F(Campaign, RecordsEachMethodsValueUnderAnObjective) {
    write("i.csv", "stream,src,dst,period,weight\na,1,2,2,5\nb,1,2,2,3\nc,1,2,2,1\n");
    const std::string compare =
        "nowait compare i.csv --objective streams --time-limit 60 --methods auto,first-fit --out r";
    ASSERT_GIVES(
        compare +
            solver("some",
                   "grep -q '\"streams\"' $3 && printf 'stream,frame,time\\nb,0,0\\nc,0,1\\n' > $2; exit 3",
                   "{rules}") +
            solver("clash", "printf 'stream,frame,time\\nb,0,0\\nc,0,0\\n' > $2; exit 1"),
        1, "clash gave an invalid schedule");
    const std::vector<Record> runs = records("r");
    EXPECT_EQ(runs.at(0).value, 8);
    EXPECT_EQ(runs.at(0).bound, 8);
    EXPECT_EQ(runs.at(1).value, 8);
    EXPECT_EQ(runs.at(1).bound, std::nullopt);
    EXPECT_EQ(runs.at(2).value, 4);
    EXPECT_EQ(runs.at(3).value, std::nullopt);
    EXPECT_THAT(out(), testing::ContainsRegex("streams +some +1 +1 +0 +0 +50.0%"));

    ASSERT_GIVES("nowait compare examples/metro.csv --objective flowspan --methods exact --out f" +
                     solver("mine", "nowait solve $1 -o $2"),
                 0);
    for (const Record& run : records("f")) {
        EXPECT_EQ(run.value, run.flowspan.value()) << run.method;
    }
    ASSERT_GIVES(
        "nowait compare i.csv --objective streams --methods proves --out b" +
            solver("proves", "nowait solve $1 --objective streams -o $2 --json > $3", "{answer}") +
            solver("claims",
                   R"(echo '{"verdict": "unknown", "objective": {"name": "streams", "bound": 8}}' > $3)",
                   "{answer}"),
        0, "optimal 8");
    EXPECT_EQ(records("b").at(1).bound, std::nullopt);
    EXPECT_GIVES("nowait compare i.csv --objective flowspam", 2, "did you mean 'flowspan'");
}

TEST_F(Campaign, AMethodLeavesAClimbAtItsFirstFailure) {
    write("suite.csv",
          "source,streams,switches,periods,load,seeds,methods,climb\ntight,24,6,2 4 8,150% 50% 125% 100%,1 "
          "2,exact,load\n");
    const std::string compare = "nowait compare --suite suite.csv --jobs 2" + solver("shy", "exit 3");
    ASSERT_GIVES(compare + " --out r", 0);
    EXPECT_THAT(out(), AllOf(HasSubstr("  100%"), HasSubstr("below 50%")));
    EXPECT_EQ(records("r").size(), 2 * (3 + 1));
    ASSERT_GIVES(compare + " --out r && " + compare + " --shard 2/2 --out half", 0);
    EXPECT_EQ(records("r").size(), 2 * (3 + 1));
    EXPECT_THAT(records("half"), AllOf(testing::SizeIs(4), testing::Each(testing::Field(&Record::seed, 2))));
}

}  // namespace
}  // namespace nowait
