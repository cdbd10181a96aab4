#include "experiments/tests/parsers.hpp"

#include "algorithms/bounds/refute.hpp"
#include "core/devices/deployment.hpp"
#include "core/formats/certificate_json.hpp"
#include "core/formats/explanation.hpp"
#include "core/formats/tests/samples.hpp"
#include "core/verify/certificates.hpp"
#include "experiments/analysis/benchmark_json.hpp"
#include "experiments/analysis/regress.hpp"
#include "experiments/report/report.hpp"
#include "experiments/runner/external.hpp"
#include "experiments/runner/record_file.hpp"
#include "experiments/runner/suite.hpp"
#include "solver/judge.hpp"
#include "solver/methods.hpp"

namespace nowait {
namespace {

TextFile part(const std::string& bytes, int number) {
    const std::size_t feed = std::min(bytes.find('\f'), bytes.size());
    return decode_text("f",
                       number == 0 ? bytes.substr(0, feed) : bytes.substr(std::min(feed + 1, bytes.size())));
}

const Instance& ring() {
    static const Instance instance =
        timed("f,a,b,100,10us,,2us\ng,b,\"[a, s3]\",200,40us,30us\nh,a,b,64,15us\n", ring_of_three());
    return instance;
}

/// What was read must also be safe to work on.
void use(const Instance& instance) {
    if (const auto certificate = refute(instance)) {
        require_sound(instance, {Infeasible{*certificate}, "check"});
        std::ignore = explain(instance, *certificate);
    } else if (instance.frames() < 1000 && instance.link_count() < 1000) {
        for (const std::string_view method : {"first-fit", "exact"}) {
            require_sound(instance, find_method(method).solve(instance, {TimeLimit(0.05)}));
        }
    }
}

void use(const std::vector<Record>& records) {
    std::ignore = report_html(Findings(records));
    std::ignore = find_regressions(records, records, 1.5);
}

void parse_schedule(const std::string& bytes) {
    static const Instance chain = slots("f,1,3,4,1\ng,2,3,8\nh,3,1,6\n");
    std::ignore = judge_schedule(ring(), part(bytes, 0));
    std::ignore = judge_schedule(chain, part(bytes, 0));
}

void parse_suite(const std::string& bytes) {
    const TextFile file = decode_text("f", bytes);
    if (file.text.find('/') ==
        std::string::npos) {  // A suite may name any folder, which is not ours to read.
        std::ignore = read_suite(file, "/nonexistent");
    }
}

void parse_arguments(const std::string& bytes) {
    std::ignore = parse_external(bytes.substr(0, bytes.find('\f')));
    const std::string number = bytes.substr(bytes.find('\f') + 1);
    std::ignore = parse_quantity(number, static_cast<Quantity>(bytes.size() % 6), -unbounded, unbounded,
                                 bytes.size() % 5 == 0 ? ';' : ',');
}

}  // namespace

std::vector<Parser> parsers() {
    using Bytes = const std::string&;
    const std::string record = record_line(
        {.instance = "i", .method = "exact", .verdict = "feasible", .valid = true, .group = "scalability"});
    return {
        {"slots", "\xef\xbb\xbfsep=;\nstream;src;dst;period;jitter\n# note\n\"a\";1;3;4,0;1\n'=b;3;2;8E0;\n",
         [](Bytes bytes) { use(read_slot_instance(decode_text("f", bytes))); }},
        {"tsnkit",
         "stream,src,dst,size,period,deadline,jitter\nf,a,\"[b, 's3']\",100 B,2 "
         "ms,1e6,5us\ng,b,a,64,4000,,\n\f" +
             ring_of_three(),
         [](Bytes bytes) { use(read_tsnkit_streams(part(bytes, 0), read_tsnkit_topology(part(bytes, 1)))); }},
        {"tsnbench",
         bench_streams(R"(, "max_latency_ns": 9000, "route": [["a", "sw", "e0"], ["sw", "b", "e1"]])") +
             '\f' + bench_topology(),
         [](Bytes bytes) {
             use(read_tsnbench_streams(part(bytes, 0), read_tsnbench_topology(part(bytes, 1))));
         }},
        {"schedule", "stream,frame,time,route\nf,0,0,a>s1|s1>s3|s3>s2|s2>b\nf,1,10500,\ng,0,-3,\nh,0,5000\n",
         parse_schedule},
        {"offsets",
         "stream,frame,offset\nf,0,0\nf,1,500\ng,0,0\n\fstream,link\nf,\"(a, s1)\"\nf,\"(s1, s2)\"\nf,\"(s2, "
         "b)\"\n",
         [](Bytes bytes) { std::ignore = judge_schedule(ring(), part(bytes, 0), part(bytes, 1)); }},
        {"interfaces", "link,interface\n\"(a, s1)\",lan1\n\"(s1, s2)\",swp9\n",
         [](Bytes bytes) {
             std::ignore = read_interfaces(decode_text("f", bytes), ring().timed()->network);
         }},
        {"certificate",
         R"({"certificate": {"kind": "packing", "link": "a>s1", "streams": ["h"], "demand": 13696, "usable": 1,
            "latency": 1, "allowed": 0, "others": ["overload", "deadline", "pair", "tick", "smt"]}})",
         [](Bytes bytes) {
             std::ignore = check_certificate(ring(), read_certificate(decode_text("f", bytes), ring()));
         }},
        {"suite",
         "group,source,streams,switches,periods,load,seeds,methods,rules,time_limit\ng,tight,8 9,4,2 4,90% "
         "1,1-3,z3 auto,strict tick=1 guard=0,0.5\n",
         parse_suite},
        {"records", record + '\n' + record + '\n',
         [](Bytes bytes) { use(parse_record_file("f", bytes).records); }},
        {"benchmarks", R"({"benchmarks": [{"name": "Yardstick", "real_time": 1.5, "time_unit": "ms"},
            {"name": "a", "run_name": "a", "aggregate_name": "mean", "error_occurred": false, "real_time": 2}]})",
         [](Bytes bytes) { use(read_benchmark_json(decode_text("f", bytes))); }},
        {"arguments", "mine=solver 'a b' \"c\\\"\" {instance}\f1.0e3", parse_arguments},
    };
}

}  // namespace nowait
