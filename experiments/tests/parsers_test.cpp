#include "experiments/tests/parsers.hpp"

#include "core/formats/tests/samples.hpp"
#include "core/model/random.hpp"

namespace nowait {
namespace {

std::string damaged(std::string bytes, std::uint64_t seed) {
    static const std::vector<std::string> insertions{"",    "\"", ",",    "\n", "-", "0", "9999999999999999",
                                                     "e99", "[",  "\xff", ">",  "|"};
    Random random(seed);
    for (auto edits = random.between(1, 3); edits > 0; --edits) {
        bytes.replace(random.below(bytes.size()), random.below(3), random.pick(insertions));
    }
    return bytes;
}

TEST(Parsers, AcceptTheirSamplesAndAnswerDamageWithARefusal) {
    for (const Parser& parser : parsers()) {
        EXPECT_EQ(refusal([&] { parser.parse(parser.sample); }), "it was accepted") << parser.name;
        std::uint64_t refused = 0;
        for (std::uint64_t seed = 0; seed < 300; ++seed) {
            SCOPED_TRACE(parser.name + ", seed " + std::to_string(seed));
            refused +=
                refusal([&] { parser.parse(damaged(parser.sample, seed)); }) == "it was accepted" ? 0 : 1;
        }
        EXPECT_GT(refused, 30) << parser.name;
    }
}

}  // namespace
}  // namespace nowait
