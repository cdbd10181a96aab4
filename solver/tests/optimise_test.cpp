// Values and bounds of every objective against plain enumeration, and the checker of bounds against
// forgeries.
#include <fmt/core.h>

#include <map>
#include <numeric>

#include "algorithms/objectives/case_search.hpp"
#include "core/formats/certificate_json.hpp"
#include "core/formats/objective_json.hpp"
#include "core/formats/objective_text.hpp"
#include "core/formats/tests/samples.hpp"
#include "core/model/margin.hpp"
#include "core/verify/bounds.hpp"
#include "smt/injections.hpp"
#include "solver/optimise.hpp"
#include "solver/tests/drawn.hpp"

namespace nowait {
namespace {

using Counts = std::map<std::string, std::uint64_t>;
using Checked = CertificateCheck::Result;

Optimised best_for(const Instance& usual, std::string_view objective, std::string_view method = "auto",
                   double seconds = 20) {
    return optimise(usual, find_objective(objective), find_method(method), {Budget(seconds), 1});
}

/// Tries every injection slot of every frame, and leaving the stream out. It uses no footprints.
class SlotEnumeration {
public:
    explicit SlotEnumeration(const SlotProblem& problem) : problem_(problem), times_(problem.streams.size()) {
        for (const SlotStream& stream : problem.streams) {
            hyperperiod_ = std::lcm(hyperperiod_, stream.period);
            switches_ = std::max<Ticks>({switches_, stream.src, stream.dst});
        }
        place(0);
    }

    /// By objective. Without a complete schedule, there is one for `streams` alone.
    std::map<std::string, Ticks> best;

private:
    void place(StreamId s) {  // NOLINT(misc-no-recursion)
        if (s == times_.size()) {
            rate();
            return;
        }
        const SlotStream& stream = problem_.streams[s];
        const Ticks frame = std::ssize(times_[s]);
        if (frame == 0 || frame * stream.period == hyperperiod_) {
            place(s + 1);
        }
        const Ticks first =
            frame * stream.period + (stream.src <= stream.dst ? stream.src - 1 : switches_ - stream.src);
        for (Ticks time = first; time < first + stream.period && frame * stream.period < hyperperiod_;
             ++time) {
            times_[s].push_back(time);
            if (jitter_of(times_[s], stream.period) <= stream.jitter && least_idle_time() >= 0) {
                place(s);
            }
            times_[s].pop_back();
        }
    }

    /// -1 where two frames collide.
    [[nodiscard]] Ticks least_idle_time() const {
        Ticks least = hyperperiod_ - 1;
        std::map<Ticks, std::vector<Ticks>> slots_on;
        for (StreamId s = 0; s < times_.size(); ++s) {
            const Ticks src = problem_.streams[s].src;
            const Ticks dst = problem_.streams[s].dst;
            for (Ticks hop = 0; hop < std::abs(dst - src); ++hop) {
                std::vector<Ticks>& slots = slots_on[src < dst ? src + hop : hop - src];
                for (const Ticks time : times_[s]) {
                    for (const Ticks other : slots) {
                        const Ticks apart = floor_mod(time + hop - other, hyperperiod_);
                        least = std::min({least, apart - 1, hyperperiod_ - apart - 1});
                    }
                    slots.push_back(time + hop);
                }
            }
        }
        return least;
    }

    void rate() {
        Ticks weight = 0;
        Ticks flowspan = 0;
        for (StreamId s = 0; s < times_.size(); ++s) {
            const SlotStream& stream = problem_.streams[s];
            weight += times_[s].empty() ? 0 : problem_.weights[s];
            for (Ticks frame = 0; frame < std::ssize(times_[s]); ++frame) {
                flowspan = std::max(flowspan, times_[s][frame] - frame * stream.period +
                                                  std::abs(Ticks{stream.dst} - stream.src));
            }
        }
        best["streams"] = std::max(best["streams"], weight);
        if (std::ranges::none_of(times_, &std::vector<Ticks>::empty)) {
            best["margin"] = std::max(best["margin"], least_idle_time());
            best["flowspan"] = std::min(best.try_emplace("flowspan", flowspan).first->second, flowspan);
        }
    }

    const SlotProblem& problem_;
    Times times_;
    Ticks hyperperiod_ = 1;
    Ticks switches_ = 1;
};

SlotProblem weighted_slot_problem(std::uint64_t seed) {
    Random random(seed);
    const std::vector<Ticks> periods = random.pick(Times{{4, 8, 8}, {2, 3, 6}, {1, 2, 4}, {6, 6, 3}, {2, 3}});
    std::vector<SlotStream> streams(random.between(2, 4));
    for (SlotStream& stream : streams) {
        stream = {static_cast<std::uint32_t>(random.between(1, 2)),
                  static_cast<std::uint32_t>(random.between(2, 4)), random.pick(periods),
                  random.pick(std::vector<Ticks>{0, 0, 1, unbounded})};
        if (random.below(6) == 0) {
            std::swap(stream.src, stream.dst);
        }
    }
    SlotProblem problem = numbered(streams);
    for (StreamId s = 0; s < streams.size(); ++s) {
        problem.weights.set(s, random.between(1, 5));
    }
    return problem;
}

/// The bound survives being saved, and the verifier refuses its claim for a value that the schedule beats.
void check_claim_of(const Instance& usual, const Objective& objective, const Optimised& best,
                    Counts& counts) {
    const Json json = Json::Object{{"objective", objective_json(usual, objective, best.value, best.bound)}};
    const StatedBound saved = read_bound({"a.json", json.dump()}, usual).value();
    EXPECT_EQ(objective_json(usual, objective, saved.value, saved.bound).dump(),
              objective_json(usual, objective, best.value, best.bound).dump());
    EXPECT_NE(check_bound(usual, objective, saved.bound).result, Checked::wrong);
    EXPECT_THAT(explain_bound(usual.problem(), objective, saved.bound), Not(IsEmpty()));
    Bound forged = *best.bound;
    forged.value = objective.better_by(*best.value, -1);
    EXPECT_NE(check_bound(usual, objective, forged).result, Checked::confirmed);

    const std::string file = "a.json";
    ++counts[JsonView(json, file)["objective"]["certificate"]["kind"].text()];
    const auto* scarcity = std::get_if<Scarcity>(&best.bound->claim);
    counts["conflicts"] += scarcity != nullptr && !scarcity->conflicts.empty() ? 1 : 0;
}

TEST(Objectives, ReachAndProveTheOptimaOfSlotInstances) {
    Counts counts;
    for (std::uint64_t seed = 0; seed < rounds(150); ++seed) {
        const SlotProblem problem = weighted_slot_problem(seed);
        const Instance usual({problem, Rules()});
        const std::map<std::string, Ticks> truth = SlotEnumeration(problem).best;
        for (const Objective& objective : objectives()) {
            SCOPED_TRACE(fmt::format("seed {}, {}", seed, objective.name));
            const Optimised best = best_for(usual, objective.name, seed % 3 == 2 ? "sat" : "auto");
            ASSERT_EQ(verdict_of(best.answer.outcome), verdict_for(truth.contains("flowspan")));
            if (const auto optimum = truth.find(std::string(objective.name)); optimum != truth.end()) {
                ASSERT_EQ(best.value, optimum->second);
                ASSERT_TRUE(best.is_optimal());
                check_claim_of(usual, objective, best, counts);
            } else {
                ASSERT_FALSE(best.value || best.bound);
            }
        }
    }
    for (const char* kind : {"evident", "deadline", "stretch", "overload", "scarcity", "conflicts"}) {
        EXPECT_GE(counts[kind], rounds(2)) << kind;
    }
}

constexpr std::uint64_t first_seed_with_copies = rounds(100);

/// Now and then the first stream is kept where first fit puts it.
Instance weighted_timed_instance(std::uint64_t seed) {
    TimedProblem timed = seed % 2 == 0 ? tiny_timed_problem(seed) : tiny_routed_problem(seed);
    if (seed >= first_seed_with_copies) {
        timed = tiny_imperfect_problem(seed);
    }
    Random random(seed);
    for (StreamId s = 0; s < timed.streams.size(); ++s) {
        timed.weights.set(s, timed.streams[s].copy == 0 ? random.between(1, 5) : timed.weights[s - 1]);
    }
    Instance usual({std::move(timed), tiny_timed_rules(seed)});
    const Outcome outcome = find_method("first-fit").solve(usual, {}).outcome;
    const auto* found = std::get_if<Feasible>(&outcome);
    const Schedule& placed = found != nullptr ? found->schedule : std::get<Undecided>(outcome).partial;
    if (seed % 5 != 1 || placed.size() == 0) {
        return usual;
    }
    Times times(usual.size());
    times[0] = placed.to_lists()[0];
    Schedule kept(times);
    kept.set_routes(placed.routes());
    return Instance(usual.problem().keeping(std::move(kept)));
}

/// Over all routes and cycles that the problem allows. Nothing if that takes too long.
std::optional<bool> is_schedulable(const Problem& problem) {
    const Instance usual(problem);
    std::vector<std::vector<Route>> routes;
    for (StreamId s = 0; s < problem.size(); ++s) {
        routes.push_back(problem.may_reroute(s)
                             ? all_trees(problem.timed(), s)
                             : std::vector<Route>{Route(usual.routes()[s].begin(), usual.routes()[s].end())});
    }
    std::optional<bool> verdict = false;
    for (std::int64_t k = 1; k <= problem.rules().cycles && verdict != true; ++k) {
        const std::optional<bool> found =
            feasible_by_enumeration(problem, routes, k * problem.base_cycle(), 20'000);
        verdict = found != false ? found : verdict;
    }
    return verdict;
}

/// As docs/objectives.md defines the two, and not as the solver tightens.
Problem asking_for(const Problem& problem, const Objective& objective, Ticks value) {
    if (objective.name == "margin") {
        Rules rules = problem.rules();
        rules.guard = value;
        return problem.under(rules);
    }
    TimedProblem timed = problem.timed();
    for (TimedStream& stream : timed.streams) {
        stream.bounds = stream.bounds.value_or(TimeBounds{0, 4 * stream.period});
        stream.bounds->due = std::min(stream.bounds->due, value);
    }
    return Problem(std::move(timed), problem.rules()).keeping(problem.kept().copy());
}

bool passes_replay(const Problem& problem, const Schedule& schedule) {
    return valid_by_replay(Instance(problem, schedule.routes()), schedule.to_lists());
}

/// Is there a schedule for a set of streams that has the kept ones and weighs more?
bool has_heavier_set(const Problem& problem, Ticks weight) {
    bool is_found = false;
    for (unsigned set = 1; set < 1U << problem.size(); ++set) {
        std::vector<StreamId> streams;
        Ticks own = 0;
        for (StreamId s = 0; s < problem.size(); ++s) {
            if ((set >> s & 1U) != 0 || problem.is_kept(s)) {
                streams.push_back(s);
            }
            const bool has_all_copies = std::ranges::count_if(streams, [&](StreamId copy) {
                                            return problem.original(copy) == problem.original(s);
                                        }) == problem.copies(s);
            own += has_all_copies ? problem.weight(s) : 0;
        }
        is_found = is_found || (own > weight && is_schedulable(problem.part(streams)) == true);
    }
    return is_found;
}

// With routes, kept streams, ticks, windows, bursts, longer cycles and copies.
TEST(Objectives, KeepTheirValuesAndBoundsInTimedInstances) {
    Counts counts;
    for (std::uint64_t seed = 0; seed < first_seed_with_copies + rounds(40); ++seed) {
        const Instance usual = weighted_timed_instance(seed);
        const Problem& problem = usual.problem();
        for (const Objective& objective : objectives()) {
            SCOPED_TRACE(fmt::format("seed {}, {}", seed, objective.name));
            const Optimised best = best_for(usual, objective.name, "auto", 2);
            if (!best.value) {
                ASSERT_FALSE(is_decided(best.answer.outcome) && is_schedulable(problem) == true);
                continue;
            }
            ++counts[best.is_optimal() ? "optimal" : "open"];
            check_claim_of(usual, objective, best, counts);
            if (objective.allows_partial()) {
                ASSERT_FALSE(has_heavier_set(problem, best.bound->value));
                continue;
            }
            ASSERT_TRUE(passes_replay(asking_for(problem, objective, *best.value), *best.schedule()));
            ASSERT_FALSE(passes_replay(asking_for(problem, objective, objective.better_by(*best.value, 1)),
                                       *best.schedule()));
            const std::optional<bool> beats_bound =
                is_schedulable(asking_for(problem, objective, objective.better_by(best.bound->value, 1)));
            ASSERT_NE(beats_bound, true);
            counts["enumerated"] += beats_bound ? 1 : 0;
        }
    }
    EXPECT_GE(counts["enumerated"], rounds(40));
    EXPECT_GE(counts["optimal"], rounds(120));
    EXPECT_GE(counts["cases"], rounds(3));
}

// A proof is accepted only where enumeration finds no schedule, even if it was made for another problem.
TEST(ProofsByCases, AgreeWithEnumerationAndAreRefusedOnceDamaged) {
    Counts counts;
    for (std::uint64_t seed = 0; seed < rounds(1000); ++seed) {
        SCOPED_TRACE(seed);
        Rules rules = drawn_timed(seed).rules();
        rules.strict = seed % 4 != 0;
        const Problem lax = drawn_timed(seed).problem().under(rules);
        ++rules.guard;
        const Instance usual(lax.under(rules));
        const auto found = search_cases(usual, all_streams(usual), {});
        const auto* cases = std::get_if<CaseProof>(&found);
        if (cases == nullptr) {
            Times times;
            std::ranges::for_each(std::get<std::vector<Ticks>>(found),
                                  [&](Ticks time) { times.push_back({time}); });
            ASSERT_TRUE(!rules.strict || valid_by_replay(usual, times));
            ++counts["solved"];
            continue;
        }
        const auto is_accepted = [](const Problem& problem, const CaseProof& claim) {
            return check_refutation(problem, {claim, {.routes = Scope::Routes::shortest}}).result ==
                   Checked::confirmed;
        };
        ASSERT_TRUE(is_accepted(usual.problem(), *cases));
        ASSERT_NE(is_schedulable(usual.problem()), true);
        if (is_schedulable(lax) == true) {
            ASSERT_FALSE(is_accepted(lax, *cases));
            ++counts["refused"];
        }
        if (cases->tree.size() > 1) {
            ++counts["split"];
            CaseProof cut = *cases;
            cut.tree.pop_back();
            ASSERT_FALSE(is_accepted(usual.problem(), cut));
            ASSERT_FALSE(is_accepted(usual.problem(), {cases->streams, {std::nullopt}}));
        }
    }
    EXPECT_GE(counts["solved"], rounds(50));
    EXPECT_GE(counts["refused"], rounds(50));
    EXPECT_GE(counts["split"], rounds(3));
}

// These need deeper trees.
TEST(ProofsByCases, DecideStrictSlotInstances) {
    Counts counts;
    for (std::uint64_t seed = 0; seed < rounds(600); ++seed) {
        SCOPED_TRACE(seed);
        const Instance usual(
            {tiny_slot_problem(seed, seed % 2 == 0 ? PeriodFamily::harmonic : PeriodFamily::any, false),
             {.strict = true}});
        const auto found = search_cases(usual, all_streams(usual), Budget());
        const auto* cases = std::get_if<CaseProof>(&found);
        ASSERT_NE(feasible_by_enumeration(streams_of(usual), true), cases != nullptr);
        if (cases != nullptr && cases->tree.size() > 1) {
            ASSERT_EQ(check_refutation(usual.problem(), {*cases}).result, Checked::confirmed);
            CaseProof pruned = *cases;
            const auto last = std::ranges::find_if(pruned.tree.rbegin(), pruned.tree.rend(),
                                                   &std::optional<CaseProof::Split>::has_value);
            pruned.tree.erase(last.base() - 1, last.base() + 1);
            ASSERT_EQ(check_refutation(usual.problem(), {pruned}).result, Checked::wrong);
            ++counts["split"];
        }
    }
    EXPECT_GE(counts["split"], rounds(30));
}

TEST(Objectives, MeasureAnyonesSchedule) {
    const Instance usual = timed("f,a,b,100,100000,,0\ng,a,c,200,50000,,0\n");
    const Schedule schedule(Times{{0}, {-48'000}});
    // g's frames are counted from the one at 2,000. They come after those of f, and lose ground at each
    // switch.
    EXPECT_EQ(find_objective("flowspan").value_of(usual, schedule), 2000 + 3 * 1600 + 2 * 2000);
    EXPECT_EQ(find_objective("margin").value_of(usual, schedule), 1200);
    EXPECT_THAT(link_margins(usual, schedule), ElementsAre(1200, std::nullopt, 2000, std::nullopt, 99'200,
                                                           std::nullopt, 48'400, std::nullopt));
    EXPECT_EQ(find_objective("streams").value_of(usual, Schedule(Times{{}, {0}})), 1);
}

TEST(Objectives, AreRefusedByMethodsThatCannotPursueThem) {
    const Instance usual = slots("a,1,3,4\nb,2,3,4\nc,1,2,8\n");
    EXPECT_REFUSED(best_for(usual, "margin", "durr-nayak"), "only minimises the flowspan");
    EXPECT_REFUSED(best_for(usual, "flowspan", "exact"), "stops at its first schedule");
    EXPECT_REFUSED(find_objective("margn"), "margin");
    for (const Method& method : methods()) {
        if (!refusal_of(method, find_objective("flowspan"))) {
            EXPECT_EQ(best_for(usual, "flowspan", method.name).value, 3) << method.name;
        }
    }
}

TEST(Objectives, TellTheWatcherOfEachMove) {
    const Instance usual = timed("f,a,b,100,100000,,0\ng,a,c,200,50000,,0\nh,a,c,700,50000,,0\n");
    std::vector<Ticks> gaps;
    const Optimised best =
        optimise(usual, find_objective("margin"), find_method("auto"), {Budget(20), 2},
                 [&](std::optional<Ticks> value, Ticks bound) { gaps.push_back(bound - *value); });
    ASSERT_TRUE(best.is_optimal());
    ASSERT_GT(gaps.size(), 2);
    EXPECT_EQ(gaps.back(), 0);
    EXPECT_EQ(std::ranges::adjacent_find(gaps, std::less_equal<>()), gaps.end());
}

}  // namespace
}  // namespace nowait
