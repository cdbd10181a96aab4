#include <fmt/core.h>

#include "cli/answers.hpp"
#include "cli/instance_options.hpp"
#include "core/formats/slot_csv.hpp"
#include "core/formats/tsnkit_csv.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/text/output_file.hpp"
#include "core/text/suggestion.hpp"
#include "generators/generators.hpp"

#include <algorithm>

namespace nowait::cli {
namespace {

/// Of switches, cars and switches per car, any two give the third.
void read_shape(const Arguments& arguments, Request& request) {
    const auto count = [&](std::string_view option, std::int64_t least) {
        return arguments.number(option, Quantity::count, least, limits::switches);
    };
    const auto per_car = count("switches-per-car", 1);
    auto cars = count("cars", 1);
    const std::int64_t switches =
        count("switches", 2).value_or(cars && per_car ? *cars * *per_car : request.switches);
    if (per_car) {
        cars = cars.value_or(switches / *per_car);
        if (*cars * *per_car != switches) {
            throw InputError(fmt::format("{} switches do not make {} cars of {}", switches, *cars, *per_car));
        }
    }
    request.switches = static_cast<std::uint32_t>(std::min(switches, limits::switches + 1));
    request.cars = cars ? std::optional(static_cast<std::uint32_t>(*cars)) : std::nullopt;
}

Request request_from(const Arguments& arguments) {
    Request request;
    request.streams =
        arguments.number("streams", Quantity::count, 0, limits::streams).value_or(request.streams);
    request.seed = arguments.number("seed", Quantity::count, 0, unbounded).value_or(1);
    request.load = arguments.number("load", Quantity::share, 1, unbounded);
    for (const std::string& period : arguments.list("periods")) {
        request.periods.push_back(option_number("periods", period, Quantity::count, 1, limits::hyperperiod));
    }
    read_shape(arguments, request);
    return request;
}

Instance write_timed_train(const Request& request, OutputFile& streams, const std::string& topology_path) {
    OutputFile topology(topology_path);
    Instance instance(generate_timed_train(request));
    streams << tsnkit_streams_text(*instance.timed(), Naming::names);
    topology << tsnkit_topology_text(instance.timed()->network, Naming::names);
    streams.flush();
    topology.commit();
    return instance;
}

Exit run(const Arguments& arguments) {
    const std::string& kind = arguments.operands()[0];
    if (std::ranges::find(generator_names, kind) == generator_names.end()) {
        throw InputError(unknown_choice("generator", kind, generator_names));
    }
    const Request request = request_from(arguments);
    const std::string path = arguments.text("output", "-");
    const std::string topology = arguments.text("network");
    if (!topology.empty() && (kind != "train" || topology == path)) {
        throw InputError("--network goes with 'generate train', and names another file than --output");
    }
    refuse_overwrite(path, std::vector{topology});
    OutputFile out(path);
    const Instance instance =
        topology.empty() ? Instance(generate(kind, request)) : write_timed_train(request, out, topology);
    if (topology.empty()) {
        write_slot_instance(out, instance);
    }
    out.commit();
    fmt::print(messages_beside(topology == "-" ? topology : path), "{}\n{}\n", size_text(instance),
               fullest_text(instance));
    return Exit::yes;
}

}  // namespace

Command generate_command() {
    return {
        "generate",
        "random|train|tight",
        "Write a seeded instance",
        "random draws ends and periods uniformly. train has its controller in car 1, and most streams go to "
        "it "
        "or come from it. tight fills every port to the same load. The same arguments give the same bytes on "
        "every platform, and a request that cannot be met is refused.",
        {{"streams", "N", "The number of streams. Default: 100."},
         {"switches", "N", "The length of the chain. Default: 32."},
         {"seed", "S", "Default: 1."},
         {"periods", "A,B,...",
          "The periods to draw from, in slots. Default: powers of two that suit the load."},
         {"load", "SHARE",
          "The load of the fullest port, such as 0.95, 95% or 110%. Default for tight: 100%. Otherwise it is "
          "at most that, unless --periods are given."},
         {"cars", "N", "For a train. Default: one per four switches."},
         {"switches-per-car", "N", "For a train. With --cars, it sets the length of the chain."},
         {"network", "FILE", "For a train: write a timed instance, with its topology in FILE."},
         output_option("Default: standard output.")},
        {"nowait generate tight --streams 1100 --switches 32 --load 95% --seed 1 -o tight.csv",
         "nowait generate train --cars 6 --switches-per-car 2 --network topology.csv -o streams.csv"},
        run};
}

}  // namespace nowait::cli
