// nowait._core: the public library as it is, with every long call as a job. The package's Python files check
// the arguments and give it its shape, and nowait/_core.pyi states its types.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <tuple>

#include "library_job.hpp"
#include "nowait/nowait.hpp"

namespace nowait::python {
namespace {

namespace py = pybind11;

using Text = std::string;
using Texts = std::vector<std::string>;
using Number = std::int64_t;
using MaybeNumber = std::optional<Number>;

// A structure of the library comes from Python as a tuple of its members, in their order.
using ConstraintsRow = std::tuple<bool, bool, Number, Number, Number>;
using ChainRow = std::tuple<Text, std::uint32_t, std::uint32_t, Number, MaybeNumber>;
using LinkRow = std::tuple<Text, Text, Number, Number, Number, MaybeNumber, std::optional<bool>>;
using StreamRow = std::tuple<Text, Text, Texts, Number, Number, MaybeNumber, Number, Text, MaybeNumber,
                             MaybeNumber, MaybeNumber, Number>;
using RequestRow =
    std::tuple<Text, MaybeNumber, std::optional<std::uint32_t>, std::uint64_t, std::vector<Number>,
               std::optional<double>, std::optional<double>, std::optional<std::uint32_t>, bool>;
using SettingsRow = std::tuple<Text, std::optional<double>, unsigned, std::uint64_t>;

template <typename Structure, typename Row>
Structure from_row(const Row& row) {
    return std::apply([](const auto&... members) { return Structure{members...}; }, row);
}

template <typename Structure, typename Row>
std::vector<Structure> from_rows(const std::vector<Row>& rows) {
    std::vector<Structure> structures;
    structures.reserve(rows.size());
    for (const Row& row : rows) {
        structures.push_back(from_row<Structure>(row));
    }
    return structures;
}

Problem from_streams(const std::vector<ChainRow>& streams, const ConstraintsRow& constraints) {
    return Problem::from_streams(from_rows<ChainStream>(streams), from_row<Constraints>(constraints));
}

Problem from_network(const std::vector<LinkRow>& links, const std::vector<StreamRow>& streams,
                     const ConstraintsRow& constraints) {
    return Problem::from_network(from_rows<NetworkLink>(links), from_rows<NetworkStream>(streams),
                                 from_row<Constraints>(constraints));
}

Problem read_problem(const Text& path, const Text& topology, const Text& charset,
                     const ConstraintsRow& constraints) {
    return Problem::read_in_charset(charset, path, topology, from_row<Constraints>(constraints));
}

Problem generate(const RequestRow& request, const ConstraintsRow& constraints) {
    return Problem::generate(from_row<GeneratorRequest>(request), from_row<Constraints>(constraints));
}

std::unique_ptr<LibraryJob> solve(const Problem& problem, const SettingsRow& settings) {
    return LibraryJob::start([problem, settings](const std::atomic<bool>& cancelled) {
        return problem.solve_certified(from_row<Settings>(settings), &cancelled);
    });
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

template <typename Result, typename... Arguments>
auto as_job(Result (*function)(Arguments...)) {
    return job_calling<Arguments...>(function);
}

template <typename Result, typename... Arguments>
auto as_job(Result (Problem::*member)(Arguments...) const) {
    return job_calling<const Problem&, Arguments...>(member);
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

Texts names_of(const Problem& problem) {
    Texts names(problem.size());
    for (std::size_t s = 0; s < names.size(); ++s) {
        names[s] = problem.name(s);
    }
    return names;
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

const char* verdict_word(const CertifiedSolution& certified) {
    if (certified.solution.verdict == Verdict::unknown) {
        return "unknown";
    }
    return certified.solution.verdict == Verdict::feasible ? "feasible" : "infeasible";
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

    py::class_<CertifiedSolution>(module, "Solution", py::module_local())
        .def("verdict", verdict_word)
        .def("method", [](const CertifiedSolution& own) { return own.solution.method; })
        .def("explanation", [](const CertifiedSolution& own) { return message_of(own.solution.explanation); })
        .def("times", [](const CertifiedSolution& own) -> const Times& { return own.solution.times; })
        .def("routes", [](const CertifiedSolution& own) -> const Texts& { return own.solution.routes; })
        .def("certificate", [](const CertifiedSolution& own) { return own.certificate; })
        .def("warnings", [](const CertifiedSolution& own) { return messages_of(own.warnings); });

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
        .def("names", names_of)
        .def("profile", profile_row)
        .def("warnings", [](const Problem& problem) { return messages_of(problem.warnings()); })
        .def("with_ethernet", as_job(&Problem::with_ethernet))
        .def("with_cycles", as_job(&Problem::with_cycles))
        .def("with_shortest_routes", as_job(&Problem::with_shortest_routes))
        .def("keeping", as_job(&Problem::keeping))
        .def("keeping_file", as_job(&Problem::keeping_file))
        .def("solve", solve)
        .def("verify", as_job(&Problem::verify_routed))
        .def("write", as_job(&Problem::write))
        .def("read_schedule", as_job(&Problem::read_schedule))
        .def("write_schedule", as_job(&Problem::write_schedule))
        .def("draw", as_job(&Problem::draw));

    module.def("from_streams", as_job(from_streams));
    module.def("from_network", as_job(from_network));
    module.def("read", as_job(read_problem));
    module.def("generate", as_job(generate));
}

}  // namespace
}  // namespace nowait::python

PYBIND11_MODULE(_core, module) {
    pybind11::register_local_exception_translator(nowait::python::translate_error);
    module.attr("version") = NOWAIT_VERSION;
    module.def("methods", nowait::available_methods);
    nowait::python::define_results(module);
    nowait::python::define_problem(module);
}
