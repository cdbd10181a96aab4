// nowait._core: the public library, and the steps of a campaign, with every long call as a job. The package's
// Python files check the arguments and give it its shape, and nowait/_core.pyi states its types.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <sys/prctl.h>

#include <csignal>
#include <tuple>

#include "solver/python/library_job.hpp"
#include "solver/python/runs.hpp"

namespace nowait::python {
namespace {

namespace py = pybind11;

using v1::Problem;

using Text = std::string;
using Texts = std::vector<std::string>;
using Number = std::int64_t;
using MaybeNumber = std::optional<Number>;

// A structure of the library comes from Python as a tuple of its members, in their order.
using RequestRow =
    std::tuple<Text, MaybeNumber, std::optional<std::uint32_t>, std::uint64_t, std::vector<Number>,
               std::optional<double>, std::optional<double>, std::optional<std::uint32_t>, bool>;
using QueryRow = std::tuple<Text, Text, std::optional<double>, unsigned, std::uint64_t>;
using RunRow = std::tuple<Text, Text, Text, double, unsigned, Number>;
using ColumnRows = std::vector<std::pair<Text, std::vector<Cell>>>;

template <typename Structure, typename Row>
Structure from_row(const Row& row) {
    return std::apply([](const auto&... members) { return Structure{members...}; }, row);
}

Columns columns_of(const ColumnRows& rows) {
    Columns columns;
    for (const auto& [name, cells] : rows) {
        columns.push_back({name, cells});
    }
    return columns;
}

ColumnRows rows_of(Columns columns) {
    ColumnRows rows;
    for (Column& column : columns) {
        rows.emplace_back(std::move(column.name), std::move(column.cells));
    }
    return rows;
}

Problem from_tables(const ColumnRows& streams, const ColumnRows& links, const NamedOptions& rules) {
    return Problem::from_tables(columns_of(streams), columns_of(links), rules);
}

Problem parse_texts(const Text& charset, const ProblemTexts& texts, const NamedOptions& rules) {
    return parse_problem_texts(charset, texts, with_public_errors([&] { return changed({}, rules); }));
}

Problem generate(const RequestRow& request, const NamedOptions& options, const NamedOptions& rules) {
    return Problem::generate_with(from_row<GeneratorRequest>(request), options).with_rules(rules);
}

std::unique_ptr<LibraryJob> run(const Problem& problem, const QueryRow& row) {
    const auto& [method, objective, seconds, threads, seed] = row;
    Query query = Query().with_method(method).with_objective(objective).with_threads(threads).with_seed(seed);
    if (seconds) {
        query = query.with_time_limit(*seconds);
    }
    return LibraryJob::start([problem, query](const std::atomic<bool>& cancelled) {
        return problem.run(query.cancelled_by(&cancelled));
    });
}

std::pair<ColumnRows, ColumnRows> inspect_rows(const Problem& problem, const Times& times,
                                               const Texts& routes) {
    std::map<Text, Columns> tables = problem.inspect(times, routes);
    return {rows_of(std::move(tables.at("streams"))), rows_of(std::move(tables.at("links")))};
}

/// What `keeping` takes to keep the same streams again. Empty if none are kept.
std::pair<Times, Texts> kept_by(const Problem& problem) {
    const ModelProblem& own = Internals::of<ProblemData>(problem).usual.problem();
    if (!own.has_kept()) {
        return {};
    }
    Texts routes;
    for (StreamId s = 0; s < own.size() && own.is_timed(); ++s) {
        routes.push_back(own.is_kept(s) ? route_text(own.timed().network, own.kept().routes()[s]) : "");
    }
    return {own.kept().to_lists(), routes};
}

/// In nanoseconds.
Number parse_time(const Text& what, const Text& text, bool is_bare_in_seconds) {
    try {
        return parse_quantity(text, is_bare_in_seconds ? Quantity::seconds : Quantity::time, 0, unbounded);
    } catch (const InputError& error) {
        throw Error(what + ": " + error.what());
    }
}

Text plan_from_row(const Problem& problem, const Text& name, const RunRow& settings) {
    return plan_run(problem, name, from_row<RunSettings>(settings));
}

/// A function that starts a job, which calls `function` with copies of the arguments.
template <typename... Arguments, typename Function>
auto job_calling(Function function) {
    return [function](std::decay_t<Arguments>... arguments) {
        return LibraryJob::start(
            [function, ... copies = std::move(arguments)](const std::atomic<bool>& /*cancelled*/) {
                if constexpr (std::is_void_v<std::invoke_result_t<Function, Arguments...>>) {
                    std::invoke(function, copies...);
                    return nullptr;
                } else {
                    return std::invoke(function, copies...);
                }
            });
    };
}

template <typename Returned, typename... Arguments>
auto as_job(Returned (*function)(Arguments...)) {
    return job_calling<Arguments...>(function);
}

template <typename Returned, typename Owner, typename... Arguments>
auto as_job(Returned (Owner::*member)(Arguments...) const) {
    return job_calling<const Owner&, Arguments...>(member);
}

/// A message may quote a path, whose bytes need not be UTF-8.
py::str message_of(std::string_view text) {
    return py::reinterpret_steal<py::str>(
        PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "backslashreplace"));
}

py::list messages_of(const Texts& texts) {
    py::list messages;
    for (const Text& text : texts) {
        messages.append(message_of(text));
    }
    return messages;
}

Texts stream_names(const Problem& problem) {
    Texts names(problem.size());
    for (std::size_t s = 0; s < names.size(); ++s) {
        names[s] = problem.name(s);
    }
    return names;
}

/// Per stream, which copy it is.
std::vector<StreamId> copy_numbers(const Problem& problem) {
    const ModelProblem& own = Internals::of<ProblemData>(problem).usual.problem();
    std::vector<StreamId> numbers(own.size());
    for (StreamId s = 0; s < own.size(); ++s) {
        numbers[s] = s - own.original(s);
    }
    return numbers;
}

py::tuple profile_row(const Problem& problem, std::size_t stream) {
    const StreamProfile profile = problem.profile(stream);
    py::list footprint;
    for (const LinkUse& use : profile.footprint) {
        footprint.append(py::make_tuple(use.link, use.start, use.length));
    }
    return py::make_tuple(profile.talker, profile.listeners, profile.period, profile.jitter,
                          py::make_tuple(profile.first_offset, profile.end_offset, profile.offset_step),
                          footprint);
}

const char* verdict_word(const Result& result) {
    if (result.verdict() == Verdict::unknown) {
        return "unknown";
    }
    return result.verdict() == Verdict::feasible ? "feasible" : "infeasible";
}

/// Names and paths need not be UTF-8, so they are pickled as bytes. The warnings were given once already.
py::tuple saved_texts(const ProblemTexts& texts) {
    py::list files;
    files.append(py::make_tuple(py::bytes(texts.streams.name), py::bytes(texts.streams.text)));
    if (texts.topology) {
        files.append(py::make_tuple(py::bytes(texts.topology->name), py::bytes(texts.topology->text)));
    }
    return py::make_tuple(files, std::vector<py::bytes>(texts.inputs.begin(), texts.inputs.end()));
}

ProblemTexts restored_texts(const py::tuple& saved) {
    const auto files = saved[0].cast<std::vector<std::pair<Text, Text>>>();
    ProblemTexts texts{.streams = {files.at(0).first, files.at(0).second}, .inputs = saved[1].cast<Texts>()};
    if (files.size() > 1) {
        texts.topology = {files[1].first, files[1].second};
    }
    return texts;
}

void translate_error(std::exception_ptr thrown) {
    try {
        std::rethrow_exception(std::move(thrown));
    } catch (const Error& error) {
        PyErr_SetObject(py::module_::import("nowait._errors").attr("Error").ptr(),
                        message_of(error.what()).ptr());
    }
}

void define_results(py::module_& module) {
    py::class_<LibraryJob>(module, "Job", py::module_local())
        .def("wait", &LibraryJob::wait)
        .def("cancel", &LibraryJob::cancel)
        .def("take", &LibraryJob::take);

    py::class_<Result>(module, "Result", py::module_local())
        .def("verdict", verdict_word)
        .def("method", &Result::method)
        .def("explanation", [](const Result& own) { return message_of(own.explanation()); })
        .def("seconds", &Result::seconds)
        .def("times", &Result::times)
        .def("routes", &Result::routes)
        .def("value", &Result::value)
        .def("bound", &Result::bound)
        .def("json", as_job(&Result::json))
        .def("warnings", [](const Result& own) { return messages_of(own.warnings()); });

    py::class_<ProblemTexts>(module, "ProblemTexts", py::module_local())
        .def(py::pickle(&saved_texts, &restored_texts));

    py::class_<ScheduleFile>(module, "ScheduleFile", py::module_local())
        .def("times", [](const ScheduleFile& own) -> const Times& { return own.times; })
        .def("routes", [](const ScheduleFile& own) -> const Texts& { return own.routes; })
        .def("faults", [](const ScheduleFile& own) { return messages_of(own.faults); })
        .def("warnings", [](const ScheduleFile& own) { return messages_of(own.warnings); });
}

void define_problem(py::module_& module) {
    py::class_<Problem>(module, "Problem", py::module_local())
        .def("is_timed", &Problem::is_timed)
        .def("size", &Problem::size)
        .def("hyperperiod", &Problem::hyperperiod)
        .def("names", stream_names)
        .def("copy_numbers", copy_numbers)
        .def("profile", profile_row)
        .def("warnings", [](const Problem& problem) { return messages_of(problem.warnings()); })
        .def("rules", &Problem::rules)
        .def("stream_table", [](const Problem& problem) { return rows_of(problem.stream_table()); })
        .def("link_table", [](const Problem& problem) { return rows_of(problem.link_table()); })
        .def("kept", kept_by)
        .def("with_rules", as_job(&Problem::with_rules))
        .def("keeping", as_job(&Problem::keeping))
        .def("keeping_file", as_job(&Problem::keeping_file))
        .def("run", run)
        .def("verify", as_job(&Problem::verify_routed))
        .def("verify_partial", as_job(&Problem::verify_partial))
        .def("inspect", as_job(inspect_rows))
        .def("export_to", as_job(&Problem::export_to))
        .def("read_partial_schedule", as_job(&Problem::read_partial_schedule))
        .def("write", as_job(&Problem::write))
        .def("read_schedule", as_job(&Problem::read_schedule))
        .def("write_schedule", as_job(&Problem::write_schedule))
        .def("draw", as_job(&Problem::draw));

    module.def("from_tables", as_job(from_tables));
    module.def("read_texts", as_job(read_problem_texts));
    module.def("parse_texts", as_job(parse_texts));
    module.def("generate", as_job(generate));
    module.def("default_rules", [] { return rules_json({}).dump(); });
    module.def("parse_time", parse_time);
}

void define_runs(py::module_& module) {
    py::class_<RunFolder>(module, "RunFolder", py::module_local())
        .def(py::init<const Text&>())
        .def("append", &RunFolder::append)
        .def("close", &RunFolder::close);

    module.def("plan_run", as_job(plan_from_row));
    module.def("run_method", as_job(run_method));
    module.def("judge_run", as_job(judge_run));
    module.def("end_with_parent", [] { prctl(PR_SET_PDEATHSIG, SIGKILL); });
}

}  // namespace
}  // namespace nowait::python

PYBIND11_MODULE(_core, module) {
    pybind11::register_local_exception_translator(nowait::python::translate_error);
    module.attr("version") = NOWAIT_VERSION;
    module.def("methods", nowait::available_methods);
    nowait::python::define_results(module);
    nowait::python::define_problem(module);
    nowait::python::define_runs(module);
}
