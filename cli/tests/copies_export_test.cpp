// What exports make of redundant streams and of frames of several sizes.
#include <fmt/core.h>

#include "cli/tests/program.hpp"

namespace nowait {
namespace {

class ExportOfCopies : public Program {
protected:
    /// Copy 1 of f takes the long way, and its frame 0 leaves in the next cycle.
    void SetUp() override {
        write("t.csv", ring_of_three());
        write("s.csv", "stream,src,dst,size,period,redundancy\nf,a,b,125,1ms,2\ng,a,b,125,1ms,\n");
        write("x.csv",
              "stream,frame,time,route,copy\nf,0,900000,a>s1|s1>s2|s2>b,0\nf,0,1100000,a>s1|s1>s3|s3>s2|s2>b,"
              "1\n"
              "g,0,500000,a>s1|s1>s2|s2>b,0\n");
    }

    static std::string exporting(const std::string& options = "taprio") {
        return "rm -rf g; nowait export s.csv x.csv --network t.csv --out g --class 5 --format " + options;
    }

    /// The stream, address and VLAN of each copy under the rows of an address table.
    std::string addressing(const std::string& rows) {
        write("a.csv", "stream,address,vlan,copy\n" + rows);
        return exporting("yang-xml --addresses a.csv") + " && cut -d, -f3,12,13 g/injections.csv | xargs";
    }
};

TEST_F(ExportOfCopies, GivesEachCopyAVlanAndAFrameOneNumber) {
    ASSERT_GIVES(exporting() + " && cut -d, -f3,5,12,13,15- g/injections.csv", 0,
                 "stream,time,address,vlan,copy,sequence,sequence_step\nf,900000,03:4e:57:00:00:01,2,0,0,1\n"
                 "f,100000,03:4e:57:00:00:01,3,1,65535,1\ng,500000,03:4e:57:00:00:02,2,0,,\n");
    EXPECT_GIVES("cut -d, -f1-3,5,8 g/forwarding.csv | xargs", 0,
                 "node,interface,stream,vlan,copy s1,swp1,f,2,0 s2,swp2,f,2,0 s1,swp2,f,3,1 s3,swp0,f,3,1 "
                 "s2,swp2,f,3,1 ");
    EXPECT_THAT(read("g/transmissions.csv"),
                AllOf(HasSubstr(",cycle,copy\n"), HasSubstr("\ns3,swp0,f,0,0,106000,")));
    EXPECT_THAT(read("g/s1.forwarding"),
                AllOf(HasSubstr("port swp1 grp 03:4e:57:00:00:01 permanent vid 2\n"),
                      HasSubstr("port swp2 grp 03:4e:57:00:00:01 permanent vid 3\n")));
    EXPECT_THAT(read("g/b.forwarding"), AllOf(HasSubstr("03:4e:57:00:00:01 dev nowait0.2\n"),
                                              HasSubstr("03:4e:57:00:00:01 dev nowait0.3\n")));
}

TEST_F(ExportOfCopies, NumbersTheFramesOfBurstsAndLongerCycles) {
    write("s.csv", "stream,src,dst,size,period,redundancy,burst,jitter\nf,a,b,125,1ms,2,2,100us\n");
    write("x.csv",
          "stream,frame,time,route,copy\nf,0,999500,a>s1|s1>s2|s2>b,0\nf,0,100000,a>s1|s1>s3|s3>s2|s2>b,1\n"
          "f,1,1150000,,1\n");
    EXPECT_GIVES(exporting() + " && cut -d, -f5,15- g/injections.csv | xargs", 0,
                 " 999500,0,0,2 500,0,65535,2 100000,1,0,4 101000,1,1,4 1150000,1,2,4 1151000,1,3,4\n");
}

TEST_F(ExportOfCopies, TakesAddressesForAStreamOrOneCopy) {
    EXPECT_GIVES(addressing("f,02:00:00:00:00:0b,10,\n"), 0,
                 " f,02:00:00:00:00:0b,10 f,02:00:00:00:00:0b,11 g,03:");
    EXPECT_GIVES(addressing("f,,30,1\nf,02:00:00:00:00:0b,10,\n"), 0, ":0b,10 f,02:00:00:00:00:0b,30 g,");
    EXPECT_GIVES(addressing("f,02:00:00:00:00:0b,,0\n"), 0, ":0b,2 f,03:4e:57:00:00:01,3 g,");
    EXPECT_GIVES(addressing("g,03:4e:57:00:00:01,,\n"), 0, " f,03:4e:57:00:00:03,2 f,03:4e:57:00:00:03,3 g,");
    for (const auto& [rows, cause] :
         {std::pair("f,,2,1\n", "a.csv:2: copies 0 and 1 of stream 'f' are both in VLAN 2"),
          {"f,,4094,\n", "a.csv:2: copy 1 of stream 'f' would be in VLAN 4095"},
          {"g,,9,1\n", "a.csv:2: "},
          {"f,,9,1\nf,,8,1\n", "line 2 has stream 'f' already"},
          {"f,02:00:00:00:00:0b,,\ng,02:00:00:00:00:0b,,\n", "a.csv:3: streams 'f' and 'g' share"},
          {"f (copy 1),,9,\n", "in the column copy"},
          {"f,02:00:00:00:00:0b,,\ng,02:00:00:00:00:0b,3,\n", "part ways at switch 's1'"}}) {
        EXPECT_GIVES(addressing(rows), 2, cause);
        EXPECT_FALSE(exists("g"));
    }
}

TEST_F(ExportOfCopies, TellsWhenTheSmallestFrameStartsAndTheLargestEnds) {
    EXPECT_GIVES(exporting("tsnkit"), 2, "stream 'f' has a redundancy of 2");
    write("t.csv", two_switches());
    write("s.csv", "stream,src,dst,size,period,min_size\nf,a,b,1000,1ms,125\n");
    write("x.csv", "stream,frame,time\nf,0,0\n");
    EXPECT_GIVES(exporting("tsnkit"), 2, "stream 'f' has a min_size of 125 B");
    // On the second link the smallest starts after 1,064 ns and 2 us, and the largest 7 us later.
    EXPECT_GIVES(exporting("taprio --ethernet --slack 500") + " && cut -d, -f6-8 g/transmissions.csv | xargs",
                 0, " 0,8160,500 3064,18224,10564 ");
}

}  // namespace
}  // namespace nowait
