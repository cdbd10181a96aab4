// The scripts of a taprio export, with stand-ins for tc and for /sys. scripts/test-kernel.sh has the real
// ones.
#include <fmt/core.h>

#include "cli/tests/program.hpp"

namespace nowait {
namespace {

class LinuxScripts : public Program {
protected:
    void SetUp() override {
        write("t.csv", two_switches());
        write("s.csv", "stream,src,dst,size,period\nf,a,b,105,100us\n");
        write("x.csv", "stream,frame,time\nf,0,0\n");
    }

    static std::string exporting(const std::string& options) {
        return "nowait export s.csv x.csv --network t.csv --out g --class 5 --format taprio " + options +
               " >/dev/null";
    }

    void write_port(const std::string& name, int carrier, int speed, int queues = 8) {
        write("sys/" + name + "/carrier", fmt::format("{}\n", carrier));
        write("sys/" + name + "/speed", fmt::format("{}\n", speed));
        write(fmt::format("sys/{}/queues/tx-{}/tx_timeout", name, queues - 1), "0\n");
    }

    /// Runs s1.sh as root on the ports in the folder sys. `functions` stand in for programs.
    static std::string loading(const std::string& functions) {
        return exporting("") + "; sed -i s,/sys/class/net,sys, g/s1.sh; id() { echo 0; }; sleep() { :; }; " +
               functions + "; . g/s1.sh 2>&1";
    }
};

TEST_F(LinuxScripts, NameTheCauseAndSetUpTheOtherPorts) {
    const std::string refuses_swp0 = R"(tc() { echo "$2 $4" >> calls; [ "$2 $4" != "replace swp0" ]; })";
    const std::string refuses_swp1 = R"(tc() { [ "$2 $4" != "replace swp1" ]; })";
    write_port("swp0", 1, 1000, 4);
    EXPECT_GIVES(loading(refuses_swp0), 1,
                 "swp0, link s1>a in the topology, was refused. It has fewer than 8");
    EXPECT_EQ(read("calls"), "replace swp0\nshow swp0\nreplace swp1\n") << "no running list is removed";
    // The window of 31 us needs 16 Mbit/s to be as long as 60 B.
    write_port("swp1", 0, -1);
    EXPECT_GIVES(loading(refuses_swp1), 1, "no carrier, so it counts as 10 Mbit/s, and the list needs 16.");
    write_port("swp1", 1, 10);
    EXPECT_GIVES(loading(refuses_swp1), 1, "The kernel takes it for 10 Mbit/s");
    write_port("swp1", 1, 100);
    EXPECT_GIVES(loading(refuses_swp1), 1, "was refused. The kernel's reason is above");
    EXPECT_THAT(out(), Not(HasSubstr("q_num")));
    EXPECT_GIVES(loading("tc() { false; }"), 1, "There is no such interface");
}

TEST_F(LinuxScripts, WaitForTheCarrierButNotForEver) {
    write_port("swp1", 0, -1);
    EXPECT_GIVES(loading("tc() { cat sys/swp1/carrier; }; sleep() { echo 1 > sys/swp1/carrier; }"), 0,
                 "1\n1\n");
    write_port("swp0", 0, -1);
    write_port("swp1", 0, -1);
    EXPECT_GIVES(loading("tc() { :; }; sleep() { printf %s $1; }"), 0,
                 "1111111111swp0 has no carrier after 10 s");
}

TEST_F(LinuxScripts, RemoveTheListsOfAllPortsIfOneIsInTheWay) {
    // As on an SJA1105, the old list of swp1 keeps swp0 from taking its new one.
    ASSERT_GIVES(loading(R"(touch swp1; tc() { echo "$2 $4" >> calls; case "$2 $4" in del*) rm "$4" ;; )"
                         R"("replace swp0") [ ! -e swp1 ] ;; esac; })"),
                 0, "Removed the running lists");
    EXPECT_THAT(read("calls"), testing::EndsWith("del swp0\ndel swp1\nreplace swp0\nreplace swp1\n"));
}

TEST_F(LinuxScripts, DoWhatEachDriverNeeds) {
    write("t.csv",
          "link,device\n\"(a, s1)\",stmmac\n\"(s1, s2)\",lan966x\n\"(s2, s3)\",am65-cpsw\n\"(s3, b)\",\n");
    ASSERT_GIVES("sed -i '1s/$/,rate/; 2,$s/$/,1/' t.csv && " + exporting("--txtime") +
                     " && shellcheck g/*.sh g/*.forwarding",
                 0);
    EXPECT_THAT(read("g/a.sh"), AllOf(HasSubstr("queues 1@1 1@1 1@1"), HasSubstr("parent 100:2 etf"),
                                      HasSubstr("offload skip_sock_check")));
    EXPECT_THAT(read("g/s1.sh"), HasSubstr("flags 0x2"));
    EXPECT_THAT(read("g/s3.sh"), Not(HasSubstr("flags 0x2")));
    // The stream arrives at swp1.
    EXPECT_THAT(read("g/s1.forwarding"), HasSubstr("dcb app replace dev swp1 pcp-prio 0nd:0 1nd:1"));
    EXPECT_THAT(read("g/s2.forwarding"),
                HasSubstr("swp1 down\nethtool --set-priv-flags swp0 p0-rx-ptype-rrobin off\n"));
    EXPECT_THAT(read("g/s3.forwarding"), Not(testing::ContainsRegex("dcb|ethtool")));
}

/// The text round the commands has changed since, and its checksums with it.
TEST_F(LinuxScripts, RunTheCommandsOfTheSecondRelease) {
    ASSERT_GIVES("cp -r '" NOWAIT_SOURCE "'/cli/tests/stored/2/* . && grep 'format taprio' '" NOWAIT_SOURCE
                 "'/cli/tests/release/2/exports.txt | while read -r folder arguments; do "
                 "nowait export $arguments --out $folder; done",
                 0);
    EXPECT_GIVES(
        "export LC_ALL=C; tc() { echo \"$*\"; }; sleep() { :; }; "
        "for f in {named,offload,open,taprio,txtime}/*.sh; do . \"$f\"; done | sha256sum",
        0, "35360a0096015c8bb054b200b54e2e7365187a729d9ac1b610e460b201775889");
}

}  // namespace
}  // namespace nowait
