#include "algorithms/exact/convert.hpp"
#include "core/formats/instance_file.hpp"
#include "core/formats/tests/samples.hpp"
#include "core/model/line.hpp"
#include "experiments/runner/scratch_folder.hpp"
#include "solver/tests/drawn.hpp"

namespace nowait {
namespace {

using testing::Pair;
using Verdicts = std::map<std::string, int>;

class PublicData : public testing::Test {
protected:
    void SetUp() override {
        if (std::getenv("NOWAIT_PUBLIC_DATA") == nullptr) {
            GTEST_SKIP() << "NOWAIT_PUBLIC_DATA is not set";
        }
    }

    static std::vector<InstanceFiles> files_of(const std::string& name) {
        return find_instances(std::getenv("NOWAIT_PUBLIC_DATA") + ("/" + name));
    }

    static bool is_line(const Instance& instance) {
        return std::holds_alternative<Line>(find_line(instance.problem().timed().network));
    }

    /// Under the sanitizers only every ninth instance is solved, and must be decided.
    static void expect_verdicts(const std::string& name, const Rules& rules,
                                const testing::Matcher<Verdicts>& counts) {
        const std::size_t stride = rounds(10) < 10 ? 9 : 1;
        const std::vector<InstanceFiles> files = files_of(name);
        Verdicts tally;
        for (std::size_t i = 0; i < files.size(); i += stride) {
            const Instance instance = load_instance(files[i], rules);
            ++tally[(is_line(instance) ? "line " : "ring ") + verdict_by("auto", instance, {Budget(600)})];
        }
        const testing::Matcher<Verdicts> are_decided =
            testing::AllOf(Not(IsEmpty()), testing::Each(testing::Key(testing::EndsWith("feasible"))));
        EXPECT_THAT(tally, stride == 1 ? counts : are_decided) << name;
    }
};

TEST_F(PublicData, TsnkitIsDecided) {
    const auto counts = ElementsAre(Pair("line feasible", 86), Pair("line infeasible", 42),
                                    Pair("ring feasible", 93), Pair("ring infeasible", 35));
    expect_verdicts("tsnkit", {}, counts);
    expect_verdicts("tsnkit", {.within_period = true, .tick = 100}, counts);
}

TEST_F(PublicData, TsnbenchIsDecided) {
    expect_verdicts(
        "tsnbench", {},
        ElementsAre(Pair("line feasible", 113), Pair("line infeasible", 31), Pair("ring feasible", 228)));
    if (rounds(10) < 10) {
        return;  // Under the sanitizers, further files take long and show nothing new.
    }
    expect_verdicts("tsnbench", {.routing = Routing::shortest},
                    testing::Contains(Pair("ring infeasible", 9)));
    expect_verdicts("tsnbench-meshed", {}, ElementsAre(Pair("ring feasible", 444)));
}

/// The archive's folder "infeasible" has what its authors refuted, in a model that even lets frames queue.
TEST_F(PublicData, TasBenchmarkIsRefutedOnlyWithCheckableCertificates) {
    const ScratchFolder folder;
    const std::string archive = std::getenv("NOWAIT_PUBLIC_DATA") + std::string("/tas-benchmark.tar.xz");
    ASSERT_EQ(std::system(("tar -xf '" + archive + "' -C '" + folder.path() +
                           "' --wildcards '*/infeasible/easy/*' '*/default/*'")
                              .c_str()),
              0);
    Verdicts tally;
    for (const InstanceFiles& files : find_instances(folder.path())) {
        const Instance instance = load_instance(files);
        const Answer answer = find_method("auto").solve(instance, {Budget(600)});
        ASSERT_NE(answer.method, "z3");
        ++tally[(files.streams.find("/infeasible/") != std::string::npos ? "filed as infeasible: "
                                                                         : "default: ") +
                checked_verdict(instance, answer.outcome)];
    }
    EXPECT_THAT(tally,
                ElementsAre(Pair("default: feasible", 40), Pair("filed as infeasible: infeasible", 40)));
}

TEST_F(PublicData, TsnkitLinesConvertAndZ3NeverDisagrees) {
    Verdicts tally;
    for (const InstanceFiles& files : files_of("tsnkit")) {
        const Instance instance = load_instance(files);
        if (is_line(instance)) {
            const Instance converted(convert_to_slots(instance, false).problem);
            const std::string verdict = verdict_by("exact", converted);
            ASSERT_THAT(verdict, testing::AnyOf("feasible", "infeasible"));
            ++tally["converted"];
            if (converted.size() <= rounds(100) / 3 + 7) {
                ASSERT_EQ(verdict_by("z3", converted), verdict);
                ++tally["held against Z3"];
            }
        }
    }
    EXPECT_EQ(tally["converted"], 128);
    EXPECT_GE(tally["held against Z3"], 16);
}

}  // namespace
}  // namespace nowait
