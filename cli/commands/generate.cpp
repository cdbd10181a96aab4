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
#include "generators/loaded.hpp"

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
    if (arguments.has("sizes")) {
        request.sizes = sizes_in(arguments.text("sizes"), [](std::string_view text, std::int64_t least) {
            return option_number("sizes", text, Quantity::size, least, limits::frame_bytes - 1);
        });
    }
    request.redundancy = arguments.number("redundancy", Quantity::count, 1, limits::copies).value_or(1);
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
        throw InputError(
            "--fullness and --planted go with 'generate ring', 'ladder', 'grid' and 'star', "
            "without --load and --sizes");
    }
    const bool has_slots = std::ranges::find(generator_names, kind) != generator_names.end();
    if (!has_slots && !arguments.has("network")) {
        throw InputError(fmt::format("a {} is timed, and needs --network FILE for its topology", kind));
    }
    if (has_slots && kind != "train" && arguments.has("network")) {
        throw InputError(
            "--network goes with 'generate train', 'line', 'ring', 'tree', 'ladder', 'grid' and 'star'");
    }
    for (const std::string_view option : {"sizes", "redundancy"}) {
        if (arguments.has(option) && !arguments.has("network")) {
            throw InputError(fmt::format("--{} needs a timed instance, and so --network FILE", option));
        }
    }
    std::vector<std::string> outputs{arguments.text("output", "-")};
    std::FILE* messages = messages_beside(outputs[0]);
    warn_of_extension(outputs[0], "CSV");
    for (const std::string_view option : {"network", "planted"}) {
        const std::string path = arguments.text(option);
        if (!path.empty() && std::ranges::find(outputs, path) != outputs.end()) {
            throw InputError(fmt::format("--{} must name another file than the other outputs", option));
        }
        refuse_overwrite(path, outputs);
        warn_of_extension(path, "CSV");
        outputs.push_back(path);
        messages = messages == stderr ? stderr : messages_beside(path);
    }
    return messages;
}

Exit run_generate(const Arguments& arguments) {
    const std::string& kind = arguments.operands()[0];
    std::vector<std::string_view> kinds(generator_names.begin(), generator_names.end());
    std::ranges::remove_copy(loaded_shapes, std::back_inserter(kinds), "train");
    if (std::ranges::find(kinds, kind) == kinds.end()) {
        throw InputError(unknown_choice("generator", kind, kinds));
    }
    const Request request = request_from(arguments, default_request(kind));
    std::FILE* const messages =
        check_options(arguments, kind, is_planted_shape(kind) && !is_loaded(kind, request));
    OutputFile out(arguments.text("output", "-"));
    const bool is_timed = arguments.has("network");
    const Instance instance = is_timed ? write_timed(arguments, generate_timed(kind, request), out)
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
        "random|train|tight|line|ring|tree|ladder|grid|star",
        "Write a seeded instance",
        "random draws ends and periods uniformly. train has its controller in car 1, and most streams go to "
        "it or come from it. tight fills every port to the same load. ring, ladder, grid and star are timed "
        "networks that are filled round a planted schedule. With --load or --sizes, these and a timed train "
        "carry real traffic instead, as line and tree always do: frames of mixed sizes and periods, for "
        "which no schedule need exist. The same arguments give the same bytes on every platform, and a "
        "request that cannot be met is refused.",
        {{"streams", "N", "The number of streams. Default: 100, or 400 in a ring, ladder, grid or star."},
         {"switches", "N", "The number of switches. Default: 32, or 16 in a ring, ladder, grid or star."},
         {"seed", "S", "Default: 1."},
         {"periods", "A,B,...",
          "The periods to draw from, in slots. Default: powers of two that suit the load. For real traffic "
          "they are ratios, and the load sets their unit. Default: 1,2,4,8,16."},
         {"load", "SHARE",
          "The load of the fullest port, such as 0.95, 95% or 110%. Default for tight: 100%, and for real "
          "traffic 50%. Otherwise it is at most that, unless --periods are given."},
         {"sizes", "A-B",
          "For real traffic: the smallest and the largest frame, in bytes. Default: 64-1518."},
         {"redundancy", "K",
          "For real traffic: the copies of every stream. A planted ring or ladder takes 2. Default: 1."},
         {"cars", "N", "For a train. Default: one per four switches."},
         {"switches-per-car", "N", "For a train. With --cars, it sets the length of the chain."},
         {"network", "FILE",
          "For all but random and tight: write a timed instance, with its topology in FILE."},
         {"fullness", "SHARE",
          "For a planted network: the streams as a share of those that fill it. At 100% it is filled until "
          "3,000 further streams find no room, which gives about --streams. Default: 50%."},
         {"planted", "FILE", "For a planted network: also write the planted schedule."},
         output_option("Default: standard output.")},
        {"nowait generate tight --streams 1100 --switches 32 --load 95% --seed 1 -o tight.csv",
         "nowait generate train --cars 6 --switches-per-car 2 --network topology.csv -o streams.csv",
         "nowait generate grid --streams 300 --fullness 90% --network grid.csv -o grid-streams.csv",
         "nowait generate ring --streams 45000 --switches 32 --load 75% --network ring.csv -o traffic.csv"},
        run_generate};
}

}  // namespace nowait::cli
