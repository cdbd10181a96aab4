#include "core/formats/rule_table.hpp"

#include "core/formats/tests/samples.hpp"

namespace nowait {
namespace {

Rules rules_of_words(const std::vector<std::string_view>& words) {
    Rules rules;
    for (const std::string_view word : words) {
        parse_rule_word(word, rules);
    }
    return rules;
}

TEST(RuleTable, SpellsEachFieldAsUsersDo) {
    const Rules rules = rules_of_words({"strict", "within-period", "tick=1us", "guard=7", "overhead=20 B",
                                        "ethernet", "cycles=3", "routing=shortest"});
    EXPECT_TRUE(rules == (Rules{true, true, 1000, 7, 20, true, 3, Routing::shortest}));
    EXPECT_EQ(rule_options(rules),
              " --strict --within-period --tick 1000 --guard 7 --overhead 20 --ethernet --cycles 3 --routing "
              "shortest");
    EXPECT_EQ(rule_options({}), "");
    EXPECT_THAT(rules_json(rules).dump(), AllOf(HasSubstr(R"("within_period":true,"tick":1000,)"),
                                                HasSubstr(R"("routing":"shortest")")));
    EXPECT_TRUE(overruled({.tick = 5, .guard = 6}, {.strict = true, .guard = 9}) ==
                (Rules{.strict = true, .tick = 5, .guard = 9}));
}

TEST(RuleTable, EachRowHasAFieldOfItsOwnAndSurvivesTextAndJson) {
    for (const Rule& rule : rule_table()) {
        SCOPED_TRACE(rule.name);
        Rules rules;
        rule.field.set(rules, rule.high);
        EXPECT_EQ(std::ranges::count_if(rule_table(), [&](const Rule& any) { return any.is_set(rules); }), 1);
        EXPECT_TRUE(rules_of_words({rule.member() + "=" + rule.text(rules)}) == rules);
        const Json json = rules_json(rules);
        EXPECT_TRUE(read_rules(JsonView(json, "rules")) == rules);
        EXPECT_EQ(rules.is_timed(), rule.help.starts_with("Timed:"));
    }
}

TEST(RuleTable, RefusesWhatIsNoRuleOrValue) {
    EXPECT_REFUSED(rules_of_words({"strickt"}), "unknown rule 'strickt'; did you mean 'strict'?");
    EXPECT_REFUSED(rules_of_words({"tick"}), "as in tick=NS");
    EXPECT_REFUSED(rules_of_words({"tick=0"}), "tick: '0' is too small");
    EXPECT_REFUSED(rules_of_words({"routing=any"}), "routing: unknown value 'any'");
    EXPECT_REFUSED(rules_of_words({"strict=maybe"}), "strict: unknown value");
    const Json json = Json::Object{{"routing", "any"}};
    EXPECT_REFUSED(read_rules(JsonView(json, "f")), "f: $.routing");
}

}  // namespace
}  // namespace nowait
