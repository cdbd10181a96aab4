#include <set>

#include "algorithms/bounds/packing_bound.hpp"
#include "core/formats/certificate_json.hpp"
#include "core/formats/tests/samples.hpp"
#include "generators/loaded.hpp"
#include "solver/tests/drawn.hpp"

namespace nowait {
namespace {

/// The method that answered, and the jitter or the kind of certificate, which must survive being saved.
std::string how(const Instance& instance) {
    const Answer answer = find_method("auto").solve(instance, {});
    std::string verdict = checked_verdict(instance, answer.outcome);
    if (const auto* refuted = std::get_if<Infeasible>(&answer.outcome);
        refuted != nullptr && verdict == "infeasible") {
        const Certificate saved =
            read_certificate({"c", certificate_json(instance, *refuted).dump()}, instance.problem())
                .certificate;
        return objection_to(instance.problem(), Infeasible{saved, refuted->scope})
            .value_or(std::string(answer.method) + " " + std::string(certificate_kind(saved)));
    }
    if (verdict != "feasible") {
        return verdict;
    }
    return std::string(answer.method) +
           (summarise_jitter(instance.problem(), std::get<Feasible>(answer.outcome).schedule).largest == 0
                ? " strict"
                : " jitter");
}

TEST(Auto, PrefersAScheduleWithoutJitter) {
    EXPECT_EQ(how(slots("a,1,3,4\nb,2,3,8\n")), "first-fit strict");
    EXPECT_EQ(how(timed("f,a,b,100,10us,,9us\ng,a,c,200,20us,,9us\n")), "first-fit strict");
    EXPECT_EQ(how(Instance(generate_random({.streams = 20'000, .load = full_load}))), "first-fit strict");
    EXPECT_EQ(how(Instance(generate_tight({1100, 32, 1, {32, 64, 128, 256, 512}, 96 * full_load / 100}))),
              "tabu strict");
    EXPECT_EQ(how(Instance(generate_tight({.streams = 1000}))), "exact jitter");
}

TEST(Auto, UsesJitterWhereItIsNeeded) {
    EXPECT_EQ(how(slots("a,1,2,2\nb,1,2,3\n")), "first-fit jitter");
    EXPECT_EQ(how(timed("f,a,b,100,3000,,100\ng,a,c,100,4500\n")), "first-fit jitter");
}

TEST(Auto, RefutesWithACertificate) {
    EXPECT_EQ(how(timed("f,a,b,100,1000\ng,a,c,100,1000\n")), "check overload");
    EXPECT_EQ(how(timed("f,a,b,100,1ms,6399\n")), "check deadline");
    EXPECT_EQ(how(timed("f,a,b,100,6000\n", two_switches(), {.within_period = true})), "check deadline");
    EXPECT_EQ(how(timed("f,a,b,100,3000\ng,a,c,100,4500\n")), "check pair");
    EXPECT_EQ(how(slots("a,1,2,2\nb,1,2,3\n", {.strict = true})), "check pair");
    EXPECT_EQ(how(timed("f,a,b,100,3050\n", two_switches(), {.tick = 100})), "check tick");
    EXPECT_EQ(how(timed("f,a,b,100,2000\ng,a,b,100,4000\nh,a,b,100,4000\ni,a,b,100,4000\n")),
              "check packing");
    EXPECT_EQ(how(slots("a,1,4,4\nb,2,3,2\nc,2,5,4\nd,3,6,4\ne,4,5,2\n", {.strict = true})), "sat sat");
}

TEST(Auto, NeverRefutesAPackingThatExists) {
    EXPECT_FALSE(find_bad_packing(timed("f,a,b,100,2000\ng,a,b,100,4000\nh,a,b,50,4000\ni,a,b,150,4000\n")));
}

/// Cancels at its first question, so a method that never asks runs for minutes.
class Canceller : public Observer {
public:
    bool keep_going() override { return false; }
};

/// "stopped", or else what the method answers although it is cancelled.
std::string when_cancelled(const Method& method, const Instance& instance) {
    Canceller canceller;
    const Outcome outcome = method.solve(instance, {Budget(Budget::no_limit, &canceller)}).outcome;
    const auto* undecided = std::get_if<Undecided>(&outcome);
    if (undecided != nullptr && undecided->cause == Undecided::Cause::time) {
        return "stopped";
    }
    return std::holds_alternative<Unsupported>(outcome) ? "unsupported" : checked_verdict(instance, outcome);
}

TEST(Budget, StopsEveryMethodOnFewStreamsAndOnMany) {
    const Instance few_slots = slots("a,1,2,2\nb,1,3,4\nc,1,3,1048576\n");
    const Instance few_timed = timed("f,a,b,1500,100us,,50us\ng,a,b,1500,110us,,50us\nh,a,b,100,10001us\n");
    const Instance many(generate_random({.streams = 20'000, .load = full_load}));
    const Instance traffic(generate_loaded("ring", {.streams = 5000}));
    // These have placed the three slot streams before they first ask.
    const std::set<std::string_view> need_no_frames{"first-fit", "tabu", "anneal", "durr-nayak", "reusch"};
    for (const Method& method : methods()) {
        SCOPED_TRACE(method.name);
        const bool needs_the_theorem = method.name == "exact" || method.name == "paper";
        EXPECT_EQ(when_cancelled(method, few_slots),
                  need_no_frames.contains(method.name) ? "feasible" : "stopped");
        EXPECT_EQ(when_cancelled(method, few_timed), needs_the_theorem ? "unsupported" : "stopped");
        EXPECT_EQ(when_cancelled(method, many), "stopped");
        EXPECT_EQ(when_cancelled(method, traffic), method.name == "paper" ? "unsupported" : "stopped");
    }
}

struct SaidByAuto {
    std::string_view worker;
    bool is_feasible = false;
    /// The schedule or the certificate.
    std::string evidence;
};

SaidByAuto said_by_auto(const Instance& instance, unsigned threads) {
    const Answer answer = find_method("auto").solve(instance, {Budget(300), threads, 7});
    const auto* found = std::get_if<Feasible>(&answer.outcome);
    EXPECT_THAT(answer.efforts, testing::Contains(testing::Field(&Effort::worker, answer.worker)));
    return {answer.worker, found != nullptr,
            found != nullptr ? testing::PrintToString(found->schedule.to_lists())
                             : certificate_json(instance, std::get<Infeasible>(answer.outcome)).dump()};
}

TEST(Auto, AnswersAlikeOnAnyNumberOfThreadsAndNamesItsWorkers) {
    std::vector<Instance> instances;
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
        instances.emplace_back(tiny_routed_problem(seed));
    }
    for (std::uint64_t seed = 1; seed <= 12; ++seed) {
        instances.emplace_back(Problem(generate_tight({96, 12, seed, {2, 4, 8, 16}}), {.strict = true}));
    }
    std::set<std::string_view> deciders;
    for (const Instance& instance : instances) {
        const SaidByAuto alone = said_by_auto(instance, 1);
        const SaidByAuto threaded = said_by_auto(instance, 4);
        ASSERT_EQ(threaded.is_feasible, alone.is_feasible);
        // Z3's turns, and its search for the streams to blame, also end by the clock.
        if (alone.worker != "Z3" && threaded.worker != "Z3") {
            ASSERT_EQ(threaded.worker, alone.worker);
            ASSERT_EQ(threaded.evidence, alone.evidence);
        }
        deciders.insert(alone.worker);
    }
    EXPECT_THAT(deciders, testing::IsSupersetOf({"loads", "construction", "search", "SAT"}));
    const std::string manual = read_bytes(NOWAIT_SOURCE "/docs/algorithms.md");
    for (const std::string_view name : deciders) {
        EXPECT_THAT(manual, HasSubstr("| " + std::string(name) + " |"));
    }
}

TEST(Auto, DecidesMeshesThatAnotherMethodDecidesAtOnce) {
    // SAT refutes the first four on any routes. The others need a detour that shifts a frame.
    for (const std::uint64_t seed : {6983, 18'815, 19'399, 24'119, 11'927, 30'295}) {
        const Instance instance({tiny_meshed_problem(seed), tiny_timed_rules(seed)});
        const std::string other = verdict_by(seed == 11'927 || seed == 30'295 ? "reusch" : "sat", instance,
                                             {.budget = Budget(300), .seed = seed});
        EXPECT_THAT(other, testing::AnyOf("feasible", "infeasible")) << "seed " << seed;
        EXPECT_EQ(verdict_by("auto", instance, {Budget(300).at_most_work(50'000'000)}), other)
            << "seed " << seed;
    }
}

TEST(Auto, KeepsALimitOnItsWork) {
    const Instance instance(generate_loaded("line", {.streams = 200, .load = 95 * full_load / 100}));
    const Answer answer = find_method("auto").solve(instance, {Budget().at_most_work(1'000'000)});
    EXPECT_EQ(std::get<Undecided>(answer.outcome).cause, Undecided::Cause::time);
    std::int64_t work = 0;
    std::ranges::for_each(answer.efforts, [&](const Effort& effort) { work += effort.work; });
    EXPECT_THAT(work, AllOf(testing::Ge(1'000'000), testing::Le(2'500'000)));
}

TEST(Methods, RefuseWhatTheyDoNotDeclare) {
    const auto refusal_by = [](std::string_view method, const Instance& instance) {
        return std::get<Unsupported>(find_method(method).solve(instance, {}).outcome).reason;
    };
    const Instance chain = slots("a,1,2,4\nb,1,2,4\n");
    EXPECT_THAT(refusal_by("exact", Instance(chain.problem().keeping(Schedule(Times{{0}, {}})))),
                HasSubstr("cannot keep"));
    EXPECT_THAT(refusal_by("paper", timed("f,a,b,100,10us\n")), HasSubstr("needs a slot instance"));
    EXPECT_EQ(refusal_by("exact", timed("f,a,\"[b,c]\",100,10us\n")), "stream 'f' has several listeners");
    EXPECT_THAT(refusal_by("exact", timed("f,a,b,100,10us\n", two_switches(), {.within_period = true})),
                HasSubstr("--within-period"));
    EXPECT_EQ(verdict_by("exact", timed("f,a,\"[b,c]\",100,700\n")), "infeasible");
}

TEST(Auto, UnrollsNoHyperperiod) {
    EXPECT_EQ(how(timed("f,a,b,100,125us\ng,a,c,1500,1s\n")), "first-fit strict");
    const Instance vast =
        timed("f,a,b,101,970us\ng,a,c,99,1010us\nh,a,c,97,1030us\ni,a,b,103,1070us\nj,a,b,64,1090us\n");
    EXPECT_GT(vast.problem().frames(), 500'000'000);
    EXPECT_EQ(how(vast), "first-fit strict");
}

}  // namespace
}  // namespace nowait
