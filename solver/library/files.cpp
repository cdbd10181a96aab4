// The public functions that read and write files, draw and export.
#include <fmt/core.h>

#include <filesystem>

#include "core/text/workbook.hpp"
#include "solver/library/problem_data.hpp"

namespace nowait {
inline namespace v1 {
namespace {

std::optional<TextFile> read_if_named(const std::string& path, const Warn& warn, const Charset& charset) {
    return path.empty() ? std::nullopt : std::optional(read_text(path, warn, charset));
}

/// A name for the file that holds after the host changes its working directory. Empty if there is none.
std::string lasting_name(const std::string& path) {
    std::error_code error;
    return std::filesystem::canonical(path, error);
}

ScheduleFile judged_file(const ProblemData& data, const std::string& path, const std::string& routes,
                         bool allow_missing) {
    return with_public_errors([&] {
        const ModelProblem& problem = data.usual.problem();
        ScheduleFile file;
        const Warn warn = appending_to(file.warnings);
        const StatedSchedule stated =
            judge_schedule(problem, read_text(path, warn, data.charset),
                           read_if_named(routes, warn, data.charset), allow_missing);
        file.times = stated.schedule.to_lists();
        for (StreamId s = 0; s < problem.size() && problem.is_timed(); ++s) {
            file.routes.push_back(route_text(problem.timed().network, stated.schedule.routes()[s]));
        }
        file.faults = messages_of(stated.faults);
        return file;
    });
}

Charset charset_called(const std::string& name) {
    return name.empty() ? Charset() : Charset(name);
}

ExportArguments export_arguments(const NamedOptions& options) {
    std::vector<std::string_view> names;
    for (const ExportOption& option : export_options()) {
        names.push_back(option.name);
    }
    ExportArguments arguments;
    for (const auto& [member, value] : options) {
        std::string name = member;
        std::ranges::replace(name, '_', '-');
        const auto option = std::ranges::find(export_options(), name, &ExportOption::name);
        if (option == export_options().end()) {
            throw InputError(unknown_choice("option", name, names));
        }
        if (!option->value_name.empty()) {
            arguments.emplace(name, value);
        } else if (value == "true" || value.empty()) {
            arguments.emplace(name, "");
        } else if (value != "false") {
            throw InputError(fmt::format("{} must be true or false, and is {}", member, quote(value)));
        }
    }
    return arguments;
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
    return parse_problem_texts(charset, read_problem_texts(charset, path, topology), rules_of(constraints));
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
    return judged_file(data_in(data_), path, routes, false);
}

ScheduleFile Problem::read_partial_schedule(const std::string& path, const std::string& routes) const {
    return judged_file(data_in(data_), path, routes, true);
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

std::vector<std::string> Problem::export_to(const std::string& folder, const std::string& format,
                                            const Times& times, const std::vector<std::string>& routes,
                                            const NamedOptions& options) const {
    if (!is_timed()) {
        throw Error("only a timed problem can be exported, since the slot model has no network");
    }
    return with_public_errors([&] {
        const ProblemData& data = data_in(data_);
        ExportRequest request = export_request(format, export_arguments(options));
        request.charset = data.charset;
        const Schedule schedule = data.schedule(times, routes);
        if (const auto faults = find_faults(data.usual.problem(), schedule,
                                            {.max_faults = 1, .allow_missing = request.is_partial});
            !faults.empty()) {
            throw Error("nothing was written, since the schedule is invalid: " + faults.front().message);
        }
        std::vector<std::string> warnings;
        const Exported exported =
            export_schedule(data.usual.problem(), schedule, request, appending_to(warnings));
        std::vector<std::string> inputs = data.inputs;
        inputs.insert(inputs.end(), {request.interfaces, request.addresses});
        for (const Document& document : exported.documents) {
            refuse_overwrite(folder + "/" + document.name, inputs);
        }
        write_documents(folder, exported.documents);
        warnings.insert(warnings.end(), exported.warnings.begin(), exported.warnings.end());
        return warnings;
    });
}

}  // namespace v1

ProblemTexts read_problem_texts(const std::string& charset, const std::string& path,
                                const std::string& topology) {
    return with_public_errors([&] {
        std::vector<std::string> warnings;
        TextFile streams = read_text(path, appending_to(warnings), charset_called(charset));
        std::optional<TextFile> links =
            read_if_named(topology, appending_to(warnings), charset_called(charset));
        streams.warn = ignore_warning;
        if (links) {
            links->warn = ignore_warning;
        }
        return ProblemTexts{std::move(streams),
                            std::move(links),
                            std::move(warnings),
                            {lasting_name(path), lasting_name(topology)}};
    });
}

v1::Problem parse_problem_texts(const std::string& charset, ProblemTexts texts, const Rules& rules) {
    return with_public_errors([&] {
        const auto prepare = [&](TextFile& file) {
            // A pickle has the bytes of a workbook, but not its sheets.
            if (is_zip(file.text) && !file.is_workbook()) {
                file = decode_text(file.name, file.text);
            }
            file.warn = appending_to(texts.warnings);
        };
        prepare(texts.streams);
        if (texts.topology) {
            prepare(*texts.topology);
        }
        Instance usual = parse_instance(texts.streams, texts.topology, rules);
        return Internals::made_of<v1::Problem>(ProblemData{std::move(usual), std::move(texts.warnings),
                                                           std::move(texts.inputs), charset_called(charset)});
    });
}

}  // namespace nowait
