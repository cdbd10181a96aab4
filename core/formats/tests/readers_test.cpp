#include "core/devices/deployment.hpp"
#include "core/formats/instance_file.hpp"
#include "core/formats/tests/samples.hpp"
#include "core/formats/tsnkit_writer.hpp"
#include "core/text/json.hpp"
#include "experiments/runner/scratch_folder.hpp"

namespace nowait {
namespace {

TEST(SlotCsv, NamesTheLineAtFault) {
    EXPECT_REFUSED(slots("a,1,2,4\na,2,3,4\n"), "i.csv:3: column 'stream': duplicate name 'a'");
    EXPECT_REFUSED(slots("a,0,2,4\n"), "i.csv:2: column 'src'");
    EXPECT_REFUSED(slots("a,1,2000000,4\n"), "i.csv:2: column 'dst': '2000000' exceeds the limit");
    EXPECT_REFUSED(slots("a,1,2,4,-1\n"), "i.csv:2: column 'jitter'");
}

TEST(TsnkitCsv, FillsInWhatPeopleLeaveOut) {
    const Instance instance = read_tsnkit_streams({"s", "stream,src,dst,size,period\nf,a,b,100 B,2 ms\n"},
                                                  read_tsnkit_topology({"t", "link,rate\n\"(a, b)\",1\n"}));
    EXPECT_EQ(instance.period(0), 2'000'000);
    EXPECT_EQ(instance.problem().timed().streams[0].deadline, unbounded);
    EXPECT_EQ(instance.jitter(0), 0);
    EXPECT_EQ(instance.latency(0), 800);
    EXPECT_EQ(instance.problem().timed().network.links()[0].queues, 8);
}

TEST(TsnkitCsv, NamesTheLineAtFault) {
    EXPECT_REFUSED(timed("f,a,[z],100,1ms\n"), "s.csv:2: column 'dst': unknown node 'z'");
    EXPECT_REFUSED(timed("f,a,a,100,1ms\n"), "s.csv:2: column 'dst': 'a' is both talker and listener");
    EXPECT_REFUSED(timed("f,a,b,100,1ms\ng,a,y,100,1ms\n", two_switches() + "\"(y, s1)\",1\n"),
                   "s.csv:3: listener 'y' is unreachable");
    EXPECT_REFUSED(timed("", two_switches("0,0,0")), "t.csv:2: column 'rate'");
    EXPECT_REFUSED(timed("", two_switches("100 M,0,0")), "t.csv:2: column 'rate': '100 M' has the ambiguous");
}

TEST(TsnkitCsv, WritesWhatItReads) {
    const Instance instance = timed("=f,a,\"[b, c]\",100,1ms,9000,5\n", two_switches("0.1,30,7"));
    const std::string streams = tsnkit_streams_text(instance.problem().timed(), Naming::names);
    EXPECT_EQ(streams, "stream,src,dst,size,period,deadline,jitter\n'=f,a,\"[b, c]\",100,1000000,9000,5\n");
    const Network network =
        read_tsnkit_topology({"t", tsnkit_topology_text(instance.problem().timed().network, Naming::names)});
    EXPECT_EQ(read_tsnkit_streams({"s", streams}, network).latency(0), instance.latency(0));
}

TEST(TsnbenchJson, NamesThePathAtFault) {
    EXPECT_EQ(bench("\xef\xbb\xbf" + bench_streams(R"(, "max_latency_ns": 7e3, "redundancy": 1)"))
                  .problem()
                  .timed()
                  .streams[0]
                  .deadline,
              7000);
    EXPECT_EQ(bench(bench_streams(R"(, "redundancy": 2)")).name(1), "f (copy 1)");
    EXPECT_REFUSED(bench(bench_streams(R"(, "redundancy": 17)")), "s.json: $.f.redundancy: ");
    EXPECT_REFUSED(bench(bench_streams(R"(, "deadline_ns": 5)")), "s.json: $.f.deadline_ns: ");
    EXPECT_REFUSED(bench(bench_streams(R"(, "route": [["sw", "b", "e"]])")),
                   "s.json: $.f.route: the route has a gap");
    EXPECT_REFUSED(bench(bench_streams(R"(, "route": [["a", "z", "e"]])")),
                   "$.f.route[0][1]: unknown node 'z'");
    EXPECT_REFUSED(bench(bench_streams(), bench_topology("0")), "t.json: $.links[1].link_speed_mbps: ");
}

TEST(Json, NamesTheLineAtFault) {
    EXPECT_REFUSED(Json::parse({"j", "{\n\"a\": 1,\n\"b\" 2}"}), "j:3: not valid JSON");
    EXPECT_REFUSED(Json::parse({"j", "{\"a\": 1,\n\"a\": 2}"}), "j:2: duplicate key 'a'");
    EXPECT_REFUSED(Json::parse({"j", std::string(100'000, '[')}), "j:1: the nesting exceeds the limit");
}

TEST(Interfaces, AreMappedByLink) {
    const Network network = read_tsnkit_topology({"t", two_switches()});
    const auto read = [&](const std::string& rows) {
        return read_interfaces({"n.csv", "link,interface\n" + rows}, network);
    };
    EXPECT_THAT(read("\"(s1, s2)\",lan7\n"),
                ElementsAre("eth0", "swp0", "lan7", "swp0", "swp1", "eth0", "swp2", "eth0"));
    EXPECT_REFUSED(read("\"(a, b)\",x\n"), "n.csv:2: column 'link': the topology has no link");
    EXPECT_REFUSED(read("\"(s1, s2)\",x\n\"(s1, a)\",x\n"), "n.csv:3: column 'interface'");
}

TEST(Folders, PairStreamsWithTheirTopologies) {
    const ScratchFolder folder;
    for (const std::string name : {"1", "12"}) {
        write_file(folder.path(name + "_task.csv"), "stream,src,dst,size,period\n");
        write_file(folder.path(name + "_topo.csv"), two_switches());
    }
    write_file(folder.path("t00.top"), bench_topology());
    write_file(folder.path("t00_p1.pat"), bench_streams());
    write_file(folder.path("notes.txt"), "neither");
    std::vector<std::string> pairs;
    for (const InstanceFiles& files : find_instances(folder.path())) {
        pairs.push_back(files.streams.substr(folder.path().size()) + " " +
                        files.network.substr(folder.path().size()));
    }
    EXPECT_THAT(pairs, ElementsAre("12_task.csv 12_topo.csv", "1_task.csv 1_topo.csv", "t00_p1.pat t00.top"));
    write_file(folder.path("3_task.csv"), "stream,src,dst,size,period\n");
    EXPECT_REFUSED(find_instances(folder.path()), "several topologies");
}

}  // namespace
}  // namespace nowait
