#include "core/formats/objective_text.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/formats/explanation.hpp"

namespace nowait {
namespace {

std::string amount_text(const Problem& problem, const Objective& objective, Ticks value) {
    const std::string_view unit = objective.unit(problem);
    if (unit == "slots") {
        return count_of(value, "slot");
    }
    return fmt::format("{}{}{}", value, unit.empty() ? "" : " ", unit);
}

/// What would go wrong with a better value.
class Consequence {
public:
    explicit Consequence(const Problem& refuted) : problem_(refuted) {}

    std::string operator()(const Overload& claim) const { return link(claim.link) + " would be overloaded"; }
    std::string operator()(const TooSlow& claim) const { return stream(claim.stream) + " would be late"; }
    std::string operator()(const PairClash& claim) const {
        return fmt::format("{} and {} would collide on {}", stream(claim.first), stream(claim.second),
                           link(claim.link));
    }
    std::string operator()(const OffTick& claim) const {
        return stream(claim.stream) + " could not keep to the tick";
    }
    std::string operator()(const BadPacking& claim) const {
        return fmt::format("the frames on {} would not fit between those of {}", link(claim.link),
                           stream(claim.divider));
    }
    std::string operator()(const OverloadedCut& claim) const {
        return fmt::format("a set of {} would be overloaded", count_of(claim.weights.size(), "link"));
    }
    std::string operator()(const OverfullStretch& claim) const {
        return fmt::format("{} would have {} {} for frames of {} that take {}", link(claim.link),
                           claim.stretch.length(), problem_.time_unit(),
                           count_of(claim.streams.size(), "stream"), claim.demand);
    }
    std::string operator()(const Blocked& claim) const {
        return fmt::format("the kept streams would leave {} no offset", stream(claim.stream));
    }
    std::string operator()(const TooFewRoutes& claim) const {
        return stream(claim.stream) + " would have too few routes in time for its copies";
    }
    std::string operator()(const SmtRefutation& /*claim*/) const {
        return "there is no schedule according to Z3, which the verifier cannot confirm";
    }
    std::string operator()(const SatRefutation& claim) const {
        return fmt::format("a DRAT proof leaves {} no schedule", count_of(claim.streams.size(), "stream"));
    }
    std::string operator()(const CaseProof& claim) const {
        const auto cases = std::ranges::count_if(claim.tree, [](const auto& split) { return !split; });
        return fmt::format("a proof with {} leaves {} no schedule", count_of(cases, "case"),
                           count_of(claim.streams.size(), "stream"));
    }
    std::string operator()(const Certificate& certificate) const { return std::visit(*this, certificate); }

private:
    [[nodiscard]] std::string stream(StreamId s) const { return "stream " + quote(problem_.name(s)); }
    [[nodiscard]] std::string link(LinkId link) const {
        return fmt::format("{} {}", problem_.link_noun(), printable(problem_.link_name(link)));
    }

    const Problem& problem_;
};

std::string scarcity_text(const Problem& problem, const Scarcity& claim) {
    const auto by_z3 = std::ranges::count_if(claim.conflicts, [](const Conflict& conflict) {
        return certificate_in<const SmtRefutation>(conflict.refutation) != nullptr;
    });
    std::string text = fmt::format("a heavier set of streams would overload a {}", problem.link_noun());
    if (problem.is_timed()) {
        text += " or have a late stream";
    }
    if (!claim.conflicts.empty()) {
        text +=
            fmt::format(", or hold one of {} that have no schedule", count_of(claim.conflicts.size(), "set"));
    }
    if (by_z3 > 0) {
        text += fmt::format("; for {} of them that is Z3's word, which the verifier cannot confirm", by_z3);
    }
    return text;
}

}  // namespace

std::string value_text(const Problem& problem, const Objective& objective, Ticks value) {
    return fmt::format("a {} of {}", objective.allows_partial() ? "weight" : objective.name,
                       amount_text(problem, objective, value));
}

std::string standing_text(const Problem& problem, const Objective& objective, std::optional<Ticks> value,
                          Ticks bound) {
    const std::string bound_text = amount_text(problem, objective, bound);
    if (!value) {
        return fmt::format("{} unknown, bound {}", objective.name, bound_text);
    }
    if (*value == bound) {
        return fmt::format("{} {}, which is optimal", objective.name, bound_text);
    }
    // A gap that is left never shows as 0.
    constexpr double least_shown = 0.1;
    const double gap = 100 * gap_between(*value, bound);
    return fmt::format("{} {}, bound {}, gap {}{:.1f}%", objective.name,
                       amount_text(problem, objective, *value), bound_text, gap < least_shown ? "under " : "",
                       std::max(gap, least_shown));
}

std::string explain_bound(const Problem& problem, const Objective& objective, const Bound& bound) {
    std::string text;
    if (const auto* refutation = std::get_if<Refutation>(&bound.claim)) {
        text = fmt::format("with {}, {}", value_text(problem, objective, objective.better_by(bound.value, 1)),
                           std::visit(Consequence(problem.in_timed_form()), refutation->argument));
    } else if (const auto* scarcity = std::get_if<Scarcity>(&bound.claim)) {
        text = scarcity_text(problem, *scarcity);
    } else if (objective.allows_partial()) {
        text = "all streams together weigh no more";
    } else {
        text = problem.has_kept() ? "the kept streams, or the definition itself, allow no better"
                                  : "the definition itself allows no better";
    }
    return problem.is_timed() || bound.scope.kept
               ? text + scope_text(problem,
                                   {bound.scope.routes, problem.is_timed() ? bound.scope.cycle : std::nullopt,
                                    bound.scope.kept})
               : text;
}

}  // namespace nowait
