#include "solver/diagnosis.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "core/verify/certificates.hpp"
#include "core/verify/verify.hpp"
#include "solver/methods.hpp"

namespace nowait {
namespace {

/// A rule that a user may be able to do without.
struct Waiver {
    std::string_view name;
    void (*apply)(Rules&);
    /// Does the rule make frames longer? The others only restrict when they are sent.
    bool lengthens_frames = false;
};

constexpr std::array waivers{
    Waiver{"guard", [](Rules& rules) { rules.guard = 0; }, true},
    Waiver{"clock-error", [](Rules& rules) { rules.clock_error = 0; }, true},
    Waiver{"ethernet", [](Rules& rules) { rules.ethernet = false; }, true},
    Waiver{"overhead", [](Rules& rules) { rules.overhead = 0; }, true},
    Waiver{"within-period", [](Rules& rules) { rules.within_period = false; }},
    Waiver{"tick", [](Rules& rules) { rules.tick = 1; }},
    Waiver{"strict", [](Rules& rules) { rules.strict = false; }},
};

bool has_jitter_bounds(const Problem& problem) {
    for (StreamId s = 0; s < problem.size(); ++s) {
        if (problem.jitter(s) < problem.period(s) - 1 && !problem.is_kept(s)) {
            return true;
        }
    }
    return false;
}

Problem without_jitter_bounds(const Problem& problem) {
    Rules rules = problem.rules();
    rules.strict = false;
    const auto unbound = [&](auto stated) {
        for (auto& stream : stated.streams) {
            stream.jitter = unbounded;
        }
        return Problem(std::move(stated), rules).keeping(problem.kept().copy());
    };
    return problem.is_timed() ? unbound(problem.timed()) : unbound(problem.slots());
}

bool is_scheduled_quickly(const Instance& usual) {
    // Some 20 ms. The time limit is for the steps of a large instance that count no work.
    constexpr std::int64_t most_work = 1'500'000;
    constexpr double most_seconds = 1;
    const Problem& problem = usual.problem();
    // Shorter frames are forwarded sooner, so that kept ones may now meet.
    if (problem.has_kept() &&
        !find_faults(problem, problem.kept(), {.max_faults = 1, .allow_missing = true}).empty()) {
        return false;
    }
    const Answer answer = find_method("tabu").solve(
        usual, {.budget = Budget(most_seconds).at_most_work(most_work), .threads = 1});
    return std::holds_alternative<Feasible>(answer.outcome) && !objection_to(problem, answer.outcome, &usual);
}

std::optional<Infeasible> cut_among(std::span<const Infeasible> refutations) {
    const auto found = std::ranges::find_if(refutations, [](const Infeasible& refutation) {
        return std::holds_alternative<OverloadedCut>(refutation.certificate);
    });
    return found == refutations.end() ? std::nullopt : std::optional(*found);
}

class Balance {
public:
    Balance(const Instance& usual, const Causes& causes) : usual_(usual), causes_(causes.list) {}

    std::vector<Tipping> find_tipping() && {
        const Problem& problem = usual_.problem();
        Rules with_bare_frames = problem.rules();
        std::vector<std::string> lengthening;
        for (const Waiver& waiver : waivers) {
            Rules rules = problem.rules();
            waiver.apply(rules);
            if (rules == problem.rules() ||
                (!waiver.lengthens_frames && are_all<Overload, OverloadedCut>())) {
                continue;
            }
            keep(tipping_of({std::string(waiver.name)}, problem.under(rules)));
            if (waiver.lengthens_frames) {
                waiver.apply(with_bare_frames);
                lengthening.emplace_back(waiver.name);
            }
        }
        if (lengthening.size() > 1) {
            keep_if_news(tipping_of(lengthening, problem.under(with_bare_frames)), lengthening);
        }
        if (!are_all<Overload, OverloadedCut, TooSlow, TooFewRoutes>() && has_own_jitter_bounds()) {
            keep_if_news(tipping_of({"jitter"}, without_jitter_bounds(problem)), {"strict"});
        }
        return std::move(found_);
    }

private:
    /// Are there causes, and all of these kinds?
    template <typename... Claims>
    [[nodiscard]] bool are_all() const {
        return !causes_.empty() && std::ranges::all_of(causes_, [](const Infeasible& cause) {
            return (std::holds_alternative<Claims>(cause.certificate) || ...);
        });
    }

    [[nodiscard]] bool has_own_jitter_bounds() const {
        Rules rules = usual_.rules();
        rules.strict = false;
        return has_jitter_bounds(usual_.problem().under(rules));
    }

    /// The set of links among the causes, if it is overloaded in the relaxed problem too.
    [[nodiscard]] std::optional<Infeasible> cut_in(const Problem& relaxed) const {
        std::optional<Infeasible> cut = cut_among(causes_);
        if (!cut) {
            return std::nullopt;
        }
        auto& claim = std::get<OverloadedCut>(cut->certificate);
        claim = weigh_links(relaxed, claim.weights, cut->scope.kept, {});
        return claim.demand > weighted_capacity(relaxed, claim) ? cut : std::nullopt;
    }

    [[nodiscard]] Tipping tipping_of(std::vector<std::string> rules, const Problem& problem) const {
        Tipping tipping{std::move(rules)};
        const Instance relaxed(problem, usual_.routes());
        const Causes left = find_causes(relaxed, cut_in(problem));
        if (!left.is_complete) {
            return tipping;
        }
        std::set<Subject> still_refuted;
        for (const Infeasible& cause : left.list) {
            still_refuted.insert(subject_of(cause.certificate));
        }
        for (std::size_t i = 0; i < causes_.size(); ++i) {
            if (!still_refuted.contains(subject_of(causes_[i].certificate))) {
                tipping.causes.push_back(i);
            }
        }
        tipping.has_schedule_without = left.list.empty() && is_scheduled_quickly(relaxed);
        return tipping;
    }

    void keep(Tipping tipping) {
        if (tipping.has_schedule_without || !tipping.causes.empty()) {
            found_.push_back(std::move(tipping));
        }
    }

    /// Keeps a wider waiver only if it does more than each of its `parts` alone.
    void keep_if_news(Tipping tipping, const std::vector<std::string>& parts) {
        const auto does_as_much = [&](const Tipping& part) {
            return std::ranges::count(parts, part.rules.front()) > 0 &&
                   part.causes.size() >= tipping.causes.size() &&
                   (part.has_schedule_without || !tipping.has_schedule_without);
        };
        if (std::ranges::none_of(found_, does_as_much)) {
            keep(std::move(tipping));
        }
    }

    const Instance& usual_;
    const std::vector<Infeasible>& causes_;
    std::vector<Tipping> found_;
};

}  // namespace

Diagnosis diagnose(const Instance& usual, const Infeasible& refutation) {
    Diagnosis diagnosis{find_causes(usual, cut_among({&refutation, 1}))};
    const bool needs_search = std::holds_alternative<SatRefutation>(refutation.certificate) ||
                              std::holds_alternative<SmtRefutation>(refutation.certificate);
    // The solver may have had more time for it.
    if (diagnosis.causes.list.empty() && !needs_search) {
        diagnosis.causes.list.push_back(refutation);
    }
    diagnosis.tipping = Balance(usual, diagnosis.causes).find_tipping();
    return diagnosis;
}

}  // namespace nowait
