#include "cli/tests/program.hpp"

namespace nowait {
namespace {

using Commands = Program;

TEST_F(Commands, GenerateSolveAndVerifyThroughPipes) {
    ASSERT_GIVES(
        "nowait generate train --streams 40 --seed 3 -o i.csv && cat i.csv | nowait solve - -o - | nowait "
        "verify "
        "i.csv -",
        0, "valid: 40 streams");
    EXPECT_GIVES("nowait generate train --streams 40 --seed 3 | cmp - i.csv", 0);
    EXPECT_GIVES(
        "nowait generate train --cars 3 --switches-per-car 2 --streams 200 | cut -d, -f2 | sort -n | tail -1",
        0, "6");
}

TEST_F(Commands, AnswerWithTheStatedExitCodes) {
    write("odd.csv", "stream,src,dst,period\na,1,2,4\nb,1,2,6\n");
    EXPECT_GIVES("nowait check examples/metro.csv", 0, "feasible");
    EXPECT_GIVES("nowait check examples/overloaded.csv", 1, "port 2>3 is overloaded");
    EXPECT_GIVES("nowait check odd.csv", 3, "not harmonic");
    EXPECT_GIVES("nowait check examples/line/streams.csv --network examples/line/topology.csv", 3,
                 "proves nothing");
    EXPECT_GIVES("nowait solve odd.csv --method exact", 2, "does not cover");
    EXPECT_GIVES("nowait solve odd.csv", 0);
    EXPECT_GIVES("nowait solve examples/needs-jitter.csv -o s.csv", 0, "not strictly periodic");
    EXPECT_GIVES("nowait verify examples/needs-jitter.csv s.csv --strict", 1, "jitter: ");
    EXPECT_GIVES("nowait solve examples/needs-jitter.csv --strict", 1, "no strictly periodic schedule");
    EXPECT_GIVES("nowait solve examples/overloaded.csv --method first-fit --partial p.csv", 3,
                 "not placed: 'doors'\nfullest ports: 2>3");
    EXPECT_GIVES("nowait verify examples/overloaded.csv p.csv", 1, "1 fault\n  missing: stream 'doors'");
}

TEST_F(Commands, PrintOneJsonObject) {
    ASSERT_GIVES("nowait solve examples/metro.csv --method exact --json -o s.csv", 0);
    EXPECT_EQ(printed("verdict") + printed("method") + printed("streams") + "," + printed("frames"),
              "\"feasible\"\"exact\"12,41");
    for (const std::string step : {"read", "solve", "verify", "write"}) {
        EXPECT_GT(std::stod(printed("seconds." + step)), 0);
    }
    ASSERT_GIVES("nowait check examples/overloaded.csv --json", 1);
    EXPECT_EQ(printed("certificate.link") + printed("certificate.excess"), "\"2>3\"1");
    write("bad.csv", "stream,frame,time\ncamera,0,0\nbrake,0,0\n");
    ASSERT_GIVES("nowait verify examples/overloaded.csv bad.csv --json", 1);
    EXPECT_EQ(printed("valid"), "false");
    EXPECT_THAT(printed("faults"),
                HasSubstr(R"("kind":"collision","stream":"camera","other":"brake","link":"1>2","time":0)"));
}

TEST_F(Commands, VerifyACertificate) {
    EXPECT_GIVES(
        "nowait solve examples/overloaded.csv --json > c.json; nowait verify examples/overloaded.csv c.json",
        0, "proves");
    EXPECT_GIVES("sed 's/3,8$/3,16/' examples/overloaded.csv | nowait verify - c.json", 1,
                 "invalid certificate");
    EXPECT_GIVES(
        "nowait solve examples/needs-jitter.csv --strict --method z3 --json | nowait verify "
        "examples/needs-jitter.csv -",
        3, "rests on Z3");
}

TEST_F(Commands, WriteAFormulaThatZ3Reads) {
    for (const std::string encoding : {"ordering", "cells"}) {
        const std::string solve =
            "nowait solve examples/needs-jitter.csv --smt2 f.smt2 --encoding " + encoding;
        EXPECT_GIVES(solve + " && echo \"[$(z3 f.smt2)]\"", 0, "[sat]");
        EXPECT_GIVES(solve + " --strict || echo \"[$(z3 f.smt2)]\"", 0, "[unsat]");
    }
}

TEST_F(Commands, WriteRoutesWhereThereIsAChoice) {
    write("t.csv", ring_of_three());
    write("s.csv", "stream,src,dst,size,period,deadline\n=f,a,b,100,1ms,\n");
    EXPECT_GIVES("nowait solve s.csv --network t.csv -o -", 0,
                 "stream,frame,time,route\n'=f,0,0,a>s1|s1>s2|s2>b\n");
    EXPECT_GIVES("sed 's/ms,/ms,1/' s.csv | nowait solve - --network t.csv", 1, "holds on any routes");
    EXPECT_GIVES("nowait convert s.csv --network t.csv -o x.csv", 2, "the network is a ring");
}

TEST_F(Commands, HelpWithSlips) {
    EXPECT_GIVES("nowait slove", 2, "did you mean 'solve'?");
    EXPECT_GIVES("nowait solve examples/metro.csv --method exakt", 2, "did you mean 'exact'?");
    EXPECT_GIVES("nowait solve examples/metro.csv --stritc", 2, "did you mean '--strict'?");
    EXPECT_GIVES("nowait generate tigth", 2, "did you mean 'tight'?");
    EXPECT_GIVES("nowait verify examples/metro.csv", 2, "needs INSTANCE SCHEDULE");
    EXPECT_GIVES("nowait check a b", 2, "unexpected argument 'b'");
    EXPECT_GIVES("nowait solve examples/metro.csv --time-limit=-1", 2, "--time-limit: ");
    EXPECT_GIVES("nowait solve examples/metro.csv --json -o -", 2, "only one of");
    EXPECT_GIVES("nowait solve examples/line/streams.csv", 2, "needs --network");
    EXPECT_GIVES("nowait generate train --cars 5 --switches-per-car 2 --switches 12", 2, "do not make");
}

TEST_F(Commands, LeaveAnOutputAloneUnlessTheySucceed) {
    write("bad.csv", "stream,src,dst,period\na,1,2,x\n");
    write("kept", "old");
    EXPECT_GIVES("nowait solve bad.csv -o kept", 2, "bad.csv:2: column 'period'");
    EXPECT_GIVES("nowait solve examples/overloaded.csv -o kept", 1);
    EXPECT_GIVES("nowait generate tight --streams 1 -o kept", 2);
    EXPECT_GIVES("ulimit -f 8; nowait generate random --streams 5000 -o kept", 2, "cannot write kept");
    for (const std::string signal : {"INT", "KILL"}) {
        EXPECT_NE(run("s=" + signal + "; mkfifo $s; timeout -s $s 0.2 nowait solve $s -o kept"), 0);
    }
    EXPECT_EQ(read("kept"), "old");
    EXPECT_GIVES("ls -A | xargs", 0, "bad.csv examples");
    EXPECT_THAT(out(), Not(HasSubstr(".nowait")));
}

TEST_F(Commands, RefuseOutputsThatCannotBeWritten) {
    const std::string before = read("examples/metro.csv");
    EXPECT_GIVES("nowait solve examples/metro.csv -o examples/../examples/metro.csv", 2, "uses this file");
    EXPECT_GIVES("ln -s examples/metro.csv link; nowait solve examples/metro.csv -o link", 2,
                 "uses this file");
    EXPECT_GIVES("nowait solve - -o link < examples/metro.csv", 2, "uses this file");
    EXPECT_EQ(read("examples/metro.csv"), before);
    EXPECT_GIVES("nowait solve examples/metro.csv -o /dev/full", 2, "No space left");
    EXPECT_GIVES("nowait check examples/metro.csv > /dev/full", 2, "cannot write standard output");
    EXPECT_GIVES("nowait solve examples/metro.csv -o no/such/folder", 2, "cannot write");
}

#ifndef NOWAIT_SANITIZED
TEST_F(Commands, RefuseWhatExceedsMemory) {
    write("huge.csv", "stream,src,dst,period\na,1,2,2\nb,1,2,268435456\n");
    EXPECT_GIVES("ulimit -v 600000; nowait solve huge.csv --method exact", 2, "out of memory");
}
#endif

TEST_F(Commands, DrawEveryFrameAndKeepNamesAsText) {
    write("i.csv", "stream,src,dst,period\n<script>&,1,3,2\nb,2,3,4\n");
    ASSERT_GIVES("nowait solve i.csv -o s.csv && nowait gantt i.csv s.csv -o g.svg", 0, "drew 0 to 4");
    EXPECT_GIVES("xmllint --xpath 'count(//*[local-name()=\"title\"])' g.svg", 0, "5");
    EXPECT_THAT(read("g.svg"), AllOf(HasSubstr("&lt;script&gt;&amp;, frame 0"), Not(HasSubstr("<script"))));
    EXPECT_GIVES("nowait gantt i.csv s.csv --from 100 --to 101 2>/dev/null | grep -c '<title>'", 0, "1");
    EXPECT_GIVES("nowait gantt i.csv s.csv --to 1e9 -o g.svg", 2, "choose a shorter one");
    write("s.csv", "stream,frame,time\n<script>&,0,0\nb,0,1\n");
    EXPECT_GIVES("nowait gantt i.csv s.csv -o g.svg", 1, "collide");
    EXPECT_THAT(read("g.svg"), HasSubstr("<circle"));
}

TEST_F(Commands, ShowProgressOnATerminalOnly) {
    const std::string solve = "nowait solve full.csv --method tabu --strict --time-limit 1.5";
    ASSERT_GIVES("nowait generate tight --streams 1100 --load 102% -o full.csv", 0);
    EXPECT_GIVES("script -qec '" + solve + "' /dev/null", 3, " s: tabu");
    EXPECT_GIVES(solve.substr(0, solve.size() - 3) + "0.7", 3);
    EXPECT_EQ(err(), "");
}

TEST_F(Commands, OpenWhatEarlierReleasesStored) {
    ASSERT_GIVES("cp -r '" NOWAIT_SOURCE
                 "/cli/tests/stored/1' . && cd 1 && nowait verify slots.csv slots-schedule.csv",
                 0);
    EXPECT_GIVES("cd 1 && nowait verify ring_task.csv ring-schedule.csv --network ring_topo.csv", 0);
    EXPECT_GIVES("cd 1 && nowait verify slots.csv certificate.json --strict", 0);
    EXPECT_GIVES(
        "cd 1 && nowait compare --suite suite.csv --out new && nowait regress . new --tolerance 1000", 0,
        "in 4 runs compared");
    for (const Record& record : records("1")) {
        EXPECT_THAT(read("1/runs.jsonl"), HasSubstr(record_line(record))) << "no field may be lost";
    }
}

}  // namespace
}  // namespace nowait
