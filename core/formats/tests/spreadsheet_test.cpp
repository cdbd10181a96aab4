#include "core/formats/instance_file.hpp"
#include "core/formats/tests/samples.hpp"
#include "core/formats/tsnkit_writer.hpp"
#include "core/text/tests/workbooks.hpp"
#include "core/text/workbook.hpp"

namespace nowait {
namespace {

using Rows = std::vector<std::string>;

class Spreadsheet : public testing::Test {
protected:
    TextFile file(const std::string& name, const std::string& bytes) {
        return decode_text(name, bytes, [this](const std::string& message) { said += message + '\n'; });
    }

    /// The rows that we would write, without their header.
    static std::string rows_of(const Instance& instance) {
        const std::string text = tsnkit_streams_text(instance.problem().timed(), Naming::names);
        return text.substr(text.find('\n') + 1);
    }

    std::string streams(const std::string& text, const std::string& topology = two_switches()) {
        said.clear();
        return rows_of(parse_instance(file("s.csv", text), file("t.csv", topology), {}));
    }

    /// Each link with its Mbit/s, processing and propagation.
    std::string links(const std::string& text) {
        said.clear();
        const Network network = read_tsnkit_topology(file("t.csv", text));
        std::string listed;
        for (LinkId id = 0; id < network.links().size(); ++id) {
            const Link& link = network.links()[id];
            listed += fmt::format("{} {} {} {};", network.link_name(id), link.bits_per_second / 1'000'000,
                                  link.processing, link.propagation);
        }
        return listed;
    }

    /// With a sheet of cables behind the others.
    std::string book(SampleWorkbook workbook) {
        said.clear();
        workbook.sheets.push_back(
            {"Cables", sheet_rows({"From|To|Speed (Gbit/s)", "a|s|1", "s|b|1", "s|c|1"})});
        return rows_of(parse_instance(file("w.xlsx", workbook.bytes()), std::nullopt, {}));
    }

    std::string sheet(const Rows& rows, const std::string& behind = "") {
        return book({{{"List", sheet_rows(rows) + behind}}});
    }

    const std::string header = "Message|Talker|Listener|Size|Period (ms)|Deadline (us)";
    const std::string usual = "f,a,[b],100,2000000,500000,0\n";
    std::string said;
};

TEST_F(Spreadsheet, HeadersUseTheFieldsWordsAndUnits) {
    for (const std::string text : {
             "Message,Talker,Destination,Frame size,Cycle time [us],Max latency (ms)\nf,a,b,100,2000,0.5",
             "flow_id,src_node,dst_node,size_bytes,period_ms,deadline_us\nf,a,b,100,2,500",
             "streamName,sourceECU,receivers,maxFrameSize,cycleTimeMs,maxLatencyUs\nf,a,b,100,2,500",
             "NAME,SENDER,LISTENER(S),LENGTH (BITS),PERIODMS,MAX. E2E DELAY IN MICROSECONDS\nf,a,b,800,2,500",
             "No.,Signal name,From,To,Bytes,Interval / s,End-to-end latency [\u00b5s]\n1,f,a,b,100,0.002,500",
             "Telegram,Publisher,Sinks (all),Payload,Freq. (Hz),Latency bound ns\nf,a,b,78,500,5e5",
             "Nachricht;Sender;Empfänger;Nutzdaten [Byte];Zykluszeit (ms);max. Latenz (ms)\nf;a;b;78;2;0,5",
             "Msg ID,Name,Src,Src port,Sink,Data length,\"Period\n(ms)\",deadline\n7,f,a,3,b,78,2,500us",
             "Stream,Source,Target,Size,Period,Deadline\n,,,[bytes],(ms),\u03bcs\nf,a,b,100,2,500",
             "stream,src,dst,size,period,deadline\nUnit,-,-,B,ms,ms\nf,a,b,100,2,500 us",
             "stream,src,dst,size,period,Unit,deadline,Deadline unit\nf,a,b,100,2,ms,500,us",
             "# stream,src,dst,size,period,deadline\nf,a,b,100,\"2,000,000\",500 000",
             "stream,src,dst,size,payload,period,deadline,jitter\nf,a,b,,78,2ms,0.5ms,-",
             "Message,Talker,Listener,Bytes,Cycle\nstream,src,dst,size,period,deadline\nf,a,b,100,2ms,500us",
         }) {
        EXPECT_EQ(streams(text), usual) << text;
    }
    streams("Message,Talker,dst,Payload,Period (ms),jitter\nf,a,b,78,2,1");
    EXPECT_EQ(said,
              "note: s.csv:1: read 'Message' as stream, 'Talker' as src, 'Period (ms)' as period in ms, "
              "'jitter' as jitter (bare numbers in ns)\nnote: s.csv:1: a frame's size is its payload and 22 "
              "B; --ethernet adds preamble, gap and padding\n");
}

TEST_F(Spreadsheet, RequirementsHaveOtherNamesToo) {
    const Instance instance =
        parse_instance(file("s.csv",
                            "Flow,From,To,Max payload,Min payload,Cycle (ms),PCP,Frames per cycle,Earliest "
                            "offset (us),Path,FRER\n"
                            "f,a,b,100,0,1,5,3,7,a>s1>s2>b,no\ng,a,b,100,,1,,,,-,Yes\n"),
                       file("t.csv", ring_of_three()), {});
    const TimedProblem& problem = instance.problem().timed();
    EXPECT_EQ(problem.streams[0].bytes, 122);
    EXPECT_EQ(problem.streams[0].min_bytes, 22);
    EXPECT_EQ(problem.streams[0].priority, 5);
    EXPECT_EQ(problem.streams[0].burst, 3);
    EXPECT_EQ(instance.window(0).begin, 7000);
    EXPECT_EQ(problem.path_of(0).given_route.size(), 3);
    EXPECT_EQ(problem.streams[0].copies, 1);
    EXPECT_EQ(problem.streams[1].copies, 2);
}

TEST_F(Spreadsheet, AColumnsOwnNameWinsAndItsTableKeepsItsFurtherColumns) {
    EXPECT_EQ(streams("Name,id,src,Talker,dst,size,payload,period,Max latency,deadline\n"
                      "x,f,a,c,b,100,900,2ms,1,500us"),
              usual);
    EXPECT_THAT(said, AllOf(HasSubstr("'Max latency' is passed over, since 'deadline' is read as deadline"),
                            HasSubstr("column 'payload': it is passed over where a row has a size")));
    EXPECT_EQ(
        streams("stream,src,dst,size,unit,period,Latency,delay,frames,periods\nf,a,b,100,,2ms,low,4,2,1"),
        "f,a,[b],100,2000000,,0\n");
    EXPECT_THAT(said, HasSubstr("'Latency' is passed over; a bound on the latency is called 'deadline'"));
    EXPECT_EQ(links("from,to,link,rate,speed\nx,y,\"(a, b)\",1,5"), "a>b 1000 0 0;");
}

TEST_F(Spreadsheet, WhatCouldBeMisreadIsRefused) {
    for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
             {"Message,Talker,Listener,Size,Colour\n",
              "s.csv:1: the header lacks the column 'period'; it has 'Message', 'Talker', 'Listener', "
              "'Size', 'Colour'"},
             {"Title\nx;y;z\n", "s.csv:2: no header was found; this row has 'x', 'y', 'z'"},
             {"Message,Talker,Listener,UDP payload,Period\n", "lacks the column 'size'"},
             {"Message,Talker,Listener,Size (kB),Period\n", "lacks the column 'size'"},
             {"Message,Talker,Listener,Size (kB),Period\n",
              "the unit of 'Size (kB)' is ambiguous or unknown"},
             {"Message,Talker,Listener,Size,Period (min)\n", "lacks the column 'period'"},
             {"Message,Talker,Listener,Size,Period (x10 ms)\n", "lacks the column 'period'"},
             {"Message,Talker,Listener,Size,Periods\n", "lacks the column 'period'"},
             {"Message,Talker,Listener,Size,Period,Max latency (cycles)\n",
              "'Max latency (cycles)' is ambiguous"},
             {"Message,Talker,Listener,Size,Period,Burst (bytes)\n", "'Burst (bytes)' is ambiguous"},
             {"Message,Talker,Listener,Size,Period,Jitter (%)\n", "'Jitter (%)' is ambiguous"},
             {"Message,Talker,Listener,Listener 2,Size,Period\n",
              "'Listener' and 'Listener 2' could both be 'dst'"},
             {"Message,Talker,Listener,Size,Period (ms),Period (us)\n", "could both be 'period'"},
             {"Message,Talker,Listener,Size,Update rate\nf,a,b,100,10",
              "s.csv:2: column 'Update rate': '10' needs a unit"},
             {"Message,Talker,Listener,Size,Rate (Hz)\nf,a,b,100,60", "'60' is not a whole number of ns"},
             {"Message,Talker,Listener,Size,Period (ms)\n,,,B,us\n",
              "the header says ms, and the row of units us"},
             {"Message,Talker,Listener,Size,Period\n,,,kB,us\n", "unknown unit 'kB'"},
             {"Message,Talker,Listener,Size,Period,Latency\nf,a,b,1,1ms,tbd\ng,a,b,1,1ms,1ms",
              "'tbd' is not a number"},
             {"Message,Talker,Listener,Size,Period\nf,a,b x,100,1ms", "column 'Listener': unknown node 'x'"},
             {"Message,Talker,Listener,Size,Period\nf,S 1,b,100,1ms",
              "unknown node 'S 1'; did you mean 's1'?"}}) {
        const std::string& table = text;
        EXPECT_REFUSED(streams(table), cause);
    }
    EXPECT_REFUSED(links("From,Towards,Speed\n"), "lacks the column 'to'; it has 'From', 'Towards', 'Speed'");
    EXPECT_REFUSED(streams("stream,src,dst,size,period\nf\n"), "s.csv:2: column 'src': the cell is blank");
    EXPECT_REFUSED(links("From,To,Speed (MB/s)\n"), "lacks the column 'rate'");
    EXPECT_REFUSED(
        parse_instance(file("s.csv", "Message,From,To,Bytes,Cycle\nf,1,2,100,8"), std::nullopt, {}),
        "needs --network");
}

TEST_F(Spreadsheet, ListenersNeedNoBrackets) {
    const std::string topology = cables({"a,s", "s,b", "s,Door 1", "s,1", "s,234", "s,1234", "s,0"});
    const auto listeners = [&](const std::string& cell) {
        return streams("stream;src;dst;size;period\nf;a;\"" + cell + "\";100;1000", topology);
    };
    for (const std::string mark : {",", "; ", "\n", "\r\n", ",\n", " | ", "/", "+", " & ", " and "}) {
        EXPECT_EQ(listeners("b" + mark + "Door 1"), "f,a,\"[b, Door 1]\",100,1000,,0\n") << mark;
    }
    EXPECT_THAT(listeners("1 234"), HasSubstr("[1, 234]"));
    EXPECT_THAT(listeners("1,0"), HasSubstr("[1]"));
    EXPECT_THAT(said, HasSubstr("'1,0' is read as the one node '1'"));
}

TEST_F(Spreadsheet, ACableCarriesBothDirections) {
    for (const std::string text : {
             "from,to,rate,t_proc,t_prop\n,,-,-,-\na,b,0.1,2000,50\nTotal,,0.1",
             "Link,Node A,Port A,Node B,Port B,Link speed [Mbps],Switch delay (us),Cable "
             "delay\nL1,a,1,b,2,100,2,50",
             "Cable,From device,To device,Bandwidth,Processing time,Propagation delay\nW1,a,b,100BASE-T1,2 "
             "us,50",
             "Source,Target,Bit rate,t_proc_ns,Delay\n,,kbit/s,,ns\na,b,100000,2000,50",
             "End 1,End 2,Speed,Bridge latency,t_prop\na,b,100M,2us,50",
             "Device,Port,Connected to,Speed,t_proc,t_prop\na,1,b,100 Mbps,2us,50",
             "link,rate,t_proc,t_prop\na>b,0.1,2000,50\nb -> a,0.1,2000,50",
             "Connection,Mbit/s,t_proc,t_prop\na <-> b,100,2000,50",
         }) {
        EXPECT_EQ(links(text), "a>b 100 2000 50;b>a 100 2000 50;") << text;
    }
    EXPECT_EQ(links("from,to,rate\na,b,1\nb,a,0.1"), "a>b 1000 0 0;b>a 100 0 0;");
    EXPECT_EQ(said, "");
    EXPECT_EQ(links("from,to,rate\na,b,1\na,b,2"),
              "a>b 1000 0 0;b>a 1000 0 0;a>b#2 2000 0 0;b>a#2 2000 0 0;");
    links("from,to,rate,t_proc\na,s,1,2us\ns,b,1,");
    EXPECT_THAT(
        said,
        HasSubstr("t.csv:3: a cable's t_proc holds at both ends, so 's' takes no time for frames from 'b'"));

    const Network network =
        read_tsnkit_topology({"t", "from,to,rate,forwards,device\ns,a,1,no,felix\ns,b,1,no,\n"});
    EXPECT_TRUE(network.is_switch(0));
    EXPECT_EQ(network.device(0), "felix");
    EXPECT_EQ(network.device(1), "");
}

TEST_F(Spreadsheet, OnlyNumbersWithoutAnyUnitAreDoubted) {
    links("from,to,rate,t_proc,t_prop\na,b,1000,3,1");
    EXPECT_THAT(
        said, AllOf(HasSubstr("read as 1000 Gbit/s"), HasSubstr("read as 3 ns"), HasSubstr("read as 1 ns")));
    links("from,to,rate (Gbit/s),t_proc,t_prop\na,b,100,3 ns,25");
    EXPECT_THAT(said, Not(HasSubstr("has no unit")));
    streams("Message,Talker,Listener,Size,Period (ms),Max latency\nf,a,b,100,2,5");
    EXPECT_THAT(said, HasSubstr("s.csv:2: column 'Max latency': '5' has no unit, and is read as 5 ns"));
}

TEST_F(Spreadsheet, CommentsAndTotalsAnywhereAreNamed) {
    const std::string top = "stream,src,dst,size,period\nf,a,b,100,1ms\ng,a,b,200,1ms\n";
    const std::string bottom = "\nh,a,b,50,4ms\ni,a,b,50,4ms\n";
    for (const auto& [row, warning] : std::vector<std::pair<std::string, std::string>>{
             {"# x,a,b,100,1ms", "s.csv:4: '# x,a,b,100,1ms' is passed over as a comment"},
             {"Total,,,300,", "s.csv:4: the row 'Total' looks like a total, and is passed over"},
             {"Car 1 Total,,,300,2ms",
              "s.csv:4: the row 'Car 1 Total' looks like a total, and is passed over"},
             {"SUM,a,b,7,1ms", "s.csv:4: the row, 'SUM', looks like a total"},
             {"Subtotal car 1,a,b,300,1ms", "looks like the total of the rows above it"},
             {"kokku,a,b,400,10ms", "the sum of the others"}}) {
        streams(fmt::format("{}{}{}", top, row, bottom));
        EXPECT_THAT(said, HasSubstr(warning));
    }
    for (const std::string row :
         {"# stream,src,dst,size,period", "# one, \"two, three", "Total pressure,a,b,64,3ms"}) {
        streams(fmt::format("{}{}{}", top, row, bottom));
        EXPECT_EQ(said, "") << row;
    }
    EXPECT_EQ(streams("Name,From,To,Size,Period (ms),Deadline (us)\nBrakes,,,,,\nf,a,b,100,2,500"), usual);
    EXPECT_THAT(said, HasSubstr("s.csv:2: the row has nothing but 'Brakes', and is passed over"));
    links("from,to,rate\na,b,1\nb,c,1\nTotal,2 cables,2");
    EXPECT_THAT(said, HasSubstr("t.csv:4: the last row, 'Total', looks like the sum of the others"));
}

TEST_F(Spreadsheet, ASheetIsReadAsItIsShown) {
    EXPECT_EQ(sheet({"Train 7", "", "|Message||Talker|Listener|Size|Period (ms)|Deadline (us)", "",
                     "|f||a|b|<c><f>D1*2</f><v>100</v></c>|2.0000000000000004|<c><v>5E2</v></c>|||remark",
                     "||<c><f>A1</f></c>", "|Total||||<c><f>SUM(F1:F5)</f><v/></c>", "|As agreed in May"}),
              usual);
    EXPECT_THAT(said, AllOf(HasSubstr("sheet 'List', row 5: the column of K5 has no name"),
                            HasSubstr("row 7: the row 'Total' looks like a total"),
                            HasSubstr("row 8: the row has nothing but 'As agreed in May'")));
    EXPECT_EQ(
        book({.sheets = {{"List",
                          sheet_rows(
                              {"stream|src|dst|size|period|deadline|jitter",
                               "<c t='s'><v>0</v></c>|<c t='str'><f>A1</f><v>a</v></c>|<c t='s'><v>1</v></c>|"
                               "100|<c s='1'><v>2</v></c>|0,5 ms|<c t='str'><f>A1</f><v></v></c>"})}},
              .strings = "<si><r><t>f</t></r><r><t>_x005F_g</t></r><rPh><t>sound</t></rPh></si>"
                         "<si><t>b_x000D_\nc</t></si>",
              .styles = "<numFmts><numFmt numFmtId='164' formatCode='#,##0.0\\ \"ms\";[Red]0'/></numFmts>"
                        "<cellStyleXfs><xf numFmtId='14'/></cellStyleXfs><cellXfs><xf/><xf "
                        "numFmtId='164'/></cellXfs>"}),
        "f_g,a,\"[b, c]\",100,2000000,500000,0\n");
}

TEST_F(Spreadsheet, ARowThatIsStruckOutStillCounts) {
    EXPECT_EQ(
        book({.sheets = {{"List",
                          sheet_rows({header, "f|a|b|<c s='1'><v>100</v></c>|<c s='1'><v>2</v></c>|500"})}},
              .styles = "<fonts><font><strike val='0'/></font><font><strike/></font></fonts>"
                        "<cellXfs><xf fontId='0'/><xf fontId='1'/></cellXfs>"}),
        usual);
    EXPECT_THAT(said, HasSubstr("the sheet has 1 row hidden or struck out"));
}

TEST_F(Spreadsheet, AMergedCellHoldsForAllItsRows) {
    EXPECT_EQ(sheet({"Message|Talker|Listener|Size|Period|Deadline", "|||B|ms|us", "f|a|b|100|2|500",
                     "g||c|100|2", ""},
                    "<mergeCells><mergeCell ref='A1:A2'/><mergeCell ref='B3:B4'/><mergeCell "
                    "ref='F3:F5'/></mergeCells>"),
              usual + "g,a,[c],100,2000000,500000,0\n");
}

TEST_F(Spreadsheet, ErrorsNameTheSheetAndTheCell) {
    for (const auto& [cell, cause] : std::vector<std::pair<std::string, std::string>>{
             {"soon", "'soon' is not a number"},
             {"<c><f>E2</f><v/></c>", "the formula has no stored value"},
             {"<c t='str'><f>E2</f></c>", "the formula has no stored value"},
             {"<c t='e'><f>1/0</f><v>#DIV/0!</v></c>", "the cell holds the error '#DIV/0!'"},
             {"<c t='d'><v>2026-01-02</v></c>", "the cell is a date"}}) {
        const std::string row = "g|a|b|100|2|" + cell;
        EXPECT_REFUSED(sheet({header, "f|a|b|100|2|500|two\nlines", "", row}),
                       "w.xlsx: sheet 'List', cell F4: column 'Deadline (us)': " + cause);
    }
    EXPECT_REFUSED(sheet({header, "f|a|b|100|2", "f|a|b|100|2"}),
                   "cell A3: column 'Message': duplicate name");
    EXPECT_REFUSED(sheet({header + "|<c><f>A9</f></c>"}), "cell G1: the formula has no stored value");
    EXPECT_REFUSED(sheet({header, "f|a|b|100|2", "||c"}), "cell A3");
    EXPECT_REFUSED(sheet({"Message|Talker|Listener|Size"}),
                   "sheet 'List', row 1: the header lacks the column 'period'");
    EXPECT_REFUSED(book({.sheets = {{"List", sheet_rows({header, "f|a|b|100|<c s='0'><v>2</v></c>"})}},
                         .styles = "<cellXfs><xf numFmtId='47'/></cellXfs>"}),
                   "the cell is a date");
    EXPECT_REFUSED(book({.sheets = {{"List", sheet_rows({header, "f|a|b|100|2|<c s='1'><v>0.5</v></c>"})}},
                         .styles = "<cellXfs><xf/><xf numFmtId='9'/></cellXfs>"}),
                   "'50%' has the ambiguous or unknown unit");
    // XlsxWriter stores 0 in place of a value.
    EXPECT_REFUSED(book({.sheets = {{"List", sheet_rows({header, "f|a|b|100|2|<c><f>E2</f><v>0</v></c>"})}},
                         .settings = "<calcPr fullCalcOnLoad='1'/>"}),
                   "the formula has no stored value");
}

TEST_F(Spreadsheet, EachTableIsOnOneSheet) {
    const std::string list = sheet_rows({header + "|Bandwidth (Mbit/s)", "f|a|b|100|2|500|0.4"});
    const std::string like_cables =
        sheet_rows({"Name|From|To|Size|Period (ms)|Deadline (us)|Mbit/s", "f|a|b|100|2|500|1"});
    EXPECT_REFUSED(book({{{"Car 1", list}, {"Car 2", list}}}),
                   "w.xlsx: the sheets 'Car 1', 'Car 2' each have the columns");
    EXPECT_REFUSED(book({{{"List", list}, {"Old", sheet_rows({"link|rate"})}}}),
                   "the sheets 'Old', 'Cables' each have");
    EXPECT_EQ(book({{{"Cover", sheet_rows({"Train 7"})},
                     {"Old", list, "hidden"},
                     {"New", like_cables},
                     {"Empty", ""}}}),
              usual);
    EXPECT_THAT(said, HasSubstr("w.xlsx: the sheets 'Cover', 'Old' (hidden) are passed over\n"));
    const TextFile alone = file("w.xlsx", SampleWorkbook{{{"List", list}}}.bytes());
    EXPECT_REFUSED(parse_instance(alone, std::nullopt, {}), "need --network");
    EXPECT_EQ(rows_of(parse_instance(alone, file("t.csv", two_switches()), {})), usual);
}

TEST_F(Spreadsheet, DamagedAndHugeWorkbooksAreRefused) {
    const SampleWorkbook sound{{{"List", sheet_rows({header})}}};
    const auto with_sheet = [&](const std::string& xml, std::uint32_t stated_size = 0) {
        std::vector<ZipPart> parts = sound.parts();
        parts.back() = {parts.back().name, xml, stated_size};
        return file("w.xlsx", zip_of(parts));
    };
    EXPECT_REFUSED(with_sheet("<a/>", workbook_bytes + 1),
                   "w.xlsx: unpacked, the workbook exceeds the limit of 256 MiB");
    EXPECT_REFUSED(with_sheet("<a/>   ", 4), "cannot be unpacked");
    EXPECT_REFUSED(with_sheet("<a>"), "sheet 'List': its XML is damaged");
    EXPECT_REFUSED(with_sheet("<!DOCTYPE a [<!ENTITY b 'c'>]><a/>"), "document type");
    EXPECT_REFUSED(with_sheet("<c r='A1' t='s'><v>9</v></c>"), "cell A1 refers to a string");
    EXPECT_REFUSED(with_sheet("<c r='A9999999'/>"), "outside the limits");
    EXPECT_REFUSED(file("w.xlsx", sound.bytes().substr(0, 300)), "damaged or cut short");
    EXPECT_REFUSED(file("w.ods", zip_of({{"content.xml", "<a/>"}})), "no .xlsx workbook");
    EXPECT_REFUSED(file("w.xls", "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"), "save it as .xlsx");

    // One long string in many cells is small in the archive.
    const SampleWorkbook repeating{.sheets = {{"List", sheet_rows(Rows(300, "<c t='s'><v>0</v></c>"))}},
                                   .strings = "<si><t>" + std::string(1 << 20, 'x') + "</t></si>"};
    EXPECT_REFUSED(file("w.xlsx", repeating.bytes()), "as text, the workbook exceeds the limit of 256 MiB");
}

}  // namespace
}  // namespace nowait
