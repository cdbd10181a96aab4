#include <fmt/core.h>

#include "cli/answers.hpp"
#include "cli/instance_options.hpp"
#include "cli/progress.hpp"
#include "core/formats/certificate_json.hpp"
#include "core/formats/explanation.hpp"
#include "core/model/error.hpp"
#include "core/text/csv.hpp"
#include "core/verify/certificates.hpp"

namespace nowait::cli {
namespace {

/// The scope that the file states or, if it states none, the widest that holds.
Infeasible refutation_in(const TextFile& file, const Problem& problem) {
    auto [certificate, scope] = read_certificate(file, problem);
    if (scope && scope->kept && !problem.has_kept()) {
        throw InputError(fmt::format(
            "{}: the certificate rests on kept streams; give their schedule as --keep", file.name));
    }
    scope = scope ? scope : widest_scope(problem, certificate);
    return {std::move(certificate), scope.value_or(Scope{.routes = Scope::Routes::shortest})};
}

Exit verify_certificate(const Instance& usual, const TextFile& file, bool as_json) {
    using Result = CertificateCheck::Result;
    const Problem& problem = usual.problem();
    const Infeasible refutation = refutation_in(file, problem);
    const auto [result, reason] = check_certificate(problem, refutation);
    const bool is_valid = result == Result::confirmed;
    const bool is_checked = result != Result::uncheckable;
    const bool is_conclusive = is_valid && refutation.scope.answers(problem);
    if (as_json) {
        fmt::print("{}\n", Json(Json::Object{{"valid", is_checked ? Json(is_valid) : Json()},
                                             {"reason", reason},
                                             {"scope", scope_json(refutation.scope)},
                                             {"conclusive", is_conclusive}})
                               .dump());
    } else if (is_valid) {
        fmt::print("valid: the certificate {}\n{}\n",
                   is_conclusive ? "proves the instance infeasible"
                                 : "holds, but does not decide the instance under these options",
                   explain(refutation.scope.kept ? usual : Instance(problem.without_kept()), refutation));
    } else {
        fmt::print("{}: {}{}\n", is_checked ? "invalid certificate" : "unchecked certificate", reason,
                   is_checked ? "" : scope_text(problem, refutation.scope));
    }
    if (!is_checked) {
        return Exit::undecided;
    }
    return is_valid ? Exit::yes : Exit::no;
}

Json fault_json(const Instance& instance, const Fault& fault) {
    const auto name = [&](std::optional<StreamId> s) { return s ? Json(instance.name(*s)) : Json(); };
    return Json::Object{
        {"kind", fault.kind},         {"stream", name(fault.stream)},
        {"other", name(fault.other)}, {"link", fault.link ? Json(instance.link_name(*fault.link)) : Json()},
        {"time", fault.time},         {"message", fault.message}};
}

Exit run_verify(const Arguments& arguments) {
    const Instance instance = instance_from(arguments);
    const TextFile file = read_text(arguments.operands()[1], warn);
    if (file.is_json() && !has_header(file, {"stream", "frame"})) {
        return verify_certificate(instance, file, arguments.has("json"));
    }
    const StatedSchedule stated = schedule_from(arguments, instance.problem(), file);
    const bool is_valid = stated.faults.empty();
    if (arguments.has("json")) {
        Json answer = Json::Object{{"valid", is_valid}};
        add_size(answer, instance.problem());
        if (is_valid) {
            add_schedule(answer, instance, stated.schedule);
        }
        Json::Array faults;
        for (const Fault& fault : stated.faults) {
            faults.push_back(fault_json(instance, fault));
        }
        answer.add("faults", std::move(faults));
        fmt::print("{}\n", answer.dump());
    } else if (is_valid) {
        fmt::print("valid: {}\n{}\n", size_text(instance.problem()),
                   schedule_text(instance, stated.schedule));
    } else {
        print_faults(stdout, stated.faults);
    }
    return is_valid ? Exit::yes : Exit::no;
}

}  // namespace

Command verify_command() {
    return {"verify",
            "INSTANCE SCHEDULE",
            "Check anyone's schedule or certificate",
            "Names each fault by stream, link and time. SCHEDULE has the columns stream,frame,time, or is "
            "TSNKit's "
            "OFFSET file, or is the JSON of an infeasible answer.",
            instance_options() + Options{keep_option(), routes_option(), json_option()},
            {"nowait verify examples/metro.csv schedule.csv"},
            run_verify};
}

}  // namespace nowait::cli
