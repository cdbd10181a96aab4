#include <fmt/core.h>

#include "cli/answers.hpp"
#include "cli/instance_options.hpp"
#include "core/formats/schedule_csv.hpp"
#include "core/formats/slot_csv.hpp"
#include "core/formats/tsnkit_writer.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/text/output_file.hpp"
#include "core/text/suggestion.hpp"
#include "generators/generators.hpp"
#include "generators/planted.hpp"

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

/// `request` has the defaults.
Request request_from(const Arguments& arguments, Request request) {
    request.streams =
        arguments.number("streams", Quantity::count, 0, limits::streams).value_or(request.streams);
    request.seed = arguments.number("seed", Quantity::count, 0, unbounded).value_or(1);
    request.load = arguments.number("load", Quantity::share, 1, unbounded);
    for (const std::string& period : arguments.list("periods")) {
        request.periods.push_back(option_number("periods", period, Quantity::count, 1, limits::hyperperiod));
    }
    request.fullness = arguments.number("fullness", Quantity::share, full_load / 100, full_load);
    read_shape(arguments, request);
    return request;
}

/// All files are written out before the first is put in place.
Instance write_timed(const Arguments& arguments, Planted planted, OutputFile& streams) {
    OutputFile topology(arguments.text("network"));
    Instance instance(std::move(planted.problem));
    const Problem& problem = instance.problem();
    streams << tsnkit_streams_text(problem.timed(), Naming::names);
    topology << tsnkit_topology_text(problem.timed().network, Naming::names);
    streams.flush();
    topology.flush();
    if (arguments.has("planted")) {
        OutputFile schedule(arguments.text("planted"));
        write_schedule(schedule, problem, planted.schedule);
        schedule.commit();
    }
    topology.commit();
    return instance;
}

/// Refuses options that do not go with the kind, and outputs that clash. Returns where the summary goes.
std::FILE* check_options(const Arguments& arguments, std::string_view kind, bool is_planted) {
    if (!is_planted && (arguments.has("fullness") || arguments.has("planted"))) {
        throw InputError("--fullness and --planted go with 'generate ring', 'ladder', 'grid' and 'star'");
    }
    if (is_planted ? !arguments.has("network") : arguments.has("network") && kind != "train") {
        throw InputError(is_planted
                             ? fmt::format("a {} is timed, and needs --network FILE for its topology", kind)
                             : "--network goes with 'generate train', 'ring', 'ladder', 'grid' and 'star'");
    }
    std::vector<std::string> outputs{arguments.text("output", "-")};
    std::FILE* messages = messages_beside(outputs[0]);
    for (const std::string_view option : {"network", "planted"}) {
        const std::string path = arguments.text(option);
        if (!path.empty() && std::ranges::find(outputs, path) != outputs.end()) {
            throw InputError(fmt::format("--{} must name another file than the other outputs", option));
        }
        refuse_overwrite(path, outputs);
        outputs.push_back(path);
        messages = messages == stderr ? stderr : messages_beside(path);
    }
    return messages;
}

Exit run_generate(const Arguments& arguments) {
    const std::string& kind = arguments.operands()[0];
    std::vector<std::string_view> kinds(generator_names.begin(), generator_names.end());
    kinds.insert(kinds.end(), planted_shapes.begin(), planted_shapes.end());
    if (std::ranges::find(kinds, kind) == kinds.end()) {
        throw InputError(unknown_choice("generator", kind, kinds));
    }
    const bool is_planted = is_planted_shape(kind);
    const Request request = request_from(arguments, default_request(kind));
    std::FILE* const messages = check_options(arguments, kind, is_planted);
    OutputFile out(arguments.text("output", "-"));
    const bool is_timed = arguments.has("network");
    const Instance instance = is_timed ? write_timed(arguments,
                                                     is_planted ? generate_planted(kind, request)
                                                                : Planted{generate_timed_train(request)},
                                                     out)
                                       : Instance(generate(kind, request));
    if (!is_timed) {
        write_slot_instance(out, instance.problem());
    }
    out.commit();
    fmt::print(messages, "{}\n{}\n", size_text(instance.problem()), fullest_text(instance));
    return Exit::yes;
}

}  // namespace

Command generate_command() {
    return {
        "generate",
        "random|train|tight|ring|ladder|grid|star",
        "Write a seeded instance",
        "random draws ends and periods uniformly. train has its controller in car 1, and most streams go to "
        "it "
        "or come from it. tight fills every port to the same load. ring, ladder, grid and star are timed "
        "networks that are filled round a planted schedule. The same arguments give the same bytes on "
        "every platform, and a request that cannot be met is refused.",
        {{"streams", "N", "The number of streams. Default: 100, or 400 in a planted network."},
         {"switches", "N", "The number of switches. Default: 32, or 16 in a planted network."},
         {"seed", "S", "Default: 1."},
         {"periods", "A,B,...",
          "The periods to draw from, in slots. Default: powers of two that suit the load."},
         {"load", "SHARE",
          "The load of the fullest port, such as 0.95, 95% or 110%. Default for tight: 100%. Otherwise it is "
          "at most that, unless --periods are given."},
         {"cars", "N", "For a train. Default: one per four switches."},
         {"switches-per-car", "N", "For a train. With --cars, it sets the length of the chain."},
         {"network", "FILE",
          "For a train or a planted network: write a timed instance, with its topology in FILE."},
         {"fullness", "SHARE",
          "For a planted network: the streams as a share of those that fill it. At 100% it is filled until "
          "3,000 further streams find no room, which gives about --streams. Default: 50%."},
         {"planted", "FILE", "For a planted network: also write the planted schedule."},
         output_option("Default: standard output.")},
        {"nowait generate tight --streams 1100 --switches 32 --load 95% --seed 1 -o tight.csv",
         "nowait generate train --cars 6 --switches-per-car 2 --network topology.csv -o streams.csv",
         "nowait generate grid --streams 300 --fullness 90% --network grid.csv -o grid-streams.csv"},
        run_generate};
}

}  // namespace nowait::cli
