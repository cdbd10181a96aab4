#include "solver/causes.hpp"

#include <algorithm>
#include <deque>
#include <set>

#include "algorithms/bounds/loads.hpp"
#include "algorithms/bounds/narrow_cut.hpp"
#include "algorithms/bounds/packing_bound.hpp"
#include "algorithms/bounds/refute.hpp"
#include "algorithms/bounds/stretch_bound.hpp"
#include "algorithms/heuristics/in_the_way.hpp"
#include "algorithms/routing/load_balancer.hpp"
#include "core/verify/certificates.hpp"
#include "core/verify/premises.hpp"
#include "solver/forced_links.hpp"
#include "solver/refutations.hpp"

namespace nowait {
namespace {

/// Some seconds, for the late streams and the overloaded links.
constexpr std::int64_t work_for_main_causes = 500'000'000;
/// About half a second, for each further kind.
constexpr std::int64_t work_for_further_causes = 50'000'000;
/// About 50 MB of JSON.
constexpr std::int64_t most_hops_named = 5'000'000;

/// Has the verifier confirm certificates, each for the widest scope that it can. The premises of a scope are
/// worked out once.
class Confirmer {
public:
    explicit Confirmer(const Problem& problem) : problem_(problem) {
        for (const Scope::Routes routes : {Scope::Routes::any, Scope::Routes::shortest}) {
            for (const bool kept : {false, true}) {
                const Scope scope{.routes = routes, .kept = kept};
                if (scope.answers(problem) &&
                    (routes == Scope::Routes::any || problem.has_several_routes())) {
                    // Under --routing shortest, what holds on any routes is only good to know.
                    const bool is_a_luxury = routes == Scope::Routes::any && !problem.may_reroute();
                    tiers_.emplace_back(scope,
                                        Budget().at_most_work(is_a_luxury ? work_for_further_causes / 10
                                                                          : work_for_main_causes));
                }
            }
        }
    }

    /// Throws OutOfBudget if no scope is confirmed, and one could not be tried.
    std::optional<Scope> widest_scope_of(const Certificate& certificate) {
        bool has_tried_all = true;
        for (Tier& tier : tiers_) {
            try {
                tier.budget.check();
                if (check_certificate(premises_of(tier), certificate).result ==
                    CertificateCheck::Result::confirmed) {
                    return tier.scope;
                }
            } catch (const OutOfBudget&) {
                has_tried_all = false;
            }
        }
        if (!has_tried_all) {
            throw OutOfBudget{};
        }
        return std::nullopt;
    }

    /// On any route, for a stream that may be rerouted.
    Ticks least_latency(StreamId s) { return premises_of(tiers_.front()).least_latency(s); }

private:
    struct Tier {
        Tier(const Scope& own_scope, const Budget& own_budget) : scope(own_scope), budget(own_budget) {}

        Scope scope;
        Budget budget;
        std::optional<Premises> premises;
    };

    Premises& premises_of(Tier& tier) {
        return tier.premises ? *tier.premises : tier.premises.emplace(problem_, tier.scope, tier.budget);
    }

    const Problem& problem_;
    /// The scopes that answer the problem, the widest first.
    std::deque<Tier> tiers_;
};

class CauseFinder {
public:
    explicit CauseFinder(const Instance& usual) : usual_(usual), confirmer_(usual.problem()) {}

    Causes find(const std::optional<Infeasible>& cut) && {
        within(work_for_main_causes, [&](const Budget& budget) { add_lone_streams(budget); });
        // No route is in time for a late stream, so it would count as crossing every link.
        const std::optional<Instance> in_time = problem().may_reroute() && !late_.empty()
                                                    ? std::optional(with_late_streams_excused())
                                                    : std::nullopt;
        const Instance& routed = in_time ? *in_time : usual_;
        if (problem().may_reroute()) {
            add_on_forced_links(routed);
            add_cut(routed, cut);
        } else {
            add_on_links(routed);
            add_blocked(routed);
            add_known(cut);
        }
        return std::move(causes_);
    }

private:
    [[nodiscard]] const Problem& problem() const { return usual_.problem(); }

    /// Runs one step. If its work runs out, what it has added stands.
    template <typename Step>
    void within(std::int64_t work, const Step& step) {
        try {
            step(Budget().at_most_work(work));
        } catch (const OutOfBudget&) {
            causes_.is_complete = false;
        }
    }

    void add(Certificate certificate) {
        Subject subject = subject_of(certificate);
        if (subject.stream) {
            subject.stream = problem().original(*subject.stream);
        }
        if (refuted_.contains(subject)) {
            return;
        }
        if (const std::optional<Scope> scope = confirmer_.widest_scope_of(certificate)) {
            refuted_.insert(subject);
            causes_.list.push_back({std::move(certificate), *scope});
        }
    }

    template <typename Claim>
    void add_all(std::vector<Claim> claims) {
        for (Claim& claim : claims) {
            add(std::move(claim));
        }
    }

    [[nodiscard]] bool is_late_alone(StreamId s) {
        return (problem().may_reroute(s) ? confirmer_.least_latency(s) : usual_.latency(s)) >
               allowed_latency(problem(), s);
    }

    void add_lone_stream(StreamId s) {
        std::optional<Certificate> certificate = refute_alone(usual_, s);
        auto* const slow = certificate ? std::get_if<TooSlow>(&*certificate) : nullptr;
        if (slow != nullptr && problem().may_reroute(s)) {
            slow->latency = confirmer_.least_latency(s);
        }
        if (slow != nullptr && slow->latency > slow->allowed) {
            late_.push_back(s);
        } else if (slow != nullptr) {
            certificate = OffTick{s};  // A faster route would do, but that may not be its only trouble.
        }
        if (certificate) {
            add(*std::move(certificate));
        }
    }

    void add_lone_streams(const Budget& budget) {
        std::optional<NarrowCutFinder> cuts;
        if (problem().has_copies()) {
            cuts.emplace(usual_, budget);
        }
        for (StreamId s = 0; s < usual_.size(); s += problem().copies(s)) {
            // A stream that is late on any route has a cut without cables, which says less.
            if (auto narrow = cuts ? cuts->find(s) : std::nullopt; narrow && !is_late_alone(s)) {
                add(*std::move(narrow));
            }
            for (const StreamId copy : Copies(problem(), s)) {
                add_lone_stream(copy);
            }
        }
        std::ranges::stable_sort(causes_.list, std::greater<>(), [](const Infeasible& cause) {
            const auto* slow = std::get_if<TooSlow>(&cause.certificate);
            return slow != nullptr ? slow->latency - slow->allowed : 0;
        });
    }

    [[nodiscard]] Instance with_late_streams_excused() const {
        std::vector<TimedStream> streams = problem().timed().streams;
        for (const StreamId s : late_) {
            streams[s].deadline = unbounded;
            streams[s].bounds.reset();
        }
        return Instance(problem().with_requirements(std::move(streams)), usual_.routes());
    }

    static std::vector<LinkLoad> overloaded_links(const Instance& instance) {
        std::vector<LinkLoad> loads = fullest_links(instance, instance.link_count());
        std::erase_if(loads, [&](const LinkLoad& load) { return load.demand <= instance.hyperperiod(); });
        return loads;
    }

    void add_on_links(const Instance& instance) {
        within(work_for_main_causes, [&](const Budget& budget) {
            std::vector<LinkLoad> loads = overloaded_links(instance);
            // No link has more streams than the instance.
            const auto most = static_cast<std::size_t>(
                std::max<std::int64_t>(most_hops_named / std::max(instance.size(), 1U), 1));
            if (instance.total_hops() > most_hops_named && loads.size() > most) {
                loads.resize(most);
                causes_.is_complete = false;
            }
            add_all(overloads_of(instance, loads, budget));
        });
        within(work_for_further_causes,
               [&](const Budget& budget) { add_all(find_clashes(instance, budget)); });
        within(work_for_further_causes,
               [&](const Budget& budget) { add_all(find_bad_packings(instance, budget)); });
        within(work_for_further_causes,
               [&](const Budget& budget) { add_all(find_overfull_stretches(instance, budget)); });
    }

    /// The links that are refuted on the usual routes, and so the only ones that can be on all routes.
    std::vector<bool> suspect_links(const Instance& routed) {
        std::vector<bool> is_suspect(routed.link_count(), problem().has_kept());
        const auto mark = [&](const auto& claims) {
            for (const auto& claim : claims) {
                is_suspect[claim.link] = true;
            }
        };
        mark(overloaded_links(routed));
        within(work_for_further_causes, [&](const Budget& budget) {
            mark(find_clashes(routed, budget));
            mark(find_bad_packings(routed, budget));
            mark(find_overfull_stretches(routed, budget));
        });
        return is_suspect;
    }

    void add_on_forced_links(const Instance& routed) {
        const std::vector<bool> is_suspect = suspect_links(routed);
        if (std::ranges::count(is_suspect, true) == 0) {
            return;
        }
        const Budget budget = Budget().at_most_work(work_for_further_causes);
        const Instance forced = on_forced_links(routed, is_suspect, budget);
        causes_.is_complete = causes_.is_complete && !budget.is_spent();
        add_on_links(forced);
        add_blocked(forced);
    }

    void add_blocked(const Instance& instance) {
        if (!problem().has_kept()) {
            return;
        }
        within(work_for_further_causes, [&](const Budget& budget) {
            for_each_blocked(instance, problem().kept().unplaced(), budget, [&](Blocked blocked) {
                add(std::move(blocked));
                return true;
            });
        });
    }

    /// A set of links is of interest only while no single link is overloaded, which would be such a set too.
    [[nodiscard]] bool has_overload() const {
        return std::ranges::any_of(causes_.list, [](const Infeasible& cause) {
            return std::holds_alternative<Overload>(cause.certificate);
        });
    }

    void add_known(const std::optional<Infeasible>& cut) {
        if (cut && !has_overload()) {
            causes_.list.push_back(*cut);
        }
    }

    void add_cut(const Instance& routed, const std::optional<Infeasible>& known) {
        if (known || has_overload() || peak_demand(routed) <= routed.hyperperiod()) {
            add_known(known);
            return;
        }
        within(work_for_further_causes, [&](const Budget& budget) {
            if (auto found = refute_by_cut(routed.on(balanced_routes(routed, budget)), budget)) {
                add(std::move(found->certificate));
            }
        });
    }

    const Instance& usual_;
    Confirmer confirmer_;
    Causes causes_;
    std::set<Subject> refuted_;
    std::vector<StreamId> late_;
};

}  // namespace

Causes find_causes(const Instance& usual, const std::optional<Infeasible>& cut) {
    return CauseFinder(usual).find(cut);
}

Subject subject_of(const Certificate& certificate) {
    return std::visit(
        [](const auto& claim) -> Subject {
            if constexpr (requires { claim.stream; }) {
                return {.stream = claim.stream};
            } else if constexpr (requires { claim.link; }) {
                return {.link = claim.link};
            } else {
                return {};
            }
        },
        certificate);
}

}  // namespace nowait
