// Message lists and cable lists as people keep them, through the program.
#include "cli/tests/program.hpp"
#include "core/text/tests/workbooks.hpp"

namespace nowait {
namespace {

class PeoplesTables : public Program {
protected:
    void take_case(const std::string& name) {
        ASSERT_GIVES("cp " NOWAIT_SOURCE "/cli/tests/cases/" + name + "/* .", 0);
    }

    void write_sheet(const std::string& name, const std::vector<std::string>& rows) {
        write(name, SampleWorkbook{{{"Sheet1", sheet_rows(rows)}}}.bytes());
    }
};

TEST_F(PeoplesTables, AWorkbookAndItsSheetsAsCsvGiveOneSchedule) {
    take_case("workbook");
    ASSERT_GIVES("nowait solve train.xlsx --method first-fit -o a.csv", 0, "200 streams");
    EXPECT_THAT(
        err(), AllOf(HasSubstr("nowait: note: train.xlsx: sheet 'Messages', row 1: read 'Message' as stream"),
                     HasSubstr("'Speed (Mbit/s)' as rate in Mbit/s"), Not(HasSubstr("warning"))));
    for (const std::string files :
         {"messages.csv --network cables.csv", "train.xlsx --network cables.csv",
          "messages.csv --network train.xlsx", "- --network train.xlsx < train.xlsx"}) {
        ASSERT_GIVES("nowait solve --method first-fit -o b.csv " + files, 0);
        EXPECT_EQ(read("a.csv"), read("b.csv")) << files;
    }
    EXPECT_GIVES("nowait inspect train.xlsx a.csv --out o > /dev/null && tail -n +2 o/links.csv | wc -l", 0,
                 "70");
    EXPECT_GIVES("nowait gantt train.xlsx a.csv -o a.html", 0);
    EXPECT_GIVES("nowait solve messages.csv", 2, "needs --network");
}

TEST_F(PeoplesTables, ALatencyColumnIsADeadline) {
    take_case("latency-column");
    EXPECT_GIVES("nowait solve streams.csv --network topology.csv", 1, "19000 ns");
}

TEST_F(PeoplesTables, RowsDoNotVanishBehindAHash) {
    take_case("hash-rows");
    EXPECT_GIVES("nowait solve streams.csv --network topology.csv", 0, "1 stream");
    EXPECT_THAT(err(), AllOf(HasSubstr("warning: streams.csv:2: '#1 brake"),
                             HasSubstr("warning: streams.csv:3: '#N/A")));
    EXPECT_GIVES("nowait solve numbered.csv --network topology.csv -o -", 0, "\nx,0,");
}

TEST_F(PeoplesTables, BareNumbersAreExplained) {
    take_case("bare-rate");
    EXPECT_GIVES("nowait solve streams.csv --network topology.csv", 0);
    EXPECT_THAT(
        err(), AllOf(HasSubstr("topology.csv:2: column 'rate': '100' has no unit, and is read as 100 Gbit/s"),
                     HasSubstr("column 't_proc': '3' has no unit, and is read as 3 ns")));
}

TEST_F(PeoplesTables, ACableIsListedOnce) {
    take_case("cable-once");
    EXPECT_GIVES("nowait solve streams.csv --network ring.csv", 0);
    EXPECT_THAT(err(), HasSubstr("warning: ring.csv: no link has one back"));
    EXPECT_GIVES("nowait solve streams.csv --network from-to.csv -o -", 0, "x,0,0,s2>s1\n");
}

TEST_F(PeoplesTables, AnEarlierTsnkitCallsTheFrameIns) {
    take_case("old-offset-header");
    EXPECT_GIVES("nowait verify streams.csv old-OFFSET.csv --network topology.csv", 0, "valid: 2 streams");
}

TEST_F(PeoplesTables, AWorkbookStandsWhereverATableDoes) {
    write_sheet("slots.xlsx", {"Flow|From|To|Period (slots)", "f|1|3|4"});
    EXPECT_GIVES("nowait solve slots.xlsx", 0, "1 stream");
    write_sheet("s.xlsx", {"Message|Talker|Listener|Bytes|Cycle (ms)", "f|a|b|100|1"});
    write_sheet("t.xlsx", {"From|To|Speed (Mbit/s)", "a|s|100", "s|b|100"});
    write_sheet("x.xlsx", {"Message|Frame|Time (us)", "f|0|7"});
    write_sheet("i.xlsx", {"Link|Interface", "s>b|lan7"});
    write_sheet("m.xlsx", {"Stream|Address|VLAN", "f|02:00:00:00:00:0b|9"});
    write_sheet("suite.xlsx", {"source|network|methods|time_limit", "s.xlsx|t.xlsx|auto|5"});
    EXPECT_GIVES("nowait verify s.xlsx x.xlsx --network t.xlsx", 0, "valid");
    EXPECT_GIVES("nowait solve s.xlsx --network t.xlsx --keep x.xlsx -o -", 0, "f,0,7000");
    ASSERT_GIVES(
        "nowait export s.xlsx x.xlsx --network t.xlsx --format taprio --interfaces i.xlsx "
        "--addresses m.xlsx --out e",
        0);
    EXPECT_GIVES("cat e/*", 0, "lan7");
    EXPECT_THAT(out(), HasSubstr("02:00:00:00:00:0b"));
    EXPECT_GIVES("nowait compare --suite suite.xlsx --out o", 0, "s.xlsx");
    EXPECT_GIVES("nowait solve slots.xlsx -o y.xlsx", 0);
    EXPECT_THAT(err(), HasSubstr("y.xlsx: the file is written as CSV"));
}

TEST_F(PeoplesTables, AnExternalSolverGetsPlainTables) {
    ASSERT_GIVES("mkdir d && cp " NOWAIT_SOURCE "/cli/tests/cases/workbook/* d", 0);
    write("mine.sh",
          "grep -q ^stream,src,dst,size,period \"$1\" && grep -q ^link, \"$2\" || exit 9\n"
          "nowait solve \"$1\" --network \"$2\" --method first-fit -o \"$3\"\n");
    ASSERT_GIVES(
        "nowait compare d --methods mine --external 'mine=sh mine.sh {instance} {network} {schedule}' --out "
        "o",
        0);
    ASSERT_EQ(records("o").size(), 2);
    for (const Record& record : records("o")) {
        EXPECT_EQ(record.valid, true) << record.instance;
    }
}

}  // namespace
}  // namespace nowait
