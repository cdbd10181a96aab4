#include <fmt/core.h>

#include "cli/answers.hpp"
#include "cli/instance_options.hpp"
#include "cli/objective_answers.hpp"
#include "core/formats/certificate_json.hpp"
#include "core/formats/explanation.hpp"
#include "core/formats/objective_text.hpp"
#include "core/formats/proof_files.hpp"
#include "core/model/copies.hpp"
#include "core/model/error.hpp"
#include "core/text/csv.hpp"
#include "core/verify/certificates.hpp"

namespace nowait::cli {
namespace {

/// The certificate with the formula and the proof in `folder`. Throws InputError.
Infeasible with_proof(Infeasible refutation, const std::string& folder) {
    auto* const claim = std::get_if<SatRefutation>(&refutation.certificate);
    if (claim == nullptr) {
        throw InputError(fmt::format("--proof goes with a certificate of kind sat, and this is of kind {}",
                                     certificate_kind(refutation.certificate)));
    }
    const auto file = [&](std::string_view name) { return read_text(fmt::format("{}/{}", folder, name)); };
    claim->proof = std::make_shared<const Proof>(
        Proof{read_dimacs(file(formula_file), claim->streams), read_drat(file(proof_file))});
    return refutation;
}

/// A proof must cover all that the options allow, and one that cannot be read is as wrong as any other.
CertificateCheck check_with_proof(const Problem& problem, const TextFile& file, const std::string& folder,
                                  Infeasible& refutation) {
    try {
        refutation = with_proof(refutation_in(file, problem), folder);
    } catch (const InputError& error) {
        return {CertificateCheck::Result::wrong, error.what()};
    }
    if (!refutation.scope.answers(problem)) {
        return {CertificateCheck::Result::wrong, "the proof does not cover all that these options allow" +
                                                     scope_text(problem, refutation.scope)};
    }
    return check_certificate(problem, refutation);
}

Exit verify_certificate(const Arguments& arguments, const Instance& usual, const TextFile& file) {
    using Result = CertificateCheck::Result;
    const Problem& problem = usual.problem();
    Infeasible refutation = arguments.has("proof") ? Infeasible{} : refutation_in(file, problem);
    auto [result, reason] = arguments.has("proof")
                                ? check_with_proof(problem, file, arguments.text("proof"), refutation)
                                : check_certificate(problem, refutation);
    if (const auto objection = result == Result::wrong ? std::nullopt : objection_to_causes(file, problem)) {
        result = Result::wrong;
        reason = *objection;
    }
    const bool is_valid = result == Result::confirmed;
    const bool is_checked = result != Result::uncheckable;
    const bool is_conclusive = is_valid && refutation.scope.answers(problem);
    if (arguments.has("json")) {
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

/// What the verifier finds of the refutation that an answer has beside its bound, if it has one.
CertificateCheck check_verdict(const Arguments& arguments, const Problem& problem, const TextFile& file) {
    const Json document = Json::parse(file);
    if (const JsonView answer(document, file.name); !answer.find("certificate")) {
        return answer.text_or("verdict", "") == "infeasible"
                   ? CertificateCheck{CertificateCheck::Result::wrong, "the verdict infeasible has none"}
                   : CertificateCheck{};
    }
    Infeasible refutation = refutation_in(file, problem);
    CertificateCheck check =
        arguments.has("proof") && std::holds_alternative<SatRefutation>(refutation.certificate)
            ? check_with_proof(problem, file, arguments.text("proof"), refutation)
            : check_certificate(problem, refutation);
    if (const auto objection = objection_to_causes(file, problem)) {
        check = {CertificateCheck::Result::wrong, *objection};
    }
    return check;
}

/// `members` are further ones of the JSON, and `words` are those for a claim that holds.
Exit report_claim(const Arguments& arguments, std::string_view subject, const CertificateCheck& check,
                  Json::Object members, const std::string& words) {
    const bool is_valid = check.result == CertificateCheck::Result::confirmed;
    const bool is_checked = check.result != CertificateCheck::Result::uncheckable;
    if (arguments.has("json")) {
        members.insert(members.begin(), {{"valid", is_checked ? Json(is_valid) : Json()},
                                         {"reason", check.reason},
                                         {"conclusive", is_valid}});
        fmt::print("{}\n", Json(std::move(members)).dump());
    } else if (is_valid) {
        fmt::print("valid: {}\n", words);
    } else {
        fmt::print("{} {}: {}\n", is_checked ? "invalid" : "unchecked", subject, check.reason);
    }
    if (!is_checked) {
        return Exit::undecided;
    }
    return is_valid ? Exit::yes : Exit::no;
}

Exit verify_bound(const Arguments& arguments, const Instance& usual, const TextFile& file,
                  const StatedBound& stated) {
    using Result = CertificateCheck::Result;
    const Problem& problem = usual.problem();
    const Objective& objective = *stated.objective;
    std::string_view subject = "bound";
    CertificateCheck check = check_stated_bound(arguments, usual, stated);
    if (check.result != Result::wrong) {
        CertificateCheck of_verdict = check_verdict(arguments, problem, file);
        if (of_verdict.result == Result::wrong || check.result == Result::confirmed) {
            subject = "certificate";
            check = std::move(of_verdict);
        }
    }
    return report_claim(
        arguments, subject, check,
        {{"scope", scope_json(stated.bound.scope)},
         {"objective", Json::Object{{"name", objective.name}, {"bound", stated.bound.value}}}},
        fmt::format(
            "no schedule beats {}\n{}\nthe value is that of a schedule, which 'nowait verify INSTANCE "
            "SCHEDULE --objective {}' checks",
            value_text(problem, objective, stated.bound.value),
            explain_bound(problem, objective, stated.bound), objective.name));
}

Exit verify_answer(const Arguments& arguments, const Instance& usual, const TextFile& file) {
    std::optional<StatedBound> stated;
    try {
        stated = read_bound(file, usual);
    } catch (const InputError& error) {
        if (!arguments.has("proof")) {
            throw;
        }
        // With --proof, a claim that cannot be read is as wrong as any other.
        return report_claim(arguments, "certificate", {CertificateCheck::Result::wrong, error.what()},
                            {{"scope", Json()}}, "");
    }
    if (arguments.has("partial") || arguments.has("objective")) {
        warn("--partial and --objective are for schedules, and say nothing of a certificate or a bound");
    }
    return stated ? verify_bound(arguments, usual, file, *stated)
                  : verify_certificate(arguments, usual, file);
}

/// --partial does not excuse a kept stream.
void add_missing_kept(const Problem& problem, StatedSchedule& stated) {
    for (const StreamId s : stated.schedule.unplaced()) {
        if (problem.is_kept(s) && stated.faults.size() < max_listed_faults) {
            stated.faults.push_back(
                {"missing", fmt::format("stream {} is kept, and has no rows", quote(problem.name(s))), s});
        }
    }
}

/// What --partial and --objective add to the words for a valid schedule, each line behind a line break.
std::string value_lines(const Instance& usual, const Schedule& schedule, const Objective* objective) {
    const Problem& problem = usual.problem();
    std::string text;
    if (!schedule.is_complete()) {
        const std::vector<StreamId> left_out = left_out_of(problem, schedule);
        text = fmt::format("\nthe schedule has {} of them\nleft out: {}",
                           problem.originals() - left_out.size(), list_streams(problem, left_out));
    }
    if (objective != nullptr) {
        text += "\nit has " + value_text(problem, *objective, objective->value_of(usual, schedule));
    }
    return text;
}

Json fault_json(const Instance& instance, const Fault& fault) {
    const auto name = [&](std::optional<StreamId> s) { return s ? Json(instance.name(*s)) : Json(); };
    return Json::Object{
        {"kind", fault.kind},         {"stream", name(fault.stream)},
        {"other", name(fault.other)}, {"link", fault.link ? Json(instance.link_name(*fault.link)) : Json()},
        {"time", fault.time},         {"message", fault.message}};
}

Exit run_verify(const Arguments& arguments) {
    const Objective* const objective =
        arguments.has("objective") ? &find_objective(arguments.text("objective")) : nullptr;
    const Instance instance = instance_from(arguments);
    const TextFile file = read_text(arguments.operands()[1], warn);
    if (arguments.has("proof") || (file.is_json() && !has_header(file, {"stream", "frame"}))) {
        return verify_answer(arguments, instance, file);
    }
    StatedSchedule stated = schedule_from(arguments, instance.problem(), file);
    if (arguments.has("partial")) {
        add_missing_kept(instance.problem(), stated);
    }
    const bool is_valid = stated.faults.empty();
    if (arguments.has("json")) {
        Json answer = Json::Object{{"valid", is_valid}};
        add_size(answer, instance.problem());
        if (is_valid) {
            add_schedule(answer, instance, stated.schedule);
        }
        if (is_valid && objective != nullptr) {
            answer.add("objective", Json::Object{{"name", objective->name},
                                                 {"value", objective->value_of(instance, stated.schedule)}});
        }
        if (arguments.has("partial")) {
            answer.add("left_out",
                       names_of(instance.problem(), left_out_of(instance.problem(), stated.schedule)));
        }
        Json::Array faults;
        for (const Fault& fault : stated.faults) {
            faults.push_back(fault_json(instance, fault));
        }
        answer.add("faults", std::move(faults));
        fmt::print("{}\n", answer.dump());
    } else if (is_valid) {
        fmt::print("valid: {}{}\n{}\n", size_text(instance.problem()),
                   value_lines(instance, stated.schedule, objective),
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
            "Check anyone's schedule, certificate or bound",
            "Names each fault by stream, link and time. SCHEDULE has the columns stream,frame,time, or is "
            "TSNKit's OFFSET file, or is the JSON of an answer that is infeasible or has an objective.",
            instance_options() +
                Options{keep_option(),
                        routes_option(),
                        {"partial", "", "Accept a schedule that leaves streams out, and name them."},
                        {"objective", "NAME", "Also give a valid schedule's value.", objective_names()},
                        {"proof", "DIR",
                         "Where solve --proof left the formula and the proof of a certificate of kind sat."},
                        json_option()},
            {"nowait verify examples/metro.csv schedule.csv"},
            run_verify};
}

}  // namespace nowait::cli
