#include "cli/objective_answers.hpp"

#include <fmt/core.h>

#include "core/formats/certificate_json.hpp"
#include "core/formats/explanation.hpp"
#include "core/formats/objective_text.hpp"
#include "core/formats/proof_files.hpp"
#include "core/model/copies.hpp"
#include "core/model/error.hpp"
#include "core/verify/bounds.hpp"

namespace nowait::cli {
namespace {

/// Calls `visit(claim, streams of its problem, formula file, proof file)` for each refutation by SAT. The
/// list of streams is null where the problem has all.
template <typename Sat, typename AnyBound, typename Visit>
void for_each_sat_claim(AnyBound& bound, const Visit& visit) {
    if (auto* refutation = std::get_if<Refutation>(&bound.claim)) {
        if (Sat* const claim = certificate_in<Sat>(*refutation)) {
            visit(*claim, nullptr, std::string(formula_file), std::string(proof_file));
        }
    } else if (auto* scarcity = std::get_if<Scarcity>(&bound.claim)) {
        for (std::size_t k = 0; k < scarcity->conflicts.size(); ++k) {
            if (Sat* const claim = certificate_in<Sat>(scarcity->conflicts[k].refutation)) {
                visit(*claim, &scarcity->conflicts[k].streams, fmt::format("conflict-{}.cnf", k + 1),
                      fmt::format("conflict-{}.drat", k + 1));
            }
        }
    }
}

}  // namespace

ObjectiveProgress::ObjectiveProgress(std::string_view method, const Problem& problem, bool verbose)
    : SolveProgress(method, problem.size(), verbose), problem_(problem), lists_moves_(verbose) {}

bool ObjectiveProgress::keep_going() {
    constexpr double seconds_between_updates = 0.1;
    if (!standing_line_.is_shown()) {
        return true;
    }
    const std::scoped_lock lock(standing_mutex_);
    if (standing_.empty()) {
        return SolveProgress::keep_going();
    }
    if (const double now = since_start_.seconds(); now >= next_shown_) {
        next_shown_ = now + seconds_between_updates;
        standing_line_.show(fmt::format("solving for {:.1f} s: {}", now, standing_));
    }
    return true;
}

void ObjectiveProgress::stage_ended(std::string_view name, double seconds, std::string_view result) {
    const std::scoped_lock lock(standing_mutex_);
    standing_line_.clear();
    SolveProgress::stage_ended(name, seconds, result);
}

void ObjectiveProgress::moved(const Objective& objective, std::optional<Ticks> value, Ticks bound) {
    const std::scoped_lock lock(standing_mutex_);
    const std::string text = standing_text(problem_, objective, value, bound);
    standing_ = value ? text : "";
    // Early on they move thousands of times a second, so the lines thin out.
    if (const double now = since_start_.seconds(); lists_moves_ && (now >= next_listed_ || value == bound)) {
        next_listed_ = 1.2 * now;
        standing_line_.clear();
        SolveProgress::stage_ended("best so far, after", now, text);
    }
}

std::string objective_lines(const Instance& usual, const Objective& objective, const Optimised& best) {
    if (!best.bound) {
        return fmt::format("\nobjective: there is no {} without a schedule", objective.name);
    }
    const Problem& problem = usual.problem();
    std::string reason = explain_bound(problem, objective, *best.bound);
    if (const auto* refuted = std::get_if<Infeasible>(&best.answer.outcome);
        refuted != nullptr && refuted->scope == best.bound->scope) {
        reason.resize(std::min(reason.size(), reason.find('\n')));  // The verdict has stated the scope.
    }
    std::string text = fmt::format("\nobjective: {}\nbound: {}",
                                   standing_text(problem, objective, best.value, best.bound->value), reason);
    if (best.partial) {
        const std::vector<StreamId> left_out = left_out_of(problem, *best.partial);
        text += fmt::format("\nthe schedule has {} of {}, and passed verification\nleft out: {}",
                            problem.originals() - left_out.size(), count_of(problem.originals(), "stream"),
                            list_streams(problem, left_out));
    }
    return text;
}

void add_objective(Json& answer, const Instance& usual, const Objective& objective, const Optimised& best) {
    answer.add("objective", objective_json(usual, objective, best.value, best.bound));
    if (objective.allows_partial()) {
        answer.add("left_out", names_of(usual.problem(), left_out_of(usual.problem(), *best.schedule())));
    }
}

std::vector<Document> proof_documents(const Problem& problem, const Bound& bound) {
    std::vector<Document> documents;
    for_each_sat_claim<const SatRefutation>(bound, [&](const SatRefutation& claim,
                                                       const std::vector<StreamId>* part, std::string formula,
                                                       std::string proof) {
        documents.push_back({std::move(formula), dimacs_text(part != nullptr ? problem.part(*part) : problem,
                                                             claim.streams, claim.proof->formula)});
        documents.push_back({std::move(proof), drat_text(claim.proof->steps)});
    });
    return documents;
}

std::vector<Document> proof_documents(const Problem& problem, const Outcome& outcome) {
    const auto* refuted = std::get_if<Infeasible>(&outcome);
    return refuted != nullptr ? proof_documents(problem, Bound{.claim = Refutation{refuted->certificate}})
                              : std::vector<Document>();
}

CertificateCheck check_stated_bound(const Arguments& arguments, const Instance& usual, StatedBound stated) {
    const auto wrong = [](std::string reason) {
        return CertificateCheck{CertificateCheck::Result::wrong, std::move(reason)};
    };
    Bound& bound = stated.bound;
    if (stated.value && stated.objective->is_better(*stated.value, bound.value)) {
        return wrong("the answer's own value beats it");
    }
    if (stated.is_called_optimal && stated.value != bound.value) {
        return wrong("the answer says optimal, but its value does not meet it");
    }
    if (!bound.scope.answers(usual.problem())) {
        return wrong("it does not cover all that these options allow" +
                     scope_text(usual.problem(), bound.scope));
    }
    const auto file = [&](const std::string& name) {
        return read_text(arguments.text("proof") + "/" + name);
    };
    try {
        for_each_sat_claim<SatRefutation>(
            bound, [&](SatRefutation& claim, const std::vector<StreamId>* /*part*/,
                       const std::string& formula, const std::string& proof) {
                if (arguments.has("proof")) {
                    claim.proof = std::make_shared<const Proof>(
                        Proof{read_dimacs(file(formula), claim.streams), read_drat(file(proof))});
                }
            });
    } catch (const InputError& error) {
        return wrong(error.what());
    }
    return check_bound(usual, *stated.objective, bound);
}

}  // namespace nowait::cli
