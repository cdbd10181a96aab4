#include <fmt/core.h>

#include "cli/tests/program.hpp"

namespace nowait {
namespace {

class Proofs : public Program {
protected:
    static constexpr std::string_view mislead = "examples/loads-mislead.csv";

    /// Verifies a copy of the proof in `p` after `change` has been run in its folder.
    testing::AssertionResult is_refused_after(const std::string& change, const std::string& words) {
        return gives(fmt::format("rm -rf q; cp -r p q; (cd q; {}); nowait verify {} a.json --proof q", change,
                                 mislead),
                     1, words);
    }
};

TEST_F(Proofs, AreSavedAndCheckedAndRefusedOnceDamaged) {
    ASSERT_GIVES(fmt::format("nowait check {}", mislead), 3, "not harmonic");
    ASSERT_GIVES(fmt::format("nowait solve {} --method sat --proof p --json >a.json", mislead), 1);
    EXPECT_GIVES(fmt::format("nowait verify {} a.json --proof p", mislead), 0,
                 "proves the instance infeasible");
    EXPECT_GIVES(fmt::format("nowait verify {} p/certificate.json --proof p", mislead), 0);
    EXPECT_GIVES(fmt::format("nowait verify {} a.json", mislead), 3, "it needs its proof");
    EXPECT_GIVES("z3 -dimacs p/formula.cnf", 0, "UNSAT");

    EXPECT_TRUE(is_refused_after(": >proof.drat", "without a contradiction"));
    EXPECT_TRUE(is_refused_after("echo 0 >proof.drat", "step 1"));
    EXPECT_TRUE(is_refused_after("echo 'one 0' >proof.drat", "proof.drat:1:"));
    EXPECT_TRUE(is_refused_after("rm proof.drat", "cannot read"));
    EXPECT_TRUE(is_refused_after("sed -i '$s/.*/0/' formula.cnf", "does not follow from the instance"));
    EXPECT_TRUE(is_refused_after("sed -i '/^c/d' formula.cnf", "each needs one"));
    EXPECT_TRUE(is_refused_after("printf 'p cnf 0 1\\n0\\n' >formula.cnf", "clause 1"));
}

TEST_F(Proofs, HoldForTheirInstanceAndOptionsAlone) {
    ASSERT_GIVES(fmt::format("nowait solve {} --method sat --proof p --json >a.json", mislead), 1);
    EXPECT_GIVES(fmt::format("sed 's/^e,3,4,2/e,3,4,3/' {} >b.csv; nowait solve b.csv", mislead), 0);
    EXPECT_GIVES("nowait verify b.csv a.json --proof p", 1, "does not follow");
    EXPECT_GIVES("nowait verify examples/metro.csv a.json --proof p", 1, "unknown stream");

    ASSERT_GIVES("nowait solve examples/needs-jitter.csv --strict --method sat --proof s", 1);
    EXPECT_GIVES("nowait verify examples/needs-jitter.csv s/certificate.json --proof s --strict", 0);
    EXPECT_GIVES("nowait verify examples/needs-jitter.csv s/certificate.json --proof s", 1);

    const std::string two = " examples/two-cycles/streams.csv --network examples/two-cycles/topology.csv ";
    ASSERT_GIVES("nowait solve --method sat --proof c" + two, 1, "leaves longer cycles open");
    EXPECT_GIVES("nowait verify" + two + "c/certificate.json --proof c", 0);
    EXPECT_GIVES("nowait verify" + two + "c/certificate.json --proof c --cycles 2", 1, "does not cover");
    EXPECT_GIVES("sed -i 's/\"cycle\":[0-9]*/\"cycle\":null/' c/certificate.json; nowait verify" + two +
                     "c/certificate.json --proof c",
                 1, "does not follow");
}

TEST_F(Proofs, AreNotWrittenForOtherAnswers) {
    ASSERT_GIVES("nowait solve examples/overloaded.csv --proof p", 1);
    EXPECT_THAT(err(), HasSubstr("no proof is written, since the certificate is of kind overload"));
    EXPECT_FALSE(exists("p/proof.drat"));
    EXPECT_GIVES("nowait solve examples/metro.csv --proof p -o p/formula.cnf", 2,
                 "the same command uses this file");
}

TEST_F(Proofs, TheShippedExampleIsTheSmallestAndItsProofHolds) {
    EXPECT_GIVES(
        fmt::format(
            "nowait verify {0} examples/loads-mislead/certificate.json --proof examples/loads-mislead",
            mislead),
        0);
    EXPECT_GIVES(
        fmt::format("'" NOWAIT_BUILD "/nowait_smallest_gap' 9 2 3 6 >g.csv && grep -v '^#' {} | cmp - g.csv",
                    mislead),
        0);
    EXPECT_GIVES("'" NOWAIT_BUILD "/nowait_smallest_gap' 9 1 2 4 2>&1", 1, "none with any number of streams");
}

}  // namespace
}  // namespace nowait
