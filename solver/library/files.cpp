// The public functions that read and write files, and the one that draws.
#include <filesystem>

#include "core/formats/instance_file.hpp"
#include "core/formats/route_text.hpp"
#include "core/formats/schedule_csv.hpp"
#include "core/formats/slot_csv.hpp"
#include "core/formats/tsnkit_writer.hpp"
#include "core/pictures/gantt_svg.hpp"
#include "core/verify/verify.hpp"
#include "solver/schedule_file.hpp"
// This brings in the public header, and so comes last.
#include "solver/library/problem_data.hpp"

namespace nowait {
inline namespace v1 {
namespace {

Warn appending_to(std::vector<std::string>& warnings) {
    return [&warnings](const std::string& warning) { warnings.push_back(warning); };
}

std::optional<TextFile> read_if_named(const std::string& path, const Warn& warn, const Charset& charset) {
    return path.empty() ? std::nullopt : std::optional(read_text(path, warn, charset));
}

/// A name for the file that holds after the host changes its working directory. Empty if there is none.
std::string lasting_name(const std::string& path) {
    std::error_code error;
    return std::filesystem::canonical(path, error);
}

/// Both files are written out before the first is put in place.
void write_timed_problem(const TimedProblem& problem, const std::string& path, const std::string& topology) {
    const Framing framing = problem.network.framing();
    if (framing.preamble != 0 || framing.gap != 0) {
        throw Error("a problem that was read from JSON cannot be written, since CSV has no preamble and gap");
    }
    if (path == topology) {
        throw Error("the streams and the topology need a file each");
    }
    refuse_overwrite(topology, std::vector{path});
    OutputFile streams(path);
    OutputFile links(topology);
    streams << tsnkit_streams_text(problem, Naming::names);
    links << tsnkit_topology_text(problem.network, Naming::names);
    streams.flush();
    links.commit();
    streams.commit();
}

}  // namespace

Problem Problem::read(const std::string& path, const std::string& topology, const Constraints& constraints) {
    return read_in_charset("", path, topology, constraints);
}

Problem Problem::read_in_charset(const std::string& charset, const std::string& path,
                                 const std::string& topology, const Constraints& constraints) {
    return with_public_errors([&] {
        const InstanceFiles files{path, topology, charset.empty() ? Charset() : Charset(charset)};
        std::vector<std::string> warnings;
        Instance usual = load_instance(files, rules_of(constraints), appending_to(warnings));
        std::vector<std::string> inputs{lasting_name(path), lasting_name(topology)};
        return Problem(std::make_shared<ProblemData>(
            ProblemData{std::move(usual), std::move(warnings), std::move(inputs), files.charset}));
    });
}

Problem Problem::keeping_file(const std::string& path, const std::string& routes) const {
    return with_public_errors([&] {
        const ProblemData& data = data_in(data_);
        std::vector<std::string> warnings = data.warnings;
        const Warn warn = appending_to(warnings);
        const std::shared_ptr<ProblemData> kept = data.with(
            keeping_schedule(data.usual.problem().without_kept(), read_text(path, warn, data.charset),
                             read_if_named(routes, warn, data.charset)));
        kept->warnings = std::move(warnings);
        kept->inputs.insert(kept->inputs.end(), {lasting_name(path), lasting_name(routes)});
        return Problem(kept);
    });
}

void Problem::write(const std::string& path, const std::string& topology) const {
    if (topology.empty() == is_timed()) {
        throw Error(is_timed() ? "a timed problem needs a second file, for its topology"
                               : "a problem of the slot model has no topology to write");
    }
    with_public_errors([&] {
        const ProblemData& data = data_in(data_);
        refuse_overwrite(path, data.inputs);
        refuse_overwrite(topology, data.inputs);
        if (is_timed()) {
            write_timed_problem(data.usual.problem().timed(), path, topology);
        } else {
            OutputFile out(path);
            write_slot_instance(out, data.usual.problem());
            out.commit();
        }
    });
}

ScheduleFile Problem::read_schedule(const std::string& path, const std::string& routes) const {
    return with_public_errors([&] {
        const ProblemData& data = data_in(data_);
        const ModelProblem& problem = data.usual.problem();
        ScheduleFile file;
        const Warn warn = appending_to(file.warnings);
        const StatedSchedule stated = judge_schedule(problem, read_text(path, warn, data.charset),
                                                     read_if_named(routes, warn, data.charset));
        file.times = stated.schedule.to_lists();
        for (StreamId s = 0; s < problem.size() && problem.is_timed(); ++s) {
            file.routes.push_back(route_text(problem.timed().network, stated.schedule.routes()[s]));
        }
        file.faults = messages_of(stated.faults);
        return file;
    });
}

void Problem::write_schedule(const std::string& path, const Times& times,
                             const std::vector<std::string>& routes) const {
    with_public_errors([&] {
        const ProblemData& data = data_in(data_);
        refuse_overwrite(path, data.inputs);
        const Schedule schedule = data.schedule(times, routes);
        OutputFile out(path);
        nowait::write_schedule(out, data.usual.problem(), schedule);
        out.commit();
    });
}

std::string Problem::draw(const Times& times, const std::vector<std::string>& routes, std::int64_t from,
                          std::optional<std::int64_t> to) const {
    if (std::min(from, to.value_or(0)) < 0 || std::max(from, to.value_or(0)) > limits::hyperperiod) {
        throw Error("the range to draw must lie between 0 and 2^59");
    }
    return with_public_errors([&] {
        const ProblemData& data = data_in(data_);
        const Schedule schedule = data.schedule(times, routes);
        const std::vector<Fault> faults = find_faults(data.usual.problem(), schedule);
        return draw_gantt(data.usual.on(schedule.routes()), schedule, faults, {from, to}).svg;
    });
}

}  // namespace v1
}  // namespace nowait
