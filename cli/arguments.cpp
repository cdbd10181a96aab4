#include "cli/arguments.hpp"

#include <fmt/core.h>

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

#include "core/model/error.hpp"
#include "core/model/names.hpp"
#include "core/text/suggestion.hpp"
#include "core/text/text_file.hpp"

#include <algorithm>

namespace nowait::cli {
namespace {

namespace po = boost::program_options;

[[noreturn]] void misuse(const Command& command, std::string_view cause) {
    throw InputError(fmt::format("{}\nSee 'nowait {} --help'.", cause, command.name));
}

std::vector<po::option> parse(const Command& command, const std::vector<std::string>& words) {
    po::options_description description;
    std::vector<std::string_view> names;
    for (const Option& option : command.options) {
        const std::string spelling = option.letter == '\0' ? std::string(option.name)
                                                           : fmt::format("{},{}", option.name, option.letter);
        description.add_options()(spelling.c_str(), new po::untyped_value(option.value.empty()));
        names.push_back(option.name);
    }
    try {
        // An abbreviation that works today could be ambiguous in a later release, so none is accepted.
        const int style = po::command_line_style::unix_style & ~po::command_line_style::allow_guessing;
        return po::command_line_parser(words).options(description).style(style).run().options;
    } catch (const po::unknown_option& error) {
        const std::string typed = error.get_option_name().substr(0, error.get_option_name().find('='));
        const auto closest = closest_choice(
            std::string_view(typed).substr(std::min(typed.find_first_not_of('-'), typed.size())), names);
        misuse(command, fmt::format("unknown option {}{}", quote(typed),
                                    closest ? fmt::format("; did you mean '--{}'?", *closest) : ""));
    } catch (const po::error& error) {
        misuse(command, printable(error.what()));
    }
}

void check_operands(const Command& command, const std::vector<std::string>& operands) {
    const std::string_view usage = command.operands;
    const std::size_t named = usage.empty() ? 0 : 1 + std::ranges::count(usage, ' ');
    if (operands.size() < named - std::ranges::count(usage, '[')) {
        misuse(command, fmt::format("{} needs {}", command.name, usage));
    }
    if (operands.size() > named && usage.find("...") == std::string_view::npos) {
        misuse(command, fmt::format("unexpected argument {}", quote(operands[named])));
    }
}

void use_charset(std::string_view name) {
    try {
        set_default_charset(Charset(name));
    } catch (const InputError& error) {
        throw InputError(fmt::format("--charset: {}", error.what()));
    }
}

}  // namespace

Arguments::Arguments(const Command& command, const std::vector<std::string>& words) {
    for (const po::option& given : parse(command, words)) {
        if (given.string_key.empty()) {
            operands_.insert(operands_.end(), given.value.begin(), given.value.end());
            continue;
        }
        const Option& option = *std::ranges::find(command.options, given.string_key, &Option::name);
        if (has(option.name) && !option.repeats) {
            misuse(command, fmt::format("--{} is given twice", option.name));
        }
        const std::string& value =
            values_[given.string_key].emplace_back(given.value.empty() ? "" : given.value.front());
        if (!option.value.empty() && (value.empty() || value.starts_with("--"))) {
            misuse(command, fmt::format("--{} needs {}", option.name, option.value));
        }
        if (!option.choices.empty() && std::ranges::find(option.choices, value) == option.choices.end()) {
            throw InputError(
                unknown_choice(option.name == "only" ? "evaluation" : option.name, value, option.choices));
        }
    }
    check_operands(command, operands_);
    if (has("charset")) {
        use_charset(text("charset"));
    }
}

std::vector<std::string> Arguments::all(std::string_view option) const {
    return has(option) ? values_.find(option)->second : std::vector<std::string>();
}

std::string Arguments::text(std::string_view option, std::string_view otherwise) const {
    return has(option) ? all(option).front() : std::string(otherwise);
}

std::string Arguments::required(std::string_view option) const {
    if (!has(option)) {
        throw InputError(fmt::format("the option --{} is required", option));
    }
    return text(option);
}

std::vector<std::string> Arguments::list(std::string_view option) const {
    std::vector<std::string> parts;
    const std::string whole = text(option);
    for (std::size_t begin = 0; has(option) && begin <= whole.size();) {
        const std::size_t end = std::min(whole.find(',', begin), whole.size());
        parts.emplace_back(trim(std::string_view(whole).substr(begin, end - begin)));
        begin = end + 1;
    }
    return parts;
}

std::optional<std::int64_t> Arguments::number(std::string_view option, Quantity quantity, std::int64_t low,
                                              std::int64_t high) const {
    return has(option) ? std::optional(option_number(option, text(option), quantity, low, high))
                       : std::nullopt;
}

std::optional<double> Arguments::seconds(std::string_view option) const {
    const auto nanoseconds = number(option, Quantity::seconds, 1, unbounded);
    return nanoseconds ? std::optional(static_cast<double>(*nanoseconds) / 1e9) : std::nullopt;
}

std::int64_t option_number(std::string_view option, std::string_view text, Quantity quantity,
                           std::int64_t low, std::int64_t high) {
    try {
        return parse_quantity(text, quantity, low, high);
    } catch (const InputError& error) {
        throw InputError(fmt::format("--{}: {}", option, error.what()));
    }
}

}  // namespace nowait::cli
