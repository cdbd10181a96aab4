#pragma once

#include <gmock/gmock.h>

#include <string>

#include "core/formats/schedule_csv.hpp"
#include "core/formats/slot_csv.hpp"
#include "core/formats/tas_benchmark_json.hpp"
#include "core/formats/tsnbench_json.hpp"
#include "core/formats/tsnkit_csv.hpp"
#include "core/model/error.hpp"

// Instances from text, and other things that tests of every folder use.

namespace nowait {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

using Times = std::vector<std::vector<Ticks>>;

/// How many of `usual` seeded rounds to run. Sanitizers look for other faults, and take ten times as long.
constexpr std::uint64_t rounds(std::uint64_t usual) {
#ifdef NOWAIT_SANITIZED
    return usual / 10;
#else
    return usual;
#endif
}

inline Instance slots(const std::string& rows, const Rules& rules = {}) {
    return read_slot_instance({"i.csv", "stream,src,dst,period,jitter\n" + rows}, rules);
}

/// Both directions of each cable, given as "a, b".
inline std::string cables(const std::vector<std::string>& ends, const std::string& cells = "1,2000,0") {
    std::string text = "link,rate,t_proc,t_prop\n";
    for (const std::string& pair : ends) {
        const std::size_t comma = pair.find(',');
        text.append("\"(").append(pair).append(")\",").append(cells).append("\n");
        text.append("\"(")
            .append(pair.substr(comma + 1))
            .append(",")
            .append(pair.substr(0, comma))
            .append(")\",")
            .append(cells)
            .append("\n");
    }
    return text;
}

/// Station a is on switch s1, and b and c are on s2.
inline std::string two_switches(const std::string& cells = "1,2000,0") {
    return cables({"a,s1", "s1,s2", "s2,b", "s2,c"}, cells);
}

inline std::string ring_of_three() {
    return cables({"a,s1", "s1,s2", "s2,s3", "s3,s1", "s2,b"});
}

inline Instance timed(const std::string& rows, const std::string& topology = two_switches(),
                      const Rules& rules = {}) {
    return read_tsnkit_streams({"s.csv", "stream,src,dst,size,period,deadline,jitter\n" + rows},
                               read_tsnkit_topology({"t.csv", topology}), rules);
}

/// a - sw - b in TSNBench's format. The switch cuts through after 24 B and takes 500 ns.
inline std::string bench_topology(const std::string& last_speed = "1000") {
    return R"({"directed": false, "nodes": [{"id": "a", "is_switch": false}, {"id": "b", "is_switch": false},
        {"id": "sw", "is_switch": true, "processing_delay_ns": 500, "fwd_header_b": 24, "queues_per_port": 8}],
        "links": [{"source": "a", "target": "sw", "link_speed_mbps": 1000, "propagation_delay_ns": 10},
                  {"source": "sw", "target": "b", "propagation_delay_ns": 20, "link_speed_mbps": )" +
           last_speed + "}]}";
}

inline std::string bench_streams(const std::string& more_fields = "") {
    return R"({"f": {"sources": ["a"], "destinations": ["b"], "cycle_time_ns": 100000, "frame_size_b": 100)" +
           more_fields + "}}";
}

inline Instance bench(const std::string& streams, const std::string& topology = bench_topology()) {
    return read_tsnbench_streams(decode_text("s.json", streams),
                                 read_tsnbench_topology(decode_text("t.json", topology)));
}

/// a - sw = b in TAS_Benchmark's format, with a self-loop and two links to b, of which the stream takes the
/// second.
inline std::string tas_benchmark(const std::string& more_fields = "") {
    return R"({"nodes": [{"name": "a", "isBridge": false, "gclEntries": 0}, {"name": "b", "isBridge": false},
        {"name": "sw", "isBridge": true, "processingDelay": 1000, "gclEntries": 256}],
        "links/ports": [{"name": "L0", "source": "a", "destination": "sw", "transmissionRate": 0.125, "propagationDelay": 100},
        {"name": "loop", "source": "sw", "destination": "sw", "transmissionRate": 0.125},
        {"name": "L1", "source": "sw", "destination": "b", "transmissionRate": 0.125, "gclEntries": 8},
        {"name": "L2", "source": "sw", "destination": "b", "transmissionRate": 0.0125, "egressQueues": 4}],
        "streams": [{"name": "f", "type": "TT", "period": 100000, "framesPerPeriod": 2, "maxFrameSize": 100,
        "maxLatency": 50000.5, "deadline": 90000, "talker": "a", "listeners": ["b"], "path": ["L0", "L2"],
        "priority": 5, "earliestOffset": 10)" +
           more_fields + "}]}";
}

/// The message of the InputError that `work` throws.
template <typename Work>
std::string refusal(const Work& work) {
    try {
        work();
    } catch (const InputError& error) {
        return error.what();
    }
    return "it was accepted";
}

}  // namespace nowait

#define EXPECT_REFUSED(expression, cause) \
    EXPECT_THAT(refusal([&] { static_cast<void>(expression); }), HasSubstr(cause))
