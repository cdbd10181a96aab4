#include "core/text/csv.hpp"

#include "core/formats/tests/samples.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

std::string table_in(const std::string& bytes) {
    const TextFile file = decode_text("f.csv", bytes);
    CsvReader csv(file, {"stream", "period"}, {"jitter"});
    std::string text;
    while (csv.next()) {
        text.append(csv.name(0))
            .append("=")
            .append(std::to_string(csv.number(1, Quantity::time, 1, unbounded))) += ' ';
    }
    return text;
}

/// For text in Latin-1.
std::string utf16(const std::string& text, bool big_endian) {
    std::string bytes;
    for (const char c : text) {
        bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
    }
    return bytes;
}

TEST(Csv, ReadsFilesAsPeopleSaveThem) {
    const std::string latin = "stream,period\nt\xfcr,8\nb,2000000\n";
    for (const std::string& bytes : std::vector<std::string>{
             "stream,period\ntür,8\nb,2000000\n", "\xef\xbb\xbfstream,period\ntür,8\nb,2000000", latin,
             "\xff\xfe" + utf16(latin, false), "\xfe\xff" + utf16(latin, true), utf16(latin, false),
             "stream;period\r\ntür;8,0\r\nb;2,0E+06\r\n", "stream\tperiod\rtür\t8\rb\t2000000\r",
             "sep=|\nstream|period\ntür|8\nb|2000000\n",
             "Streams, \"as of today\n\nstream,period\n,\ntür,8\n\n# a comment\nb,2000000\n,,\n",
             " Period , note, STREAM \n 8.0 ,\"x, \"\"y\"\"\nz\", tür \n2E+06,,\"b\"\n",
             "stream,period\ntür,8 ns\nb,2 ms\n"}) {
        EXPECT_EQ(table_in(bytes), "tür=8 b=2000000 ") << bytes;
    }
    EXPECT_EQ(table_in("stream;period\na;2,5 ms\n"), "a=2500000 ");
}

TEST(Csv, NamesTheLineAndTheCause) {
    for (const auto& [bytes, cause] : std::vector<std::pair<std::string, std::string>>{
             {"", "f.csv:1: no header was found (the file is empty)"},
             {"stream,perod\n", "f.csv:1: the header lacks the column 'period'"},
             {"stream,period,period\n", "f.csv:1: the header has the column 'period' twice"},
             {"stream,period,jitter (us)\n", "f.csv:1: the column 'jitter (us)' is ambiguous"},
             {"stream,period,jitter_us\n", "'jitter_us' is ambiguous"},
             {"stream,period,Max Jitter\n", "'Max Jitter' is ambiguous"},
             {"stream,period\n\na,x\n", "f.csv:3: column 'period': 'x' is not a number"},
             {"stream,period\r\n\"a\r\nb\",1\r\nc,\r\n", "f.csv:4: column 'period': the cell is blank"},
             {"stream,period\na,8.5\n", "is not a whole number"},
             {"stream,period\na,0\n", "is too small"},
             {"stream,period\na,99999999999999999999\n", "exceeds the limit"},
             {"stream,period\na,\"1,500\"\n", "is ambiguous"},
             {"stream;period\na;1.500\n", "is ambiguous"},
             {"stream,period\na,5 m\n", "ambiguous or unknown unit 'm'"},
             {"stream,period\na,1,2\n", "f.csv:2: the row has 3 cells"},
             {"stream,period\n\"a,1\n", "f.csv:2: a quote is never closed"},
             {"PK\3\4", "workbook"},
             {"stream,period\ntür,1\nt\xfcr,2\n", "f.csv:3: the file is in UTF-8, but"},
             {std::string("stream,period\na\0", 16), "f.csv:2: this is not a text file"},
             {"stream,period\n" + std::string(limits::cell_bytes + 1, 'a'),
              "f.csv:2: a cell exceeds the limit"}}) {
        const std::string& text = bytes;
        EXPECT_REFUSED(table_in(text), cause);
    }
}

TEST(Csv, KeepsFormulasAsTextAndGivesThemBack) {
    EXPECT_EQ(csv_cell("=1+1"), "'=1+1");
    EXPECT_EQ(csv_cell("@a,b"), "\"'@a,b\"");
    for (const std::string name : {"=1+1", "+a", "-b", "@c", "'=d", "'e", "#f", "g\"h", "i;j", "k\nl"}) {
        EXPECT_EQ(table_in("stream,period\n" + csv_cell(name) + ",1\n"), name + "=1 ");
    }
}

TEST(Quantity, IsExact) {
    EXPECT_EQ(parse_quantity("0.1", Quantity::rate, 1, unbounded), 100'000'000);
    EXPECT_EQ(parse_quantity("250µs", Quantity::time, 1, unbounded), 250'000);
    EXPECT_EQ(parse_quantity("9007199254740993.0", Quantity::count, 1, unbounded), 9'007'199'254'740'993);
    EXPECT_EQ(parse_quantity("95%", Quantity::share, 1, unbounded),
              parse_quantity("0.95", Quantity::share, 1, unbounded));
    for (const std::string text :
         {"1,000,000", "1.000.000", "1 000 000 ns", "1'000'000", "1,000.0 us", "1.000,0 us"}) {
        EXPECT_EQ(parse_quantity(text, Quantity::time, 1, unbounded), 1'000'000) << text;
    }
    EXPECT_REFUSED(parse_quantity("1,000,00", Quantity::time, 1, unbounded), "ambiguous");
    EXPECT_REFUSED(parse_quantity("1 00", Quantity::time, 1, unbounded), "not a number");
    EXPECT_EQ(parse_quantity("0.4 kHz", Quantity::period, 1, unbounded), 2'500'000);
    EXPECT_REFUSED(parse_quantity("0 Hz", Quantity::period, 1, unbounded), "not a whole number");
    EXPECT_REFUSED(parse_quantity("100 MB/s", Quantity::rate, 1, unbounded), "ambiguous or unknown unit");
    EXPECT_REFUSED(parse_quantity("1 kB", Quantity::size, 1, unbounded), "ambiguous or unknown unit");
    EXPECT_REFUSED(parse_quantity("1e999999999999", Quantity::count, 1, unbounded), "exceeds the limit");
}

}  // namespace
}  // namespace nowait
