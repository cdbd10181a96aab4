#include "experiments/runner/external_answer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "core/formats/certificate_json.hpp"
#include "core/formats/objective_json.hpp"
#include "core/model/error.hpp"
#include "core/verify/bounds.hpp"
#include "experiments/runner/judging.hpp"
#include "solver/schedule_file.hpp"

namespace nowait {
namespace {

void judge_schedule_file(const Instance& usual, const std::string& path, Record& record) {
    record.valid = false;
    try {
        if (!std::filesystem::is_regular_file(path)) {
            throw InputError("it claims a schedule and wrote none");
        }
        const StatedSchedule stated =
            judge_schedule(usual.problem(), decode_text("its schedule", read_bytes(path)));
        record.valid = stated.faults.empty();
        if (stated.faults.empty()) {
            note_schedule(usual, stated.schedule, record);
        } else {
            record.detail = stated.faults.front().message;
        }
    } catch (const InputError& error) {
        record.detail = error.what();
    }
}

/// Under an objective that chooses among the streams, any verdict may come with a schedule.
void judge_partial_file(const Instance& usual, const std::string& path, Record& record) {
    try {
        const StatedSchedule stated = judge_schedule(
            usual.problem(), decode_text("its schedule", read_bytes(path)), std::nullopt, true);
        if (!stated.faults.empty()) {
            throw InputError(stated.faults.front().message);
        }
        if (stated.schedule.placed() == usual.size() && record.verdict == "infeasible") {
            throw InputError("it says infeasible, and has scheduled every stream");
        }
        note_value(usual, stated.schedule, record);
    } catch (const InputError& error) {
        record.valid = false;
        record.detail = error.what();
    }
}

/// A bound counts only once it is confirmed for all that the rules allow. One without a certificate is a mere
/// claim, which may well be true.
void judge_bound(const Instance& usual, const TextFile& answer, Record& record) {
    const std::optional<StatedBound> stated = read_bound(answer, usual);
    if (!stated || stated->objective->name != record.objective) {
        return;
    }
    const Bound& bound = stated->bound;
    const CertificateCheck check = check_bound(usual, *stated->objective, bound);
    if (check.result == CertificateCheck::Result::confirmed && bound.scope.answers(usual.problem())) {
        record.bound = bound.value;
    } else if (check.result == CertificateCheck::Result::wrong &&
               !std::holds_alternative<Evident>(bound.claim)) {
        record.certificate_valid = false;
        record.detail = check.reason;
    } else if (record.detail.empty()) {
        record.detail = fmt::format("its bound of {} is not proved, and does not count", bound.value);
    }
}

/// A number, or the member `solve` of an object, as in the JSON of `nowait solve`.
double stated_seconds(const Json& json, const JsonView& seconds) {
    const auto& members = std::get<Json::Object>(json.value());
    const Json& stated = std::ranges::find(members, "seconds", &Json::Member::key)->value;
    return std::holds_alternative<Json::Object>(stated.value()) ? seconds["solve"].number()
                                                                : seconds.number();
}

}  // namespace

void judge_certificate(const Problem& problem, const TextFile& answer, Record& record) {
    using Result = CertificateCheck::Result;
    try {
        auto [certificate, scope] = read_certificate(answer, problem);
        record.certificate = certificate_kind(certificate);
        record.scope = scope ? scope : widest_scope(problem, certificate);
        const CertificateCheck check = check_certificate(
            problem,
            {std::move(certificate), record.scope.value_or(Scope{.routes = Scope::Routes::shortest})});
        if (check.result != Result::uncheckable) {
            record.certificate_valid = check.result == Result::confirmed;
        }
        record.detail = check.reason;
    } catch (const InputError& error) {
        record.certificate_valid = false;
        record.detail = error.what();
    }
}

Record judge_verdict(const Instance& usual, const SolverFiles& files, Record record) {
    if (record.verdict == "feasible") {
        judge_schedule_file(usual, files.schedule, record);
    } else if (counts_partial(record) && std::filesystem::is_regular_file(files.schedule)) {
        judge_partial_file(usual, files.schedule, record);
    }
    return record;
}

Record judge_answer_file(const Instance& usual, const SolverFiles& files, Record record) {
    try {
        const TextFile file = with_null_for_non_finite(decode_text("its answer", read_bytes(files.answer)));
        const Json json = Json::parse(file);
        const JsonView answer(json, file.name);
        const std::string verdict = read_verdict(answer["verdict"]);
        if (const auto seconds = answer.find("seconds")) {
            record.process_seconds = std::exchange(record.seconds, stated_seconds(json, *seconds));
        }
        record.verdict = verdict;
        if (verdict == "infeasible" && answer.find("certificate")) {
            judge_certificate(usual.problem(), file, record);
        }
        if (!record.objective.empty()) {
            judge_bound(usual, file, record);
        }
    } catch (const InputError& error) {
        record.status = "crash";
        record.verdict = "unknown";
        record.detail = error.what();
        return record;
    }
    return judge_verdict(usual, files, std::move(record));
}

}  // namespace nowait
