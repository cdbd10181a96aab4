// Why `Json` is not nlohmann's document: TSNBench keeps its streams as the members of one object, in an order
// that we must keep, and nlohmann's ordered document searches all earlier members for each new one.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/text/json.hpp"
#include "experiments/benchmarks/timing.hpp"

namespace nowait {
namespace {

TextFile tsnbench_streams(int streams) {
    TextFile file{"streams.json", "{"};
    for (int s = 0; s < streams; ++s) {
        file.text += fmt::format(
            R"({}"stream{}": {{"sources": ["a"], "destinations": ["b"], "cycle_time_ns": 1000000, "frame_size_b": 125}})",
            s == 0 ? "" : ",", s);
    }
    file.text += '}';
    return file;
}

template <typename Parse>
void add_parser(const std::string& name, const Parse& parse) {
    add("json/45000/" + name,
        [parse](auto& state) {
            const TextFile file = tsnbench_streams(45'000);
            time_against_sort(state, million, [&] { benchmark::DoNotOptimize(parse(file)); });
        })
        ->UseRealTime()
        ->Iterations(1);
}

}  // namespace

void add_json_benchmarks() {
    add_parser("ours", [](const TextFile& file) { return Json::parse(file); });
    add_parser("ordered_json", [](const TextFile& file) { return nlohmann::ordered_json::parse(file.text); });
}

}  // namespace nowait
