#include <fmt/core.h>

#include "cli/answers.hpp"
#include "cli/instance_options.hpp"
#include "core/formats/certificate_json.hpp"
#include "core/formats/explanation.hpp"
#include "core/text/csv.hpp"
#include "core/verify/certificates.hpp"

namespace nowait::cli {
namespace {

Exit verify_certificate(const Instance& instance, const TextFile& file, bool as_json) {
    using Result = CertificateCheck::Result;
    const Certificate certificate = read_certificate(file, instance);
    const auto [result, reason] = check_certificate(instance, certificate);
    const bool is_valid = result == Result::confirmed;
    const bool is_checked = result != Result::uncheckable;
    if (as_json) {
        fmt::print(
            "{}\n",
            Json(Json::Object{{"valid", is_checked ? Json(is_valid) : Json()}, {"reason", reason}}).dump());
    } else if (is_valid) {
        fmt::print("valid: the certificate proves the instance infeasible\n{}\n",
                   explain(instance, certificate));
    } else {
        fmt::print("{}: {}\n", is_checked ? "invalid certificate" : "unchecked certificate", reason);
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

Exit run(const Arguments& arguments) {
    const Instance instance = instance_from(arguments);
    const TextFile file = read_text(arguments.operands()[1]);
    if (file.is_json() && !has_header(file, {"stream", "frame"})) {
        return verify_certificate(instance, file, arguments.has("json"));
    }
    const StatedSchedule stated = schedule_from(arguments, instance, file);
    const bool is_valid = stated.faults.empty();
    if (arguments.has("json")) {
        Json answer = Json::Object{{"valid", is_valid}};
        add_size(answer, instance);
        if (is_valid) {
            add_jitter(answer, instance, stated.schedule);
        }
        Json::Array faults;
        for (const Fault& fault : stated.faults) {
            faults.push_back(fault_json(instance, fault));
        }
        answer.add("faults", std::move(faults));
        fmt::print("{}\n", answer.dump());
    } else if (is_valid) {
        fmt::print("valid: {}\n{}\n", size_text(instance), jitter_text(instance, stated.schedule));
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
            instance_options() + Options{routes_option(), json_option()},
            {"nowait verify examples/metro.csv schedule.csv"},
            run};
}

}  // namespace nowait::cli
