#include <fmt/core.h>

#include <algorithm>

#include "cli/tests/deployed.hpp"
#include "cli/tests/driver_rules.hpp"

namespace nowait {
namespace {

constexpr std::array drivers{"sja1105", "felix", "enetc", "igc", "stmmac", "lan966x", "am65-cpsw"};

class Devices : public Deployed {
protected:
    /// The exported lists with their links' rates, by link.
    [[nodiscard]] std::map<LinkId, LoadedPort> loaded_ports(const Network& network) const {
        const std::map<std::string, GateList> lists = exported_lists();
        std::map<LinkId, LoadedPort> ports;
        for (LinkId link = 0; link < network.links().size(); ++link) {
            if (const auto list = lists.find(network.link_name(link)); list != lists.end()) {
                ports[link] = {list->second, network.links()[link].bits_per_second / 1'000'000};
            }
        }
        return ports;
    }

    /// What the driver says on each node on which it says anything.
    [[nodiscard]] std::map<std::string, std::string> objections(const std::string& driver) const {
        const Instance instance = scheduled_instance();
        const Network& network = instance.problem().timed().network;
        std::map<std::string, std::vector<LoadedPort>> nodes;
        for (const auto& [link, port] : loaded_ports(network)) {
            nodes[std::string(network.nodes()[network.links()[link].from])].push_back(port);
        }
        EXPECT_FALSE(nodes.empty());
        std::map<std::string, std::string> found;
        for (const auto& [node, ports] : nodes) {
            if (const std::string objection = driver_objection(driver, ports); !objection.empty()) {
                found[node] = objection;
            }
        }
        return found;
    }

    /// The part of the cycle in which untagged traffic's gate is open for long enough to pass 1,522 B.
    static double true_share(const LoadedPort& port) {
        const auto is_open = [&](const GateEntry& entry) {
            return (entry.open_gates >> port.list.class_of[0] & 1) != 0;
        };
        std::vector<GateEntry> entries = port.list.entries;
        std::rotate(entries.begin(), std::ranges::find_if_not(entries, is_open), entries.end());
        entries.emplace_back();
        Ticks usable = 0;
        Ticks opening = 0;
        for (const GateEntry& entry : entries) {
            usable += !is_open(entry) && opening * port.megabits >= Ticks{1542} * 8000 ? opening : 0;
            opening = is_open(entry) ? opening + entry.interval : 0;
        }
        return static_cast<double>(usable) / static_cast<double>(port.list.cycle);
    }

    /// The driver takes the lists, no frame waits behind them, and they leave what the export says.
    void expect_to_work(const std::string& driver, ReplayConditions conditions = {}) const {
        EXPECT_THAT(objections(driver), IsEmpty());
        const Instance instance = scheduled_instance();
        const Network& network = instance.problem().timed().network;
        const std::map<LinkId, LoadedPort> ports = loaded_ports(network);
        if (driver == "felix") {
            conditions.guard_band = [&](LinkId link, int own) {
                return felix_class(ports.at(link), own).guard_band;
            };
        }
        EXPECT_EQ(replay_export(conditions).waits, 0);
        const std::map<std::string, double> shares = reported_shares();
        for (const auto& [link, port] : ports) {
            EXPECT_NEAR(shares.at(network.link_name(link)), true_share(port), 1e-6)
                << network.link_name(link);
        }
    }

    [[nodiscard]] double least_share() const {
        double least = 1;
        for (const auto& [link, share] : reported_shares()) {
            least = std::min(least, share);
        }
        return least;
    }
};

TEST_F(Devices, TakeTheExportsOfGeneratedNetworks) {
    // Periods that divide each other, that do not, that exceed the limits, and that are off the steps.
    const std::vector<std::vector<Ticks>> period_sets{{500'000, 1'000'000, 4'000'000},
                                                      {800'000, 1'200'000, 2'000'000},
                                                      {500'000, 60'000'000},
                                                      {40'000'000, 3'000'000'000},
                                                      {750'100, 1'500'200}};
    for (std::uint64_t seed = 0; seed < 5 + rounds(10); ++seed) {
        Random random(seed);
        draw_network(random, period_sets[seed % period_sets.size()], 14);
        const Ticks error = random.pick(std::array{0, 70, 500});
        const std::string rule = fmt::format(" --clock-error {}", error);
        ASSERT_GIVES(solve_with(rule), 0);
        for (const std::string driver : drivers) {
            const std::string options = fmt::format(
                "{} --device {} --slack {} {}{}", random.pick(std::array{"taprio", "yang-xml", "yang-json"}),
                driver, random.pick(std::array{0, 333, 1000}),
                random.pick(std::array{"", "", "--class 5", "--max-entries 7", "--guard-band 250"}), rule);
            SCOPED_TRACE(fmt::format("seed {}: {}", seed, options));
            ASSERT_GIVES(export_with(options), 0);
            expect_to_work(driver, draw_conditions(random, error));
            EXPECT_GT(least_share(), 0);
        }
    }
}

TEST_F(Devices, TakeTheTrainWhichSomeRefuseWithoutTheirProfile) {
    take("examples/six-car");
    ASSERT_GIVES(solve_with("") + " && " + export_with("taprio --offload --class 5 --gate-clock 200"), 0);
    for (const std::string driver : {"sja1105", "felix", "igc", "stmmac", "am65-cpsw"}) {
        EXPECT_THAT(objections(driver), Not(IsEmpty())) << driver;
    }
    for (const std::string driver : drivers) {
        SCOPED_TRACE(driver);
        ASSERT_GIVES(export_with("taprio --class 5 --device " + driver) + " && ! grep -q clockid g/*.sh", 0);
        expect_to_work(driver);
        EXPECT_GT(least_share(), 0.1);
    }
}

TEST_F(Devices, ShareTheirEntriesAmongThePorts) {
    write("t.csv", cables({"a,s", "b,s", "c,s"}));
    write("s.csv",
          "stream,src,dst,size,period\nf,a,b,64,50us\ng,b,c,64,50us\nh,c,a,64,50us\n"
          "rf,a,b,64,20ms\nrg,b,c,64,20ms\nrh,c,a,64,20ms\n");
    write("x.csv", "stream,frame,time\nf,0,0\ng,0,0\nh,0,0\nrf,0,20000\nrg,0,20000\nrh,0,20000\n");
    ASSERT_GIVES(export_with("yang-xml"), 0);
    EXPECT_EQ(objections("lan966x").at("s"), "no entries are free");
    EXPECT_EQ(objections("sja1105").at("s"), "the schedule table is full");
    for (const auto& [driver, least_entries] : {std::pair("lan966x", 64), {"sja1105", 200}}) {
        ASSERT_GIVES(export_with("yang-xml --device ") + driver, 0);
        expect_to_work(driver);
        EXPECT_GE(exported_lists().at("s>a").entries.size(), least_entries);
    }
}

TEST_F(Devices, KeepTheIdlePortsOfOneTimerApart) {
    take("cli/tests/cases/idle-ports");
    ASSERT_GIVES(solve_with("") + " && " + export_with("taprio --offload --gate-clock 200"), 0);
    EXPECT_EQ(objections("sja1105").at("s1"), "two entries collide");
    ASSERT_GIVES(export_with("taprio --device sja1105"), 0);
    expect_to_work("sja1105");
    ASSERT_GIVES(export_with("taprio --device sja1105 --all-open"), 0);
    EXPECT_THAT(objections("sja1105"), IsEmpty());
}

TEST_F(Devices, AvoidARestThatTheDriverWouldLengthen) {
    write("t.csv", two_switches());
    write("s.csv", "stream,src,dst,size,period\nf,a,b,105,132104\n");
    write("x.csv", "stream,frame,time\nf,0,0\n");
    ASSERT_GIVES(export_with("taprio --offload --slack 0"), 0);
    EXPECT_EQ(objections("am65-cpsw").at("a"), "a count is raised to 16");
    ASSERT_GIVES(export_with("taprio --device am65-cpsw --slack 0"), 0);
    EXPECT_THAT(exported_lists().at("a>s1").entries,
                ElementsAre(GateEntry{0x80, 1040}, GateEntry{0x7f, 131'064}));
}

TEST_F(Devices, WithFourQueuesKeepThePrioritiesInTheTag) {
    take("cli/tests/cases/four-queues");
    ASSERT_GIVES(solve_with(""), 0);
    for (const std::string options : {"--offload --max-entries 2", "--device igc"}) {
        EXPECT_GIVES(export_with("taprio " + options) + " && cut -d, -f3,7,14 g/injections.csv", 0,
                     "stream,traffic_class,priority\nhi,3,6\nlo,2,5\n");
        EXPECT_THAT(exported_lists().at("s1>z").class_of, ElementsAre(0, 1, 1, 1, 1, 2, 3, 1));
        expect_to_work("igc");
    }
    ASSERT_GIVES(export_with("taprio --device felix"), 0);
    EXPECT_THAT(err(), HasSubstr("has a q_num of 4, but on felix"));
    expect_to_work("felix");
}

TEST_F(Devices, ComeFromTheTopologyFirst) {
    write("t.csv",
          "link,rate,device,entries\n\"(a, s)\",1,,\n\"(s, a)\",1,Felix,\n\"(s, t)\",1,,4\n\"(t, "
          "b)\",1,igc,\n");
    write("s.csv", "stream,src,dst,size,period\nf,a,b,64,1ms\ng,a,b,64,1ms\nh,a,b,64,1ms\n");
    write("x.csv", "stream,frame,time\nf,0,0\ng,0,100000\nh,0,300000\n");
    const std::string flags = " >/dev/null && grep -c 'flags 0x2' g/[ast].sh && cut -d, -f5 g/ports.csv";
    EXPECT_GIVES(export_with("taprio") + flags, 0, "a.sh:0\ng/s.sh:2\ng/t.sh:1\nentries\n6\n1\n4\n2\n");
    EXPECT_EQ(exported_lists().at("a>s").entries[0].interval, 30'672) << "the talker's gates are software";
    EXPECT_GIVES(export_with("taprio --device sja1105") + flags, 0,
                 "a.sh:1\ng/s.sh:2\ng/t.sh:1\nentries\n6\n1\n4\n2\n");
    EXPECT_EQ(exported_lists().at("a>s").entries[0].interval, 1800);
    EXPECT_GIVES("sed -i s/igc/igb/ t.csv; " + export_with("yang-xml"), 2,
                 "t.csv:5: column 'device': unknown device 'igb'");
}

TEST_F(Devices, RefuseWithTheRuleAndARemedyAndWriteNothing) {
    const auto expect_refusal = [&](const std::string& options, const std::string& rule) {
        EXPECT_GIVES(export_with(options), 2, rule);
        EXPECT_FALSE(exists("g"));
    };
    write("t.csv", cables({"a,s", "b,s"}));
    write("s.csv", "stream,src,dst,size,period\nf,a,b,64,1000600\ng,b,a,64,1001800\n");
    write("x.csv", "stream,frame,time\nf,0,0\ng,0,0\n");
    expect_refusal("taprio --device sja1105", "a multiple or a divisor of every other port's");
    EXPECT_THAT(err(), HasSubstr("column entries to 1"));
    ASSERT_GIVES(export_with("taprio --device sja1105 --max-entries 1"), 0);
    EXPECT_THAT(objections("sja1105"), IsEmpty());
    expect_refusal("taprio --device felix --txtime", "felix keeps no launch times; leave --txtime out");
    expect_refusal("taprio --device am65-cpsw --min-interval 5ms", "lower --min-interval");
    expect_refusal("tsnkit --device igc", "cannot honour --device");
    expect_refusal("taprio --device igb", "did you mean 'igc'");
    write("s.csv", "stream,src,dst,size,period\nf,a,b,64,1000000007\ng,b,a,64,1000000007\n");
    expect_refusal("yang-xml --device lan966x", "on lan966x, a cycle is at most 999999999 ns");
    write("t.csv", cables({"a,s", "b,s", "1,s", "2,s", "3,s", "4,s", "5,s", "6,s", "7,s"}));
    write("s.csv", "stream,src,dst,size,period\nf,a,b,64,1ms\ng,b,a,64,1ms\n");
    expect_refusal("taprio --device sja1105", "at most 8 ports, and the node has 9");
}

TEST_F(Devices, NeverLeaveLessWithoutSlack) {
    take("cli/tests/cases/short-lists");
    for (const std::string format : {"taprio", "taprio --offload", "yang-xml"}) {
        ASSERT_GIVES(export_with(format + " --max-entries 8"), 0);
        const std::map<std::string, double> with_slack = reported_shares();
        ASSERT_GIVES(export_with(format + " --max-entries 8 --slack 0"), 0);
        for (const auto& [link, share] : reported_shares()) {
            EXPECT_GE(share, with_slack.at(link)) << format << ", " << link;
        }
    }
}

TEST_F(Devices, AreWarnedOfThousandsOfEntries) {
    write("t.csv", two_switches());
    write("s.csv", "stream,src,dst,size,period\nf,a,b,64,100us\ng,a,b,64,100ms\n");
    write("x.csv", "stream,frame,time\nf,0,0\ng,0,50000\n");
    ASSERT_GIVES(export_with("yang-xml --class 5"), 0);
    EXPECT_THAT(err(), HasSubstr("has 2003 entries"));
    ASSERT_GIVES(export_with("yang-xml --class 5 --device enetc"), 0);
    EXPECT_EQ(err(), "");
}

TEST_F(Devices, GetThePartOfTheStreamsThatWasScheduled) {
    write("t.csv", ring_of_three());
    write("s.csv", "stream,src,dst,size,period\nf,a,b,64,1ms\ng,a,b,64,1ms\n");
    write("x.csv", "stream,frame,time,route\ng,0,500,a>s1|s1>s3|s3>s2|s2>b\n");
    EXPECT_GIVES(export_with("taprio 2>&1"), 1, "stream 'f'");
    EXPECT_GIVES(export_with("taprio --partial"), 0, "left out: 'f'\n");
    EXPECT_GIVES("cut -d, -f1,3,4 g/forwarding.csv | tr '\\n' ' '", 0,
                 "address s1,g,03:4e:57:00:00:02 s3,g,03:4e:57:00:00:02 s2,g,03:4e:57:00:00:02 ");
    EXPECT_EQ(replay_export().waits, 0);
}

}  // namespace
}  // namespace nowait
