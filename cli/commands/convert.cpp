#include "algorithms/exact/convert.hpp"

#include <fmt/core.h>

#include "cli/answers.hpp"
#include "cli/instance_options.hpp"
#include "core/formats/slot_csv.hpp"
#include "core/model/error.hpp"
#include "core/text/output_file.hpp"

namespace nowait::cli {
namespace {

std::string left_out(const Conversion& conversion) {
    std::string text =
        "the slot model leaves out: the links of end stations, and the differences between frame sizes and "
        "between hops";
    text += conversion.deadlines > 0 ? fmt::format("; {}", count_of(conversion.deadlines, "deadline")) : "";
    text += conversion.jitter_bounds > 0
                ? fmt::format("; {}", count_of(conversion.jitter_bounds, "jitter bound"))
                : "";
    text += conversion.windows > 0 ? fmt::format("; {}", count_of(conversion.windows, "window")) : "";
    text += conversion.priorities > 0 ? "; the priorities" : "";
    if (conversion.multicasts > 0) {
        text += fmt::format("\n{} became one stream per direction, to the farthest listener",
                            count_of(conversion.multicasts, "multicast stream"));
    }
    return text + "\nso its verdict says nothing certain about the network; 'nowait solve --network' does";
}

Exit run_convert(const Arguments& arguments) {
    const std::string path = arguments.text("output", "-");
    warn_of_extension(path, "CSV");
    protect_inputs(arguments, path);
    OutputFile out(path);
    const Instance timed = instance_from(arguments);
    if (!timed.problem().is_timed()) {
        throw InputError("the option --network is required");
    }
    Conversion conversion;
    std::optional<Problem> slots;
    try {
        conversion = convert_to_slots(timed, arguments.has("power-of-two"));
        slots.emplace(std::move(conversion.problem));
    } catch (const InputError& error) {
        throw InputError(fmt::format(
            "cannot convert {}{}: {}", printable(arguments.operands()[0]),
            arguments.has("network") ? " on " + printable(arguments.text("network")) : "", error.what()));
    }
    write_slot_instance(out, *slots);
    out.commit();
    fmt::print(messages_beside(path),
               "a line of {}; a slot is {:.10g} ns and holds the longest forwarding time of {} ns\n{}\n{}\n",
               count_of(conversion.switches, "switch"),
               static_cast<double>(conversion.block) / static_cast<double>(conversion.slots_per_block),
               conversion.forwarding_time, size_text(*slots), left_out(conversion));
    return Exit::yes;
}

}  // namespace

Command convert_command() {
    return {"convert",
            "STREAMS",
            "Turn a line network into a slot instance",
            "Finds the chain from the links and takes the shortest slot that holds the largest frame's "
            "forwarding "
            "time and divides all periods. No period is rounded. Says what the slot model leaves out.",
            {{"network", "TOPOLOGY", "The line's topology, unless STREAMS holds it."},
             {"power-of-two", "",
              "Lengthen the slot until all periods are powers of two, as the method paper needs."},
             charset_option(),
             output_option("Default: standard output.")},
            {"nowait convert examples/line/streams.csv --network examples/line/topology.csv -o slots.csv"},
            run_convert};
}

}  // namespace nowait::cli
