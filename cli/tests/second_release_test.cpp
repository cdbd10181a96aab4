// What the second release added, seen from outside. Later releases pass these tests unchanged. They hold
// promises only, and so neither which schedule a method finds nor which part of `auto` answers.
#include <sstream>

#include "cli/tests/program.hpp"

namespace nowait {
namespace {

class SecondRelease : public Program {
protected:
    void SetUp() override {
        ASSERT_GIVES("cp -r '" NOWAIT_SOURCE "'/cli/tests/stored/2/* '" NOWAIT_SOURCE
                     "'/cli/tests/release/2/*.txt .",
                     0);
    }

    /// Each line of the file as its first word and the rest.
    [[nodiscard]] std::vector<std::pair<std::string, std::string>> table(const std::string& name) const {
        std::vector<std::pair<std::string, std::string>> rows;
        std::istringstream lines(read(name));
        for (std::string first, rest; lines >> first && std::getline(lines, rest);) {
            rows.emplace_back(first, rest);
        }
        return rows;
    }

    void expect_members(const std::string& command, int code, const std::string& members) {
        EXPECT_GIVES(command, code);
        std::istringstream names(members);
        for (std::string name; names >> name;) {
            EXPECT_NE(printed(name), "absent") << name << " of " << command;
        }
    }

    /// The command for the stored timed instance of that name.
    static std::string on(const std::string& command, const std::string& name, const std::string& topology,
                          const std::string& rest) {
        return "nowait " + command + " " + name + ".csv --network " + topology + "_topo.csv " + rest;
    }
};

TEST_F(SecondRelease, HasEveryCommandAndOption) {
    ASSERT_EQ(table("options.txt").size(), 13);
    for (const auto& [command, options] : table("options.txt")) {
        ASSERT_GIVES("nowait " + command + " --help", 0);
        std::istringstream names(options);
        for (std::string name; names >> name;) {
            EXPECT_THAT(out(), testing::ContainsRegex(" " + name + "[ ,\n]")) << command;
        }
    }
}

TEST_F(SecondRelease, TakesItsMethodsAndOptions) {
    for (const std::string method : {"sat", "ilp"}) {
        EXPECT_GIVES("nowait solve slots.csv --charset utf-8 --method " + method, 0, "feasible");
    }
    for (const std::string method : {"durr-nayak", "reusch"}) {
        EXPECT_GIVES(on("solve", "line", "line", "--ethernet --method " + method), 0, "feasible");
    }
    EXPECT_GIVES(on("solve", "two", "square", "--verbose -o -"), 0, "stream,frame,time,route\n");
    EXPECT_GIVES(on("solve", "two", "square", "--routing shortest"), 1);
    EXPECT_GIVES(on("solve", "two", "square", "--keep one-kept.csv -o -"), 0,
                 "one,0,0,a>s1|s1>s3|s3>s4|s4>y\n");
    EXPECT_GIVES(on("solve", "cycles", "cycles", ""), 1);
    EXPECT_GIVES(on("solve", "cycles", "cycles", "--cycles 2"), 0);
    EXPECT_GIVES(on("gantt", "line", "line",
                    "line-schedule.csv --slack 1us --guard-band 1us -o c.html && grep -ci '<script' c.html"),
                 0);
    EXPECT_GIVES("nowait crosscheck --instances 5 --methods auto,sat --out c", 0);
}

TEST_F(SecondRelease, AnswersWithTheSameJsonMembers) {
    const std::string scope = "certificate.scope.routes certificate.scope.cycle certificate.scope.kept ";
    const std::string valid = "jitter jittering_streams cycle rerouted_streams";
    expect_members(on("solve", "two", "square", "--json"), 0, valid);
    expect_members(on("verify", "mixed", "mixed", "mixed-schedule.csv --json"), 0, valid);
    expect_members(on("check", "cut", "square", "--json"), 1, scope + "certificate.kind certificate.demand");
    expect_members(on("solve", "two", "square", "--routing shortest --json"), 1, scope);
    EXPECT_EQ(printed("certificate.scope"), R"({"routes":"shortest","cycle":null,"kept":false})");
    expect_members(on("solve", "blocked", "square", "--keep blocked-kept.csv --json"), 1,
                   scope + "in_the_way");
    EXPECT_THAT(printed("in_the_way"), HasSubstr(R"([{"stream":"new","kept":[")"));
    EXPECT_EQ(printed("certificate.scope.kept"), "true");
    expect_members(on("verify", "cut", "square", "cut.json --json"), 0,
                   "valid reason conclusive scope.routes scope.cycle scope.kept");
}

TEST_F(SecondRelease, GeneratesTheSameBytes) {
#ifdef NOWAIT_SANITIZED
    GTEST_SKIP() << "planting is slow without optimisation, and the generators' own tests run its code";
#endif
    ASSERT_EQ(table("generated.txt").size(), 4);
    for (const auto& [checksum, arguments] : table("generated.txt")) {
        EXPECT_GIVES("nowait generate" + arguments +
                         " -o g1.csv --network g2.csv --planted g3.csv >/dev/null && cat g?.csv | sha256sum",
                     0, checksum);
    }
}

TEST_F(SecondRelease, AcceptsItsSchedulesCertificatesAndProofs) {
    ASSERT_EQ(table("verified.txt").size(), 14);
    for (const auto& [code, arguments] : table("verified.txt")) {
        EXPECT_GIVES("nowait verify" + arguments, std::stoi(code));
    }
}

TEST_F(SecondRelease, SavesProofsUnderTheSameNames) {
    ASSERT_GIVES("nowait solve slots.csv --strict --method sat --proof p", 1);
    EXPECT_GIVES(
        "test -s p/formula.cnf -a -s p/proof.drat && "
        "nowait verify slots.csv p/certificate.json --strict --proof p",
        0, "valid");
}

TEST_F(SecondRelease, OpensItsSuitesAndRecords) {
    EXPECT_GIVES("nowait compare --suite suite.csv --out new && nowait regress . new --tolerance 1000", 0,
                 "in 6 runs compared");
    EXPECT_GIVES(
        "nowait merge . --out copy >/dev/null && cmp runs.jsonl copy/runs.jsonl && nowait report copy", 0);
    expect_members("grep -m1 '\"ethernet\":true' new/runs.jsonl", 0, "flowspan options.cycles");
    expect_members("grep -m1 '\"routing\":\"shortest\"' new/runs.jsonl", 0, "scope.routes routes_hash");
    expect_members("grep -m1 '\"group\":\"planted\"' new/runs.jsonl", 0, "fullness");
    // Runs on one instance are held against each other by these, whichever release made them.
    EXPECT_GIVES(
        "hashes() { grep -o 'hash\":\"[0-9a-f]*' $1 | sort; }; "
        "diff <(hashes runs.jsonl) <(hashes new/runs.jsonl)",
        0);
}

TEST_F(SecondRelease, ExportsTheSameBytes) {
    ASSERT_EQ(table("exports.txt").size(), 9);
    for (const auto& [folder, arguments] : table("exports.txt")) {
        EXPECT_GIVES("nowait export" + arguments + " --out " += folder, 0);
    }
    EXPECT_GIVES("sha256sum --check --quiet exported.txt", 0);
}

TEST_F(SecondRelease, RunsItsProgramsRecompiledOrNot) {
    EXPECT_GIVES("'" NOWAIT_BUILD "/nowait_release_2_recompiled'", 0, "the released interface works");
    EXPECT_GIVES("'" NOWAIT_BUILD "/nowait_release_2_as_built'", 0, "the released interface works");
}

}  // namespace
}  // namespace nowait
