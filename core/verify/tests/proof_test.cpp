// The two checkers behind a certificate of kind sat must refuse whatever is not so.
#include <map>

#include "core/formats/proof_files.hpp"
#include "core/formats/tests/samples.hpp"
#include "core/model/limits.hpp"
#include "core/verify/drat.hpp"
#include "core/verify/formula_check.hpp"
#include "smt/sat/cadical_run.hpp"
#include "smt/sat/order_encoding.hpp"
#include "solver/tests/drawn.hpp"

namespace nowait {
namespace {

using Clauses = std::vector<Literal>;

std::string drat_verdict(const Clauses& clauses, const std::string& proof) {
    return objection_to_drat(clauses, read_drat({"proof", proof})).value_or("refuted");
}

TEST(Drat, AcceptsUnitPropagationAndRefusesAnythingElse) {
    const Clauses all_four{1, 2, 0, 1, -2, 0, -1, 2, 0, -1, -2, 0};
    EXPECT_EQ(drat_verdict(all_four, "1 0\n0\n"), "refuted");
    EXPECT_EQ(drat_verdict(all_four, "c a note\n1 1 0\nd 2 1 0\nd 7 0\n"), "refuted");
    EXPECT_THAT(drat_verdict(all_four, "0\n"), HasSubstr("step 1"));
    EXPECT_THAT(drat_verdict(all_four, ""), HasSubstr("without a contradiction"));
    EXPECT_THAT(drat_verdict(all_four, "d 2 1 0\n1 0\n0\n"), HasSubstr("step 2"));
}

TEST(Drat, AcceptsANewVariableButNotBothItsValues) {
    const Clauses satisfiable{1, 2, 0};
    EXPECT_THAT(drat_verdict(satisfiable, "2000000000 0\n"), HasSubstr("without a contradiction"));
    EXPECT_THAT(drat_verdict(satisfiable, "3 0\n-3 0\n"), HasSubstr("step 2"));
    EXPECT_THAT(drat_verdict(satisfiable, "3 0\nd 3 0\n-3 0\n0\n"), HasSubstr("step 3"));
    EXPECT_THAT(drat_verdict(satisfiable, "2 0\n-2 0\n"), HasSubstr("step 2"));
    EXPECT_THAT(drat_verdict(satisfiable, "-1 0\n"), HasSubstr("step 1"));
}

TEST(Drat, NeverRefutesASatisfiableFormula) {
    std::uint64_t proofs = 0;
    for (std::uint64_t seed = 0; seed < rounds(300); ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        constexpr Literal variables = 20;
        Formula formula{std::vector<Meaning>(variables)};
        // Clauses are added until the last one makes the formula false.
        SatResult result = Satisfied{};
        while (std::holds_alternative<Satisfied>(result)) {
            for (int k = 0; k < 3; ++k) {
                formula.clauses.push_back((1 + random.below(variables)) * (random.below(2) == 0 ? 1 : -1));
            }
            formula.clauses.push_back(0);
            result = formula.clauses.size() < 240 ? Satisfied{} : run_cadical(formula, {});
        }
        const Clauses& steps = std::get<Unsatisfiable>(result).steps;
        ASSERT_EQ(objection_to_drat(formula.clauses, steps), std::nullopt);
        ASSERT_EQ(read_drat({"proof", drat_text(steps)}), steps);
        if (formula.clauses.size() > 240) {
            formula.clauses.resize(formula.clauses.size() - 4);
            ASSERT_NE(objection_to_drat(formula.clauses, steps), std::nullopt);
            ++proofs;
        }
    }
    EXPECT_GT(proofs, rounds(200));
}

bool is_true_of(const Instance& instance, const Schedule& schedule, const Meaning& meaning) {
    const std::span<const Ticks> times = schedule.times(meaning.stream);
    const Ticks period = instance.period(meaning.stream);
    // Frames are counted so that the lowest offset lies in the window's first period.
    const Ticks lowest = offset_range(times, period).begin;
    const Ticks earlier = (lowest - instance.window(meaning.stream).begin) / period;
    const Ticks frame = meaning.frame - earlier;
    const Ticks row = floor_mod(frame, std::ssize(times));
    const Ticks value = meaning.quantity == Meaning::Quantity::time ? times[row] + (frame - row) * period
                                                                    : lowest - earlier * period;
    return meaning.values.begin <= value && value < meaning.values.end;
}

/// Changes one thing about a clause of two or more literals, or about one of its variables.
void damage(Formula& formula, Random& random, StreamId streams) {
    Literal& literal = formula.clauses[random.below(formula.clauses.size() - 1)];
    Meaning& meaning = formula.meanings[std::abs(literal) - 1];
    switch (random.below(5)) {
        case 0:
            literal = -literal;
            break;
        case 1:
            literal =
                (literal > 0 ? 1 : -1) * static_cast<Literal>(1 + random.below(formula.meanings.size()));
            break;
        case 2:
            meaning.values = {meaning.values.begin + random.between(-2, 2),
                              meaning.values.end + random.between(-2, 2)};
            break;
        case 3:
            meaning.frame += meaning.quantity == Meaning::Quantity::time ? 1 : 0;
            break;
        default:
            meaning.stream = random.below(streams);
    }
}

TEST(FormulaCheck, AcceptsOnlyClausesThatSchedulesMakeTrue) {
    std::map<bool, std::uint64_t> accepted;
    for (std::uint64_t seed = 0; seed < rounds(400); ++seed) {
        SCOPED_TRACE(seed);
        const Instance instance =
            seed % 2 == 0 ? drawn_timed(seed) : Instance(tiny_slot_problem(seed, PeriodFamily::any, true));
        const Scope scope{Scope::Routes::shortest, instance.cycle()};
        const std::vector<StreamId> streams = all_streams(instance);
        const std::vector<Injection> injections = injections_of(instance, {}, streams);
        const Budget budget;
        const Formula whole = OrderEncoding(instance, injections, budget).build();
        ASSERT_EQ(objection_to_formula(instance.problem(), scope, streams, whole), std::nullopt);

        std::vector<Schedule> schedules;
        for (const std::string_view method : {"sat", "first-fit", "tabu"}) {
            Outcome outcome = find_method(method).solve(instance, {Budget().at_most_work(20'000)}).outcome;
            if (auto* found = std::get_if<Feasible>(&outcome)) {
                schedules.push_back(std::move(found->schedule));
            }
        }
        Random random(seed);
        for (int round = 0; round < 200 && !schedules.empty() && !whole.clauses.empty(); ++round) {
            const auto at = whole.clauses.begin() + random.below(std::ssize(whole.clauses) - 1);
            const auto begin = std::find(std::reverse_iterator(at), whole.clauses.rend(), 0).base();
            Formula one{whole.meanings, {begin, std::find(begin, whole.clauses.end(), 0) + 1}};
            damage(one, random, instance.size());
            const bool is_accepted = !objection_to_formula(instance.problem(), scope, streams, one);
            ++accepted[is_accepted];
            for (const Schedule& schedule : schedules) {
                ASSERT_TRUE(!is_accepted ||
                            std::any_of(one.clauses.begin(), one.clauses.end() - 1, [&](Literal literal) {
                                return is_true_of(instance, schedule, one.meanings[std::abs(literal) - 1]) ==
                                       (literal > 0);
                            }));
            }
        }
    }
    EXPECT_GT(std::min(accepted[true], accepted[false]), rounds(5000));
}

TEST(FormulaCheck, KnowsTheLowestOffsetOfAKeptStreamAtTheLimitsOfTime) {
    for (const Ticks time : {limits::time, -limits::time}) {
        const Problem problem =
            timed("f,a,b,1,1000,,1\n").problem().keeping(Schedule(Times{{time, time + 999}}));
        const Ticks lowest = time - 1;
        const auto follows = [&](Range values, Literal literal) {
            const Formula formula{{{Meaning::Quantity::lowest_offset, 0, 0, values}}, {literal, 0}};
            return !objection_to_formula(problem, {.kept = true}, std::vector<StreamId>{0}, formula);
        };
        EXPECT_FALSE(follows({time, 2 * limits::time}, 1));
        EXPECT_FALSE(follows({-limits::time, lowest}, 1));
        EXPECT_EQ(follows({-limits::time, 2 * limits::time}, 1), time > 0);
    }
}

TEST(ProofFiles, NameTheLineOfAFault) {
    const std::vector<StreamId> streams{0};
    const std::string head = "c variable 1 time 0 0 0 1\n";
    EXPECT_EQ(read_dimacs({"f", head + "p cnf 1 2\r\n1 0 -1\r\n0"}, streams).clauses, (Clauses{1, 0, -1, 0}));
    EXPECT_REFUSED(read_dimacs({"f", head + "p cnf 2 1\n1 0\n"}, streams),
                   "f:2: the comments above give a meaning to 1");
    EXPECT_REFUSED(read_dimacs({"f", head + "p cnf 1 2\n1 0\n"}, streams), "promises 2 clauses");
    EXPECT_REFUSED(read_dimacs({"f", head + "p cnf 1 1\n2 0\n"}, streams),
                   "f:3: expected a whole number from -1 to 1");
    EXPECT_REFUSED(read_dimacs({"f", "c variable 1 time 1 0 0 1\n"}, streams), "f:1: expected");
    EXPECT_REFUSED(read_drat({"p", "1 0\n2 d 0\n"}), "p:2: expected");
    EXPECT_REFUSED(read_drat({"p", "1 0\n2"}), "does not end with 0");
}

}  // namespace
}  // namespace nowait
