#include <fmt/core.h>

#include "cli/instance_options.hpp"
#include "cli/progress.hpp"
#include "core/model/limits.hpp"
#include "core/pictures/gantt_svg.hpp"
#include "core/text/output_file.hpp"

namespace nowait::cli {
namespace {

Exit run_gantt(const Arguments& arguments) {
    const std::string path = arguments.text("output", "-");
    protect_inputs(arguments, path);
    const Instance instance = instance_from(arguments);
    const Quantity unit = instance.problem().is_timed() ? Quantity::time : Quantity::count;
    const GanttOptions options{arguments.number("from", unit, 0, limits::hyperperiod).value_or(0),
                               arguments.number("to", unit, 0, limits::hyperperiod)};
    const StatedSchedule stated =
        schedule_from(arguments, instance.problem(), read_text(arguments.operands()[1], warn));
    const auto [svg, shown, cycle] =
        draw_gantt(instance.on(stated.schedule.routes()), stated.schedule, stated.faults, options);
    write_file(path, svg);
    fmt::print(messages_beside(path), "drew {} to {} of a {} of {} {}{}\n", shown.begin, shown.end,
               cycle == instance.hyperperiod() ? "hyperperiod" : "cycle", cycle,
               instance.problem().time_unit(),
               !options.to && shown.length() < cycle ? "; --from and --to choose another range" : "");
    if (!stated.faults.empty()) {
        print_faults(messages_beside(path), stated.faults);
    }
    return stated.faults.empty() ? Exit::yes : Exit::no;
}

}  // namespace

Command gantt_command() {
    return {
        "gantt",
        "INSTANCE SCHEDULE",
        "Draw a schedule as SVG",
        "A row per link, time to the right, a colour per stream. An invalid schedule is drawn too, with its "
        "collisions circled, and gives exit code 1.",
        Options{output_option("Default: standard output."),
                {"from", "TIME", "In slots, or as a time such as 2ms. Default: 0."},
                {"to", "TIME", "Default: a hyperperiod later, or as much of it as stays readable."}} +
            instance_options() + Options{routes_option()},
        {"nowait gantt examples/metro.csv schedule.csv -o schedule.svg"},
        run_gantt};
}

}  // namespace nowait::cli
