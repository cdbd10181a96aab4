#include "core/text/digits.hpp"

#include <fmt/core.h>

#include <array>

#include "core/formats/tests/samples.hpp"
#include "core/model/random.hpp"
#include "core/text/csv.hpp"

namespace nowait {
namespace {

TEST(Digits, AreThoseOfTheStandardLibrary) {
    std::vector<std::int64_t> numbers{unbounded, -unbounded - 1};
    for (std::int64_t power = 1; power < unbounded / 10; power *= 10) {
        numbers.insert(numbers.end(), {power - 1, power, power + 1, -power});
    }
    for (std::int64_t four_digits = 0; four_digits < 10'000; ++four_digits) {
        numbers.insert(numbers.end(), {four_digits, four_digits * 10'001});
    }
    Random random(1);
    for (std::uint64_t round = 0; round < rounds(50'000); ++round) {
        numbers.push_back(static_cast<std::int64_t>(random.next() >> random.below(64U)));
    }
    for (const std::int64_t number : numbers) {
        std::array<char, room_for_a_number> text{};
        const std::string written(text.data(), put_number(text.data(), number));
        ASSERT_EQ(written, std::to_string(number));
        if (written.size() <= 16) {
            ASSERT_EQ(parse_digits(text.data(), written.size()),
                      number < 0 ? std::nullopt : std::optional(number));
        }
    }
}

TEST(Digits, AreToldFromEveryOtherByte) {
    for (int byte = 0; byte < 256; ++byte) {
        for (std::size_t place = 0; place < 8; ++place) {
            std::string text = "12345678";
            text[place] = static_cast<char>(byte);
            ASSERT_EQ(parse_few_digits(text.data(), 8).has_value(), byte >= '0' && byte <= '9');
        }
    }
}

/// The last rows of a file take the general way, and all others the quick one if they can.
TEST(Csv, ReadsARowTheSameWhereverItStands) {
    const auto first_row = [](const std::string& rows) {
        const TextFile file{"f", "a,b,c\n" + rows};
        try {
            CsvReader csv(file, {"a", "b", "c"});
            csv.next();
            return fmt::format("{}|{}|{}", csv.text(0), csv.text(1), csv.number(2, Quantity::count, 0, 500));
        } catch (const InputError& error) {
            return std::string(error.what());
        }
    };
    for (std::uint64_t seed = 0; seed < rounds(5000); ++seed) {
        Random random(seed);
        const std::array pieces{"x", "7", "42", "007", " ", "\t", "'=", "\xc2\xa0", "-", "\"q\"", "", "."};
        std::string row = "r";
        for (int cell = 0; cell < 3; ++cell) {
            row += std::string(random.pick(pieces)) + random.pick(pieces) + (cell < 2 ? "," : "");
        }
        row += random.pick(std::array{"\n", "\r\n", "\r"});
        ASSERT_EQ(first_row(row), first_row(row + "#" + std::string(80, '-') + "\n")) << row;
    }
}

}  // namespace
}  // namespace nowait
