#include "core/text/json.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/model/names.hpp"

namespace nowait {
namespace {

using Library = nlohmann::ordered_json;

/// Walks the text and tells how far the parser has come, which its events do not.
struct Cursor {
    using iterator_category = std::input_iterator_tag;
    using value_type = char;
    using difference_type = std::ptrdiff_t;
    using pointer = const char*;
    using reference = const char&;

    const char* at;
    const char** progress;

    reference operator*() const { return *at; }
    Cursor& operator++() {
        *progress = at++;
        return *this;
    }
    friend bool operator==(const Cursor& a, const Cursor& b) { return a.at == b.at; }
};

/// Builds a Json from the parser's events.
class Builder {
public:
    Builder(const TextFile& file, std::size_t first_line)
        : file_(file), first_line_(first_line), progress_(file.text.data()) {}

    Json run() {
        const char* begin = file_.text.data();
        Library::sax_parse(Cursor{begin, &progress_}, Cursor{begin + file_.text.size(), &progress_}, this,
                           Library::input_format_t::json, true, true);
        return std::move(root_);
    }

    bool null() { return add({}); }
    bool boolean(bool value) { return add(value); }
    bool number_integer(std::int64_t value) { return add(value); }
    bool number_unsigned(std::uint64_t value) {
        return value <= INT64_MAX ? add(value) : add(static_cast<double>(value));
    }
    bool number_float(double value, const std::string& /*text*/) { return add(value); }
    bool string(std::string& value) { return add(std::move(value)); }
    bool binary(Library::binary_t& /*value*/) { return null(); }
    bool start_object(std::size_t /*size*/) { return open(); }
    bool start_array(std::size_t /*size*/) { return open(); }

    bool key(std::string& key) {
        Open& object = open_.back();
        // Most objects are small, and a search through their members beats hashing.
        constexpr std::size_t small = 16;
        for (std::size_t i = object.keys ? object.keys->size() : 0;
             object.members.size() >= small && i < object.members.size(); ++i) {
            (object.keys ? *object.keys : object.keys.emplace()).insert(object.members[i].key);
        }
        if (object.keys
                ? object.keys->find(key).has_value()
                : std::ranges::find(object.members, key, &Json::Member::key) != object.members.end()) {
            fail(fmt::format("duplicate key {}", quote(key)));
        }
        object.members.push_back({std::move(key), {}});
        return true;
    }

    bool end_object() { return close(std::move(open_.back().members)); }
    bool end_array() { return close(std::move(open_.back().items)); }

    bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                     const Library::exception& error) {
        std::string_view cause = error.what();
        const std::size_t dash = cause.find(" - ");
        cause.remove_prefix(dash != std::string_view::npos ? dash + 3 : cause.find("] ") + 2);
        fail(fmt::format("not valid JSON: {}",
                         printable(cause.substr(0, cause.find("; last read")).substr(0, 200))));
    }

private:
    struct Open {
        Json::Array items;
        Json::Object members;
        std::optional<NameTable> keys;
    };

    bool open() {
        if (open_.size() == limits::json_depth) {
            fail(fmt::format("the nesting exceeds the limit of {} levels", limits::json_depth));
        }
        open_.emplace_back();
        return true;
    }

    bool close(Json value) {
        open_.pop_back();
        return add(std::move(value));
    }

    bool add(Json value) {
        if (open_.empty()) {
            root_ = std::move(value);
        } else if (open_.back().members.empty()) {
            open_.back().items.push_back(std::move(value));
        } else {
            open_.back().members.back().value = std::move(value);
        }
        return true;
    }

    [[noreturn]] void fail(std::string_view cause) const {
        throw InputError(fmt::format("{}:{}: {}", file_.name,
                                     first_line_ + std::count(file_.text.data(), progress_, '\n'), cause));
    }

    const TextFile& file_;
    std::size_t first_line_;
    const char* progress_;
    std::vector<Open> open_;
    Json root_;
};

Library to_library(const Json& json) {
    return std::visit(
        []<typename Type>(const Type& value) {
            if constexpr (std::is_same_v<Type, Json::Array>) {
                Library array = Library::array();
                for (const Json& item : value) {
                    array.push_back(to_library(item));
                }
                return array;
            } else if constexpr (std::is_same_v<Type, Json::Object>) {
                Library object = Library::object();
                for (const Json::Member& member : value) {
                    object[member.key] = to_library(member.value);
                }
                return object;
            } else {
                return Library(value);
            }
        },
        json.value());
}

std::string member_step(std::string_view key) {
    const bool is_plain = key.size() <= 60 && std::ranges::all_of(key, [](unsigned char c) {
                              return std::isalnum(c) != 0 || c == '_';
                          });
    return is_plain ? std::string(1, '.').append(key) : fmt::format("[{}]", quote(key));
}

}  // namespace

Json::Json() = default;
Json::Json(bool value) : value_(value) {}
Json::Json(std::int64_t value) : value_(value) {}
Json::Json(double value) : value_(value) {}
Json::Json(const char* value) : value_(std::string(value)) {}
Json::Json(std::string_view value) : value_(std::string(value)) {}
Json::Json(std::string value) : value_(std::move(value)) {}
Json::Json(Array value) : value_(std::move(value)) {}
Json::Json(Object value) : value_(std::move(value)) {}
Json::Json(const Json& other) = default;
Json::Json(Json&& other) noexcept = default;
Json::~Json() = default;

Json& Json::operator=(Json other) noexcept {
    value_ = std::move(other.value_);
    return *this;
}

Json Json::parse(const TextFile& file, std::size_t first_line) {
    return Builder(file, first_line).run();
}

std::string Json::dump(int indent) const {
    return to_library(*this).dump(indent, ' ', false, Library::error_handler_t::replace);
}

void Json::add(std::string key, Json value) {
    std::get<Object>(value_).push_back({std::move(key), std::move(value)});
}

TextFile with_null_for_non_finite(TextFile file) {
    constexpr std::array<std::string_view, 8> spellings{"NaN",      "-NaN",      "nan", "-nan",
                                                        "Infinity", "-Infinity", "inf", "-inf"};
    std::string text;
    text.reserve(file.text.size());
    bool is_in_string = false;
    for (std::string_view rest = file.text; !rest.empty();) {
        const auto* const found =
            is_in_string ? spellings.end() : std::ranges::find_if(spellings, [&](std::string_view one) {
                return rest.starts_with(one);
            });
        const bool is_escape = is_in_string && rest[0] == '\\';
        const std::string_view token = found != spellings.end() ? *found : rest.substr(0, is_escape ? 2 : 1);
        is_in_string = is_in_string != (token == "\"");
        text += found != spellings.end() ? "null" : token;
        rest.remove_prefix(token.size());
    }
    file.text = std::move(text);
    return file;
}

template <typename Type>
const Type& JsonView::as(std::string_view expected) const {
    const Type* value = std::get_if<Type>(&json_->value());
    if (value == nullptr) {
        fail(fmt::format("expected {}", expected));
    }
    return *value;
}

JsonView JsonView::child(const Json& json, std::string_view step) const {
    JsonView view = *this;
    view.json_ = &json;
    view.place_ += step;
    return view;
}

std::optional<JsonView> JsonView::find(std::string_view key) const {
    const auto& object = as<Json::Object>("an object");
    const auto member = std::ranges::find(object, key, &Json::Member::key);
    if (member == object.end() || std::holds_alternative<std::nullptr_t>(member->value.value())) {
        return std::nullopt;
    }
    return child(member->value, member_step(key));
}

JsonView JsonView::operator[](std::string_view key) const {
    std::optional<JsonView> member = find(key);
    if (!member) {
        fail(fmt::format("the field '{}' is missing", key));
    }
    return *std::move(member);
}

std::vector<JsonView> JsonView::items() const {
    std::vector<JsonView> views;
    for (const Json& item : as<Json::Array>("an array")) {
        views.push_back(child(item, fmt::format("[{}]", views.size())));
    }
    return views;
}

std::vector<std::pair<std::string_view, JsonView>> JsonView::members() const {
    std::vector<std::pair<std::string_view, JsonView>> views;
    for (const Json::Member& member : as<Json::Object>("an object")) {
        views.emplace_back(member.key, child(member.value, member_step(member.key)));
    }
    return views;
}

bool JsonView::boolean() const {
    return as<bool>("true or false");
}

std::int64_t JsonView::integer(std::int64_t low, std::int64_t high) const {
    // Beyond 2^53 a double no longer says which whole number was written.
    const double* real = std::get_if<double>(&json_->value());
    const bool is_whole = real != nullptr && std::trunc(*real) == *real && std::abs(*real) <= 0x1p53;
    const std::string_view expected =
        real != nullptr && std::abs(*real) > 0x1p53 ? "a smaller number" : "a whole number";
    const std::int64_t value = is_whole ? static_cast<std::int64_t>(*real) : as<std::int64_t>(expected);
    if (value < low) {
        fail(fmt::format("{} is too small: it must be at least {}", value, low));
    }
    if (value > high) {
        fail(fmt::format("{} exceeds the limit of {}", value, high));
    }
    return value;
}

double JsonView::number() const {
    const auto* whole = std::get_if<std::int64_t>(&json_->value());
    const double value = whole != nullptr ? static_cast<double>(*whole) : as<double>("a number");
    if (value < 0) {
        fail("the number must not be negative");
    }
    return value;
}

const std::string& JsonView::text() const {
    return as<std::string>("a string");
}

bool JsonView::boolean_or(std::string_view key, bool otherwise) const {
    const auto member = find(key);
    return member ? member->boolean() : otherwise;
}

std::int64_t JsonView::integer_or(std::string_view key, std::int64_t low, std::int64_t high,
                                  std::int64_t otherwise) const {
    const auto member = find(key);
    return member ? member->integer(low, high) : otherwise;
}

double JsonView::number_or(std::string_view key, double otherwise) const {
    const auto member = find(key);
    return member ? member->number() : otherwise;
}

std::string JsonView::text_or(std::string_view key, std::string_view otherwise) const {
    const auto member = find(key);
    return member ? member->text() : std::string(otherwise);
}

void JsonView::fail(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}", place_, cause));
}

}  // namespace nowait
