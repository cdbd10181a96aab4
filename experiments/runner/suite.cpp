#include "experiments/runner/suite.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "core/formats/rule_table.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/text/csv.hpp"
#include "generators/loaded.hpp"
#include "solver/optimise.hpp"

namespace nowait {
namespace {

constexpr std::size_t most_cases = 1'000'000;

enum Column {
    source,
    group,
    network,
    streams,
    switches,
    periods,
    load,
    seeds,
    methods,
    rules,
    time_limit,
    fullness,
    climb,
    sizes,
    objective
};

std::vector<std::string_view> words_in(const CsvReader& csv, Column column) {
    std::vector<std::string_view> words;
    for (std::string_view text = csv.text(column); !(text = trim(text)).empty();
         text.remove_prefix(words.back().size())) {
        words.push_back(text.substr(0, text.find(' ')));
    }
    return words;
}

/// The numbers in a cell such as "8 40 128" or "1-20", or `otherwise` for a blank one.
std::vector<std::int64_t> numbers_in(const CsvReader& csv, Column column, Quantity quantity, Range range,
                                     std::vector<std::int64_t> otherwise) {
    std::vector<std::int64_t> numbers;
    for (const std::string_view word : words_in(csv, column)) {
        const std::size_t dash = column == seeds ? word.find('-', 1) : std::string_view::npos;
        try {
            const std::int64_t first =
                parse_quantity(word.substr(0, dash), quantity, range.begin, range.end - 1, csv.separator());
            const std::int64_t last =
                dash == std::string_view::npos
                    ? first
                    : parse_quantity(word.substr(dash + 1), quantity, first, range.end - 1, csv.separator());
            for (std::int64_t value = first; value <= last && numbers.size() <= most_cases; ++value) {
                numbers.push_back(value);
            }
        } catch (const InputError& error) {
            csv.fail(column, error.what());
        }
    }
    return numbers.empty() ? std::move(otherwise) : numbers;
}

Rules rules_in(const CsvReader& csv) {
    Rules result;
    for (const std::string_view word : words_in(csv, rules)) {
        try {
            parse_rule_word(word, result);
        } catch (const InputError& error) {
            csv.fail(rules, error.what());
        }
    }
    return result;
}

Case shared_by_row(const CsvReader& csv) {
    Case row{.group = std::string(csv.text(group)), .origin = csv.place(), .rules = rules_in(csv)};
    for (const std::string_view name : words_in(csv, methods)) {
        try {
            row.methods.emplace_back(find_method(name).name);
        } catch (const InputError& error) {
            csv.fail(methods, error.what());
        }
    }
    if (const auto limit = csv.optional_number(time_limit, Quantity::seconds, 1, unbounded)) {
        row.time_limit = static_cast<double>(*limit) / 1e9;
    }
    try {
        row.objective = csv.text(objective).empty() ? "" : find_objective(csv.text(objective)).name;
    } catch (const InputError& error) {
        csv.fail(objective, error.what());
    }
    row.climb = csv.text(climb);
    if (!row.climb.empty() && row.climb != "load" && row.climb != "streams") {
        csv.fail(climb, fmt::format("{} is neither load nor streams", quote(row.climb)));
    }
    return row;
}

/// Puts the steps of each climb together, from the lowest up.
void order_climbs(std::span<Case> row) {
    // What the steps of one climb share, and the height of this one.
    const auto place = [](const Case& one) {
        const Request& request = one.request;
        const std::int64_t share = request.load.value_or(request.fullness.value_or(0));
        const bool by_load = one.climb == "load";
        return std::pair(std::tuple(by_load ? request.streams : share, request.switches, request.seed),
                         by_load ? share : request.streams);
    };
    std::ranges::stable_sort(row, {}, place);
    for (std::size_t i = 1; i < row.size(); ++i) {
        row[i].continues_climb = place(row[i]).first == place(row[i - 1]).first;
    }
}

/// The frame sizes if the row asks for real traffic, which a train does only by naming them.
std::optional<Range> sizes_of_row(const CsvReader& csv) {
    const std::string_view kind = csv.text(source);
    const std::string_view text = csv.text(sizes);
    if (text.empty()) {
        const Request request{.load = csv.text(load).empty() ? std::nullopt : std::optional(full_load)};
        return kind != "train" && is_loaded(kind, request) ? std::optional(usual_frame_sizes) : std::nullopt;
    }
    if (std::ranges::find(loaded_shapes, kind) == loaded_shapes.end()) {
        csv.fail(sizes, fmt::format("only {} take sizes", fmt::join(loaded_shapes, ", ")));
    }
    try {
        return sizes_in(text, [&](std::string_view part, std::int64_t least) {
            return parse_quantity(trim(part), Quantity::size, least, limits::frame_bytes - 1,
                                  csv.separator());
        });
    } catch (const InputError& error) {
        csv.fail(sizes, error.what());
    }
}

/// analysis/families.cpp reads these names, and stored records rest on them.
std::string generated_case_name(const Case& one, std::int64_t share) {
    const Request& request = one.request;
    return fmt::format(
        "{}-{}x{}{}{}{}-s{}", one.generator, request.streams, request.switches,
        request.periods.empty() ? "" : fmt::format("-p{}", fmt::join(request.periods, ".")),
        request.sizes ? fmt::format("-b{}.{}", request.sizes->begin, request.sizes->end - 1) : "",
        share == 0 ? "" : fmt::format("-{:g}%", static_cast<double>(share) / 1e4), request.seed);
}

void add_generated(const CsvReader& csv, Case row, std::vector<Case>& cases) {
    row.generator = csv.text(source);
    row.request.periods = numbers_in(csv, periods, Quantity::count, {1, limits::hyperperiod}, {});
    const auto stream_counts = numbers_in(csv, streams, Quantity::count, {0, limits::streams + 1},
                                          {default_request(row.generator).streams});
    const auto switch_counts = numbers_in(csv, switches, Quantity::count, {2, limits::switches + 1},
                                          {default_request(row.generator).switches});
    // A planted network has a fullness where the others have a load.
    row.request.sizes = sizes_of_row(csv);
    const bool is_planted = is_planted_shape(row.generator) && !row.request.sizes;
    if (!is_planted && !csv.text(fullness).empty()) {
        csv.fail(fullness,
                 "only ring, ladder, grid and star take a fullness, and only without a load and sizes");
    }
    const auto loads = is_planted ? numbers_in(csv, fullness, Quantity::share,
                                               {full_load / 100, full_load + 1}, {full_load / 2})
                                  : numbers_in(csv, load, Quantity::share, {1, 10 * full_load + 1}, {0});
    const auto seed_list = numbers_in(csv, seeds, Quantity::count, {0, unbounded}, {1});
    if (Wide{stream_counts.size()} * switch_counts.size() * loads.size() * seed_list.size() + cases.size() >
            most_cases ||
        row.request.periods.size() > 64) {
        csv.fail(fmt::format("the suite exceeds the limit of {} instances, or the row that of 64 periods",
                             most_cases));
    }
    for (const std::int64_t stream_count : stream_counts) {
        for (const std::int64_t switch_count : switch_counts) {
            for (const std::int64_t share : loads) {
                for (const std::int64_t seed : seed_list) {
                    Case& added = cases.emplace_back(row);
                    added.request.streams = stream_count;
                    added.request.switches = static_cast<std::uint32_t>(switch_count);
                    added.request.seed = static_cast<std::uint64_t>(seed);
                    (is_planted ? added.request.fullness : added.request.load) =
                        share == 0 ? std::nullopt : std::optional(share);
                    added.name = generated_case_name(added, share);
                }
            }
        }
    }
}

}  // namespace

Instance Case::load(const Warn& warn) const {
    try {
        if (generator.empty()) {
            return load_instance(files, rules, warn);
        }
        return Instance(request.sizes || is_planted_shape(generator)
                            ? Problem(generate_timed(generator, request).problem, rules)
                            : Problem(generate(generator, request), rules));
    } catch (const InputError& error) {
        throw InputError(origin.empty() ? error.what()
                                        : fmt::format("{}: {}: {}", origin, printable(name), error.what()));
    }
}

std::vector<Case> cases_at(const std::string& path, const std::string& network, const Case& like) {
    std::error_code error;
    std::vector<InstanceFiles> found{{path, network}};
    if (std::filesystem::is_directory(path, error)) {
        found = find_instances(path, network);
    }
    std::vector<Case> cases;
    for (InstanceFiles& files : found) {
        Case& added = cases.emplace_back(like);
        added.name = files.streams;
        added.files = std::move(files);
    }
    return cases;
}

std::vector<Case> read_suite(const TextFile& file, const std::string& folder) {
    CsvReader csv(file, {"source"},
                  {"group", "network", "streams", "switches", "periods", "load", "seeds", "methods", "rules",
                   "time_limit", "fullness", "climb", "sizes", "objective"});
    std::vector<Case> cases;
    while (csv.next()) {
        const std::string_view from = csv.name(source);
        const Case row = shared_by_row(csv);
        const std::filesystem::path base(folder);
        std::error_code ignored;
        const bool exists = std::filesystem::exists(base / from, ignored);
        // Stored suites may name a folder called "ring", so a timed shape gives way to a file or folder.
        if (std::ranges::find(generator_names, from) != generator_names.end() ||
            (std::ranges::find(loaded_shapes, from) != loaded_shapes.end() && !exists)) {
            const std::size_t first = cases.size();
            add_generated(csv, row, cases);
            if (!row.climb.empty()) {
                order_climbs(std::span(cases).subspan(first));
            }
            continue;
        }
        if (exists && !row.climb.empty()) {
            csv.fail(climb, "only a generator's instances can be climbed");
        }
        if (!exists) {
            csv.fail(source, fmt::format("{} is neither a generator nor a file or folder", quote(from)));
        }
        try {
            for (Case& found :
                 cases_at(base / from, csv.text(network).empty() ? "" : base / csv.text(network), row)) {
                // The name must not depend on where the suite lies, or records would not match across
                // machines.
                found.name = std::string(from) + found.name.substr((base / from).string().size());
                cases.push_back(std::move(found));
            }
        } catch (const InputError& error) {
            csv.fail(source, error.what());
        }
    }
    if (cases.empty()) {
        csv.fail("the suite has no rows");
    }
    return cases;
}

}  // namespace nowait
