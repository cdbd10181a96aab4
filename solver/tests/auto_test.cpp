#include "solver/auto.hpp"
#include "algorithms/bounds/packing_bound.hpp"
#include "core/formats/certificate_json.hpp"
#include "core/formats/tests/samples.hpp"
#include "generators/generators.hpp"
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

TEST(Budget, StopsEveryMethodOnFewStreamsAndOnMany) {
    Canceller canceller;
    const Instance few_slots = slots("a,1,2,2\nb,1,3,4\nc,1,3,1048576\n");
    const Instance few_timed = timed("f,a,b,1500,100us,,50us\ng,a,b,1500,110us,,50us\nh,a,b,100,10001us\n");
    const Instance many(generate_random({.streams = 20'000, .load = full_load}));
    for (const Method& method : methods()) {
        for (const Instance* instance : {&few_slots, &few_timed, &many}) {
            const Outcome outcome = method.solve(*instance, {Budget(Budget::no_limit, &canceller)}).outcome;
            const auto* undecided = std::get_if<Undecided>(&outcome);
            // First fit needs no frames for the slots, and two methods do not cover the timed streams.
            const bool may_end_at_once =
                instance != &many && !std::holds_alternative<Infeasible>(outcome) &&
                (method.name != "exact" && method.name != "paper") == (instance == &few_slots);
            EXPECT_TRUE(may_end_at_once ||
                        (undecided != nullptr && undecided->cause == Undecided::Cause::time))
                << method.name << " on " << instance->size() << " streams";
        }
    }
}

TEST(Auto, HasEveryStageInTheManual) {
    const std::string manual = read_bytes(NOWAIT_SOURCE "/docs/algorithms.md");
    for (const std::string_view name : stage_names()) {
        EXPECT_THAT(manual, HasSubstr("| " + std::string(name) + " |"));
    }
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
