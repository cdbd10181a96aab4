// JSON values whose errors name their path. nlohmann/json parses and prints them; json.cpp alone includes
// it, which keeps builds short.
#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "core/text/text_file.hpp"

namespace nowait {

class Json {
public:
    struct Member;
    using Array = std::vector<Json>;
    /// Members keep their order.
    using Object = std::vector<Member>;
    using Value = std::variant<std::nullptr_t, bool, std::int64_t, double, std::string, Array, Object>;

    Json();
    Json(bool value);
    Json(std::int64_t value);
    Json(double value);
    Json(const char* value);
    Json(std::string_view value);
    Json(std::string value);
    Json(Array value);
    Json(Object value);
    template <std::integral Integer>
    Json(Integer value) : Json(static_cast<std::int64_t>(value)) {}
    template <typename Inner>
    Json(const std::optional<Inner>& value) : Json(value ? Json(*value) : Json()) {}

    Json(const Json& other);
    Json(Json&& other) noexcept;
    Json& operator=(Json other) noexcept;
    ~Json();

    /// Throws InputError, with the line, for bad syntax, a repeated key or too much nesting. Comments are
    /// allowed. `first_line` is the line on which the text starts in its file.
    [[nodiscard]] static Json parse(const TextFile& file, std::size_t first_line = 1);

    /// On one line unless `indent` is given. Invalid UTF-8 becomes U+FFFD.
    [[nodiscard]] std::string dump(int indent = -1) const;

    /// Appends a member to an object.
    void add(std::string key, Json value);

    [[nodiscard]] const Value& value() const { return value_; }

private:
    Value value_;
};

struct Json::Member {
    std::string key;
    Json value;
};

/// Programs that measure, Google Benchmark and Python among them, write NaN and Infinity where JSON has no
/// such thing. Gives the file with null in their place.
[[nodiscard]] TextFile with_null_for_non_finite(TextFile file);

/// A place in a parsed document, which must outlive it. Each accessor throws InputError, naming the file
/// and the path, if the value is not what was asked for.
class JsonView {
public:
    JsonView(const Json& root, const std::string& file) : json_(&root), place_(file + ": $") {}

    [[nodiscard]] bool is_text() const { return std::holds_alternative<std::string>(json_->value()); }

    /// The member, unless it is absent or null.
    [[nodiscard]] std::optional<JsonView> find(std::string_view key) const;
    [[nodiscard]] JsonView operator[](std::string_view key) const;

    [[nodiscard]] std::vector<JsonView> items() const;
    [[nodiscard]] std::vector<std::pair<std::string_view, JsonView>> members() const;

    [[nodiscard]] bool boolean() const;
    [[nodiscard]] std::int64_t integer(std::int64_t low, std::int64_t high) const;
    /// A number that is not negative.
    [[nodiscard]] double number() const;
    [[nodiscard]] const std::string& text() const;

    /// The same for a member that may be absent or null.
    [[nodiscard]] bool boolean_or(std::string_view key, bool otherwise) const;
    [[nodiscard]] std::int64_t integer_or(std::string_view key, std::int64_t low, std::int64_t high,
                                          std::int64_t otherwise) const;
    [[nodiscard]] double number_or(std::string_view key, double otherwise) const;
    [[nodiscard]] std::string text_or(std::string_view key, std::string_view otherwise) const;

    /// "file: $.path".
    [[nodiscard]] const std::string& place() const { return place_; }
    [[noreturn]] void fail(std::string_view cause) const;

private:
    [[nodiscard]] JsonView child(const Json& json, std::string_view step) const;

    template <typename Type>
    const Type& as(std::string_view expected) const;

    const Json* json_;
    std::string place_;
};

}  // namespace nowait
