#include "experiments/tests/parsers.hpp"

#include "core/devices/deployment.hpp"
#include "core/formats/certificate_json.hpp"
#include "core/formats/explanation.hpp"
#include "core/formats/instance_file.hpp"
#include "core/formats/proof_files.hpp"
#include "core/formats/tests/samples.hpp"
#include "core/text/tests/workbooks.hpp"
#include "core/verify/certificates.hpp"
#include "core/verify/drat.hpp"
#include "core/verify/formula_check.hpp"
#include "experiments/analysis/benchmark_json.hpp"
#include "experiments/analysis/regress.hpp"
#include "experiments/report/report.hpp"
#include "experiments/runner/external.hpp"
#include "experiments/runner/record_file.hpp"
#include "experiments/runner/solver_output.hpp"
#include "experiments/runner/suite.hpp"
#include "solver/methods.hpp"
#include "solver/refutations.hpp"
#include "solver/schedule_file.hpp"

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
    const Problem& problem = instance.problem();
    if (const auto refutation = refute_without_search(instance, {})) {
        require_sound(problem, {Undecided{.narrow_refutation = refutation}, "check"});
        std::ignore = explain(instance, *refutation);
    }
    if (problem.frames() < 1000 && instance.link_count() < 1000) {
        for (const std::string_view method : {"first-fit", "exact", "tabu"}) {
            require_sound(problem, find_method(method).solve(instance, {Budget().at_most_work(20'000)}));
        }
    }
}

void parse_certificate(const std::string& bytes) {
    static const Problem problem =
        keeping_schedule(ring().problem(), {"k", "stream,frame,time\nf,0,0\nf,1,10500\n"});
    const auto [certificate, scope] = read_certificate(decode_text("f", bytes), problem);
    const Infeasible refutation{certificate, scope.value_or(Scope{})};
    if (check_certificate(problem, refutation).result == CertificateCheck::Result::confirmed) {
        std::ignore = explain(Instance(problem), refutation);
    }
}

void use(const std::vector<Record>& records) {
    std::ignore = report_html(Findings(records));
    std::ignore = find_regressions(records, records);
}

void parse_tsnkit(const std::string& bytes) {
    use(read_tsnkit_streams(part(bytes, 0), read_tsnkit_topology(part(bytes, 1))));
}

void parse_workbook(const std::string& bytes) {
    use(parse_instance(decode_text("f", bytes), std::nullopt, {}));
}

/// Two sheets, the shared strings and the styles, with form feeds between them. Damage to a whole workbook
/// seldom gets past the checksums.
void parse_sheets(const std::string& bytes) {
    std::array<std::string, 4> parts;
    std::size_t part = 0;
    for (const char c : bytes) {
        if (c == '\f' && part + 1 < parts.size()) {
            ++part;
        } else {
            parts[part] += c;
        }
    }
    parse_workbook(SampleWorkbook{{{"a", parts[0]}, {"b", parts[1]}}, parts[2], parts[3]}.bytes());
}

void parse_schedule(const std::string& bytes) {
    static const Instance chain = slots("f,1,3,4,1\ng,2,3,8\nh,3,1,6\n");
    std::ignore = judge_schedule(ring().problem(), part(bytes, 0));
    std::ignore = judge_schedule(chain.problem(), part(bytes, 0));
}

void parse_suite(const std::string& bytes) {
    const TextFile file = decode_text("f", bytes);
    if (file.text.find('/') ==
        std::string::npos) {  // A suite may name any folder, which is not ours to read.
        std::ignore = read_suite(file, "/nonexistent");
    }
}

void parse_arguments(const std::string& bytes) {
    std::ignore = uncaught_exception(bytes);
    std::ignore = parse_external(bytes.substr(0, bytes.find('\f')));
    const std::string number = bytes.substr(bytes.find('\f') + 1);
    std::ignore = parse_quantity(number, static_cast<Quantity>(bytes.size() % 8), -unbounded, unbounded,
                                 bytes.size() % 5 == 0 ? ';' : ',');
}

/// A formula, a form feed, and a proof.
void parse_proof(const std::string& bytes) {
    const std::vector<StreamId> streams{0, 1, 2};
    const Formula formula = read_dimacs(part(bytes, 0), streams);
    const Problem problem = ring().problem();
    std::ignore = objection_to_formula(problem, {.cycle = 2 * problem.base_cycle()}, streams, formula);
    std::ignore = objection_to_drat(formula.clauses, read_drat(part(bytes, 1)));
}

/// The name of a charset, a form feed, and a slot instance in that charset.
void parse_in_charset(const std::string& bytes) {
    const std::size_t feed = bytes.find('\f');
    const TextFile file =
        decode_text("f", bytes.substr(feed + 1), ignore_warning, Charset(bytes.substr(0, feed)));
    std::ignore = file.is_json();
    use(read_slot_instance(file));
}

}  // namespace

std::vector<Parser> parsers() {
    using Bytes = const std::string&;
    const std::string record = record_line(
        {.instance = "i", .method = "exact", .verdict = "feasible", .valid = true, .group = "scalability"});
    return {
        {"slots", "\xef\xbb\xbfsep=;\nstream;src;dst;period;jitter\n# note\n\"a\";1;3;4,0;1\n'=b;3;2;8E0;\n",
         [](Bytes bytes) { use(read_slot_instance(decode_text("f", bytes))); }},
        {"charset",
         "GBK\f/* \xc1\xf7 */\nstream,src,dst,period\n\xd6\xc6\xb6\xaf,1,4,8\n\xb3\xb5\xc3\xc5,2,5,16\n"
         "\xba\xcf\xbc\xc6,3,9,24\n",
         parse_in_charset},
        {"tsnkit",
         "stream,src,dst,size,period,deadline,jitter\nf,a,\"[b, 's3']\",100 B,2 "
         "ms,1e6,5us\ng,b,a,64,4000,,\n\f" +
             ring_of_three(),
         parse_tsnkit},
        {"requirements",
         "id,src,dst,size,period,route,earliest,latest,due,burst,priority,redundancy,offset\nf,a,b,100,9000,"
         "a>s1>s2#2|s2>b,1,2us,8us,2,7,1,\ng,a,b,200,4500\n\f"
         "link,rate,forwards,header\n\"(a, s1)\",1,yes,24\n\"(s1, s2)\",1\n\"(s1, s2)\",2\n\"(s2, "
         "s2)\",1\n\"(s2, b)\",1,no\n",
         parse_tsnkit},
        {"words",
         "Train 7\n#;Message;Talker;Listener(s);Payload [bits];Rate;Max. latency;Unit;FRER\n;;;;;Hz;;;\n"
         "1;f;a;b c;8 000;1.000,0;0,5;ms;no\n#2;g;a;b;8;1;-\nTotal;;;;8008\n\f"
         "Cable,End A,End B,Speed (Mbps),Switch delay\nW1,a,s,100,3\nW2,s,b,1G,\nW3,s,c,100BASE-TX,2 us\n",
         [](Bytes bytes) { use(parse_instance(part(bytes, 0), part(bytes, 1), {})); }},
        {"workbook", SampleWorkbook{{{"a", sheet_rows({"stream|src|dst|period", "f|1|2|4"})}}}.bytes(),
         parse_workbook},
        {"sheets",
         sheet_rows({"Name|From|To|Bytes|Cycle",
                     "<c r='A2' t='s'><v>0</v></c>|a|b|<c><f>1</f><v>1E2</v></c>|<c s='1'><v>0.5</v></c>",
                     "g||b|64|1ms"}) +
             "<mergeCell ref='B2:B3'/>\f" + sheet_rows({"link|rate", "a>b|1"}) +
             "\f<si><r><t>f_x000D_g</t></r><rPh><t>h</t></rPh></si>\f<numFmts><numFmt numFmtId='164' "
             "formatCode='[Red]0.0\\ \"ms\"'/></numFmts><cellXfs><xf/><xf numFmtId='164'/></cellXfs>",
         parse_sheets},
        {"tas-benchmark", tas_benchmark(),
         [](Bytes bytes) { use(read_tas_benchmark(decode_text("f", bytes))); }},
        {"tsnbench",
         bench_streams(R"(, "max_latency_ns": 9000, "route": [["a", "sw", "e0"], ["sw", "b", "e1"]])") +
             '\f' + bench_topology(),
         [](Bytes bytes) {
             use(read_tsnbench_streams(part(bytes, 0), read_tsnbench_topology(part(bytes, 1))));
         }},
        {"schedule", "stream,frame,time,route\nf,0,0,a>s1|s1>s3|s3>s2|s2>b\nf,1,10500,\ng,0,-3,\nh,0,5000\n",
         parse_schedule},
        {"kept", "stream,frame,time,route\nf,0,0,a>s1>s3>s2>b\nf,1,10500,\ngone,0,1,x>y\n",
         [](Bytes bytes) { use(Instance(keeping_schedule(ring().problem(), part(bytes, 0)))); }},
        {"offsets",
         "stream,frame,offset\nf,0,0\nf,1,500\ng,0,0\n\fstream,link\nf,\"(a, s1)\"\nf,\"(s1, s2)\"\nf,\"(s2, "
         "b)\"\n",
         [](Bytes bytes) { std::ignore = judge_schedule(ring().problem(), part(bytes, 0), part(bytes, 1)); }},
        {"interfaces", "link,interface\n\"(a, s1)\",lan1\n\"(s1, s2)\",swp9\n",
         [](Bytes bytes) {
             std::ignore = read_interfaces(decode_text("f", bytes), ring().problem().timed().network);
         }},
        {"addresses", "stream,address,vlan\nf,02:00:00:00:00:0b,9\ng,03-4E-57-00-00-01,\nh,,4094\n",
         [](Bytes bytes) {
             const Schedule schedule(Times{{0}, {0}, {0}});
             std::ignore = read_addresses(decode_text("f", bytes), Traffic(ring().problem(), schedule));
         }},
        {"certificate",
         R"({"certificate": {"kind": "cut", "link": "a>s1", "streams": ["h"], "demand": 13696, "usable": 1,
            "latency": 1, "allowed": 0, "from": 0, "to": 9, "kept": ["f"], "links": [{"link": "s1>s2", "weight": 2}],
            "scope": {"routes": "any", "cycle": 1, "kept": true},
            "others": ["overload", "deadline", "pair", "tick", "smt", "packing", "stretch", "blocked", "sat"]}})",
         parse_certificate},
        {"proof",
         "c variable 1 time 0 0 0 5\nc variable 2 time 1 1 3 9\nc variable 3 lowest 0 0 2\nc variable 4 "
         "cycle 1 99999\n"
         "p cnf 4 3\n-1 -2 -4 0\n1 3 0\n-3 0\n\f1 2 0\nd 1 3 0\n5 0\n0\n",
         parse_proof},
        {"suite",
         "group,source,streams,switches,periods,load,seeds,methods,rules,time_limit\ng,tight,8 9,4,2 4,90% "
         "1,1-3,z3 auto,strict tick=1 guard=0,0.5\n",
         parse_suite},
        {"records", record + '\n' + record + '\n',
         [](Bytes bytes) { use(parse_record_file("f", bytes).records); }},
        {"benchmarks", R"({"benchmarks": [{"name": "Yardstick", "real_time": 1.5, "time_unit": "ms"},
            {"name": "a", "run_name": "a", "aggregate_name": "mean", "error_occurred": false, "real_time": 2, "cv": -NaN}]})",
         [](Bytes bytes) { use(read_benchmark_json(decode_text("f", bytes))); }},
        {"arguments", "mine=solver 'a b' \"c\\\"\" {instance}\f1.0e3", parse_arguments},
    };
}

}  // namespace nowait
