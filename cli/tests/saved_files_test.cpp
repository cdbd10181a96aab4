// Files as spreadsheets save them: in a code page, or with a row of totals.
#include "cli/tests/program.hpp"
#include "core/text/charset.hpp"

namespace nowait {
namespace {

class SavedFiles : public Program {};

struct Decoded {
    std::string text;
    std::string warnings;
};

Decoded decoded(const std::string& bytes, const Charset& charset) {
    std::string warnings;
    std::string text = decode_text(
                           "f", bytes, [&](const std::string& one) { warnings += one; }, charset)
                           .text;
    return {text, warnings};
}

std::string warnings_of_slots(const std::string& rows) {
    std::string warnings;
    std::ignore = read_slot_instance(
        {"f", "stream,src,dst,period\n" + rows, [&](const std::string& one) { warnings += one; }});
    return warnings;
}

TEST(Charset, DecodesCodePagesAndStillRecognisesUtf8) {
    for (const auto& [name, bytes, text] :
         std::vector<std::array<std::string, 3>>{{"windows-1251", "\xf2\xee\xf0\xec\xee\xe7", "тормоз"},
                                                 {"GBK", "\xd6\xc6\xb6\xaf", "制动"},
                                                 {"gb2312", "\x81\x40", "丂"},
                                                 {"GB18030", "\xd6\xc6\x95\x32\x82\x36", "制𠀀"},
                                                 {"Big5", "\xb3\x5c\xa5\x5c", "許功"},
                                                 {"EUC-KR", "\xc1\xa6\xb5\xbf\x8c\x63", "제동똠"},
                                                 {"CP949", "\xb9\xae", "문"},
                                                 {"Shift_JIS", "\x95\x5c\\~\x87\x40", "表\\~①"},
                                                 {"ISO-2022-JP", "\x1b$BI=\x1b(B", "表"},
                                                 {"windows-1258", "\xf0i", "đi"}}) {
        SCOPED_TRACE(name);
        EXPECT_EQ(decoded(bytes, Charset(name)).text, text);
        EXPECT_EQ(decoded(bytes, Charset(name)).warnings, "");
        EXPECT_EQ(decoded("\xef\xbb\xbf" + text, Charset(name)).text, text);
        if (name != "ISO-2022-JP") {
            EXPECT_EQ(decoded(text, Charset(name)).text, text);
        }
    }
}

TEST(Charset, FollowsTheUserWhereChineseIsUtf8ByChance) {
    for (const std::string name : {"GBK", "GB18030"}) {
        const auto [text, warnings] = decoded("a\n\xd7\xb4\xcc\xac", Charset(name));
        EXPECT_EQ(text, "a\n状态");
        EXPECT_THAT(warnings, AllOf(HasSubstr("f:2:"), HasSubstr("valid UTF-8 too")));
    }
}

TEST(Charset, RefusesUnknownNamesAndBadBytes) {
    for (const std::string name : {"klingon", "", " ", "GBK//IGNORE"}) {
        EXPECT_REFUSED(Charset(name), "unknown encoding");
    }
    for (const std::string name : {"KOI8-R//", "ISO-10646/UTF8/"}) {  // As `iconv --list` prints them.
        EXPECT_EQ(decoded("a", Charset(name)).text, "a");
    }
    EXPECT_REFUSED(decoded("a\n\xd6\xc6\n\xd6,\n", Charset("GBK")),
                   "f:3: this line has a byte that is not valid GBK");
    EXPECT_REFUSED(decoded("a\r\xd6", Charset("GBK")), "f:2: this line has a byte");
    EXPECT_REFUSED(decoded("t\xfcr", Charset("utf-8")), "f:1: this line has a byte that is not valid utf-8");
    EXPECT_REFUSED(decoded("\x81\x40", Charset()), "--charset");
}

TEST(TotalRow, IsRecognisedByItsNameOrItsSums) {
    const std::string rows = "a,1,4,8\nb,2,5,16\n";
    for (const std::string name :
         {"Total", "TOTAL:", "\"Grand Total\"", "Summe", "Total (2 streams)", "ИТОГО", "合计：", "합계"}) {
        EXPECT_THAT(warnings_of_slots(rows + name + ",3,9,24\r\n,,,\n# end\n\n"),
                    AllOf(HasSubstr("f:4: the last row"), HasSubstr("the sum of the others")))
            << name;
    }
    EXPECT_THAT(warnings_of_slots("Total,3,9,24\n" + rows), HasSubstr("f:2: the first row"));
    EXPECT_THAT(warnings_of_slots(rows + "Total,1,2,32"), HasSubstr("looks like a total"));
    EXPECT_THAT(warnings_of_slots(rows + "c,1,2,8\nkokku,4,11,32"), HasSubstr("the sum of the others"));
    for (const std::string last : {"", "c,3,9,24", "checksum,1,2,32", "c,1,2,8\nd,4,11,16"}) {
        EXPECT_EQ(warnings_of_slots(rows + last), "") << last;
    }
}

TEST(TotalRow, IsNamedWhereItIsNoValidRow) {
    const std::string hint = "the row looks like a total";
    EXPECT_THAT(warnings_of_slots("a,1,4,8\nb,2,5,16\nSum,,,24\nc,1,2,8\n"),
                HasSubstr("f:4: the row 'Sum' looks like a total, and is passed over"));
    EXPECT_REFUSED(timed("f,a,b,1,1000\ng,a,b,2,1000\nh,a,b,3,1000\n,,,6,3000\n"), hint);
    EXPECT_REFUSED(read_tsnkit_topology({"t", two_switches() + "Gesamt,8,16000,0\n"}), hint);
    EXPECT_THAT(refusal([] { slots("a,1,4,8\nb,,5,16\n"); }),
                AllOf(HasSubstr("blank"), Not(HasSubstr(hint))));
}

TEST(PastedText, LosesItsFencesAndDoesNotRenameNodes) {
    EXPECT_EQ(decoded("```csv\r\na,b\r\n```\r\n", Charset()).text, "\r\na,b\r\n");
    EXPECT_EQ(decoded("```\n", Charset()).text, "```\n");
    EXPECT_REFUSED(read_tsnkit_topology({"t", "link,rate\n\"**(a, b)**\",1\n"}),
                   "t:2: column 'link': '**(a, b)**' is not a pair");
}

TEST_F(SavedFiles, TotalRowDrawsAWarning) {
    EXPECT_GIVES("nowait solve " NOWAIT_SOURCE "/cli/tests/cases/total-row.csv", 0, "3 streams");
    EXPECT_THAT(err(), HasSubstr("total-row.csv:4: the last row, 'Total', looks like the sum of the others"));
    write("t.csv", cables({"1,9", "2,9", "3,9", "6,9"}));
    write("s.csv", "stream,src,dst,size,period\na,1,2,100,8000\nb,2,1,100,8000\nSum,3,6,200,16000\n");
    EXPECT_GIVES("nowait solve s.csv --network t.csv", 0);
    EXPECT_THAT(err(), HasSubstr("s.csv:4: the last row, 'Sum', looks like the sum of the others"));
}

TEST_F(SavedFiles, CharsetHoldsForEveryFileOfACommand) {
    ASSERT_GIVES("cp " NOWAIT_SOURCE "/cli/tests/cases/cyrillic.csv c.csv && nowait solve c.csv", 0);
    EXPECT_THAT(
        err(),
        HasSubstr("c.csv:2: the file is not in UTF-8, so Windows-1252 is assumed, which gives 'òîðìîç'"));
    ASSERT_GIVES("nowait solve c.csv --charset windows-1251 -o x.csv", 0);
    EXPECT_EQ(err(), "");
    EXPECT_THAT(read("x.csv"), AllOf(HasSubstr("\nтормоз,0,"), HasSubstr("\nдвери,0,")));
    EXPECT_GIVES("nowait verify c.csv x.csv --charset windows-1251", 0, "valid");
    EXPECT_GIVES("iconv -f utf-8 -t cp1251 x.csv > y.csv && nowait verify c.csv y.csv --charset cp1251", 0);
    EXPECT_GIVES("nowait gantt c.csv y.csv --charset cp1251", 0, "тормоз");
    EXPECT_GIVES("nowait check c.csv --charset klingon", 2, "--charset: unknown encoding 'klingon'");
    // The external solver's names match only if its schedule and the instance are both read in the charset.
    ASSERT_GIVES(
        "nowait compare c.csv --charset cp1251 --methods exact,a,b --external 'a=cp x.csv {schedule}' "
        "--external 'b=cp y.csv {schedule}' --out o",
        0);
    ASSERT_EQ(records("o").size(), 3);
    for (const Record& record : records("o")) {
        EXPECT_EQ(record.valid, true) << record.method;
    }
}

TEST_F(SavedFiles, FolderDoesNotHideAFileThatNeedsACharset) {
    ASSERT_GIVES("mkdir d && cp examples/metro.csv d", 0);
    write("d/japanese.csv", "stream,src,dst,period\n\x90\xa7\x93\xae\x81\x40,1,2,4\n");
    EXPECT_GIVES("nowait compare d --methods exact --out o", 2, "japanese.csv:2: the text is not UTF-8");
    EXPECT_GIVES("nowait compare d --methods exact --out o --charset Shift_JIS", 0, "japanese.csv");
}

TEST_F(SavedFiles, CommentDoesNotMakeTextJson) {
    for (const std::string text :
         {"/* a note */\nint x;\n", "/* never closed {", "// a note\nx\n", "[draft]\n"}) {
        write("x.txt", text);
        EXPECT_GIVES("nowait check x.txt", 2, "no header was found");
        EXPECT_GIVES("nowait verify examples/metro.csv x.txt", 2, "no header was found");
        EXPECT_GIVES("nowait check x.txt --network examples/line/topology.csv", 2, "no header was found");
    }
    write("s.json", "/* a */ // b\n" + bench_streams(""));
    write("t.json", bench_topology());
    EXPECT_GIVES("nowait solve s.json --network t.json", 0, "feasible");
}

}  // namespace
}  // namespace nowait
