#include "core/formats/instance_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "core/formats/advice.hpp"
#include "core/formats/column_words.hpp"
#include "core/formats/redundancy_advice.hpp"
#include "core/formats/slot_csv.hpp"
#include "core/formats/tas_benchmark_json.hpp"
#include "core/formats/tsnbench_json.hpp"
#include "core/formats/tsnkit_csv.hpp"
#include "core/model/error.hpp"
#include "core/text/workbook.hpp"

namespace nowait {
namespace {

namespace fs = std::filesystem;

enum class Content { other, whole_instance, timed_streams, topology };

struct Found {
    fs::path path;
    Content content = Content::other;
    bool is_json = false;
    /// Is it a workbook, or a table with other words than the columns' own names?
    bool is_interpreted = false;
};

/// Only a file with the ending of a table is looked at so closely, since any text may happen to have the
/// words.
Content content_by_words(const fs::path& path, const TextFile& file) {
    constexpr std::array endings{".csv", ".tsv", ".xlsx", ".xlsm"};
    if (!file.is_workbook() && std::ranges::count(endings, lower_case(path.extension().string())) == 0) {
        return Content::other;
    }
    if (has_stream_header(file)) {
        return file.is_workbook() && has_topology_header(file) ? Content::whole_instance
                                                               : Content::timed_streams;
    }
    if (has_slot_header(file)) {
        return Content::whole_instance;
    }
    return has_topology_header(file) ? Content::topology : Content::other;
}

/// Looks only at header and field names, so that a damaged instance is found and then refused with its cause.
Found classify(const fs::path& path) {
    const std::string bytes = read_bytes(path);
    TextFile file;
    try {
        file = decode_text(path, bytes);
    } catch (const InputError&) {
        if (is_zip(bytes)) {
            return {path, lower_case(path.extension().string()) == ".xlsx" ? Content::whole_instance
                                                                           : Content::other};
        }
        // A file in an encoding that was not named still shows its header, and must not be left out in
        // silence.
        std::ranges::copy_if(bytes, std::back_inserter(file.text),
                             [](char c) { return (c & 0x80) == 0 && c != '\0'; });
    }
    if (file.is_workbook()) {
        return {path, content_by_words(path, file), false, true};
    }
    const auto mentions = [&](std::string_view field) { return file.text.find(field) != std::string::npos; };
    if (is_tas_benchmark(file)) {
        return {path, Content::whole_instance};
    }
    if (file.is_json() && !has_header(file, {"src", "dst"}) && !has_header(file, {"link", "rate"})) {
        const Content otherwise = mentions("\"cycle_time_ns\"") ? Content::timed_streams : Content::other;
        return {path, mentions("\"link_speed_mbps\"") ? Content::topology : otherwise, true};
    }
    if (has_header(file, {"stream|id", "src", "dst", "size"})) {
        return {path, Content::timed_streams};
    }
    const Content by_words = content_by_words(path, file);
    // A slot instance may have a further column that happens to be a word for the size.
    const bool is_timed =
        by_words == Content::timed_streams &&
        (has_header(file, {"stream", "payload"}) || !has_header(file, {"stream", "src", "dst", "period"}));
    if (has_header(file, {"stream", "src", "dst"}) && !is_timed) {
        return {path, Content::whole_instance};
    }
    return has_header(file, {"link", "rate"}) ? Found{path, Content::topology}
                                              : Found{path, by_words, false, true};
}

/// The length of the common beginning of two file names, in whole words: "12_task" and "1_topo" share none.
std::size_t shared_words(const fs::path& a, const fs::path& b) {
    const std::string first = a.stem().string() + "_";
    const std::string second = b.stem().string() + "_";
    const auto same = std::ranges::mismatch(first, second).in1 - first.begin();
    return first.substr(0, same).find_last_of("_-. ") + 1;
}

fs::path topology_for(const Found& streams, const std::vector<Found>& beside) {
    std::vector<fs::path> best;
    // Among topologies that fit the name equally well, one of the streams' own kind is the likelier.
    std::pair<std::size_t, bool> longest;
    for (const Found& candidate : beside) {
        if (candidate.content != Content::topology || candidate.is_json != streams.is_json) {
            continue;
        }
        const std::pair shared(shared_words(streams.path, candidate.path),
                               candidate.is_interpreted == streams.is_interpreted);
        if (shared > longest) {
            longest = shared;
            best.clear();
        }
        if (shared == longest) {
            best.push_back(candidate.path);
        }
    }
    if (best.size() != 1) {
        throw InputError(fmt::format(
            "{}: {}; name the file and give --network", printable(streams.path.string()),
            best.empty() ? "its folder holds no topology" : "several topologies in its folder fit its name"));
    }
    return best.front();
}

void collect(const fs::path& folder, const std::string& network, std::vector<InstanceFiles>& instances) {
    std::vector<fs::path> entries(fs::directory_iterator(folder), fs::directory_iterator{});
    std::ranges::sort(entries);
    std::erase_if(entries, [](const fs::path& path) {
        // TSNBench documents its format with sample files that belong to no instance.
        return path.filename().string().starts_with('.') || path.filename() == "format_specification";
    });
    std::vector<Found> files;
    for (const fs::path& path : entries) {
        if (fs::is_regular_file(path) && path.extension() != ".md") {
            files.push_back(classify(path));
        }
    }
    for (const Found& file : files) {
        if (file.content == Content::whole_instance) {
            instances.push_back({file.path, ""});
        } else if (file.content == Content::timed_streams) {
            instances.push_back({file.path, network.empty() ? topology_for(file, files).string() : network});
        }
    }
    for (const fs::path& path : entries) {
        if (fs::is_directory(fs::symlink_status(path))) {
            collect(path, network, instances);
        }
    }
}

/// A second list of messages whose header lacks a column must not vanish in silence.
void warn_of_other_sheets(const TextFile& file, const std::vector<std::string>& read) {
    std::vector<std::string> others;
    for (const auto& sheet : file.sheets) {
        if (!sheet->text.empty() && std::ranges::count(read, sheet->name) == 0) {
            others.push_back(quote(sheet->name) + (sheet->is_hidden ? " (hidden)" : ""));
        }
    }
    if (!others.empty()) {
        file.warn(fmt::format("{}: the sheet{} {} {} passed over", file.name, others.size() > 1 ? "s" : "",
                              fmt::join(others, ", "), others.size() > 1 ? "are" : "is"));
    }
}

/// `topology` may be the very file of the streams, or that file read a second time.
Instance read_timed_tables(const TextFile& streams, const TextFile& topology, const Rules& rules) {
    const auto sheet_of = [](const TextFile& file, TableForm (*form)(const TextFile&)) {
        return file.is_workbook() ? form(file).sheet->name : "";
    };
    const std::string of_streams = sheet_of(streams, stream_form);
    const std::string of_cables = sheet_of(topology, topology_form);
    if (streams.is_workbook() && streams.text == topology.text) {
        warn_of_other_sheets(streams, {of_streams, of_cables});
    } else {
        warn_of_other_sheets(streams, {of_streams});
        warn_of_other_sheets(topology, {of_cables});
    }
    Network network = read_tsnkit_topology(topology);
    if (const auto advice = one_way_links(network)) {
        topology.warn(fmt::format("{}: {}", topology.name, *advice));
    }
    return read_tsnkit_streams(streams, std::move(network), rules);
}

/// A slot instance, or a workbook with a sheet of cables.
Instance read_table_alone(const TextFile& file, const Rules& rules) {
    if (file.is_workbook() && has_topology_header(file)) {
        return read_timed_tables(file, file, rules);
    }
    // A slot instance in the columns' own names may have sizes, which are passed over.
    const bool is_plain = !file.is_workbook() && has_header(file, {"stream", "src", "dst", "period"});
    if (!is_plain && has_header(file, {"src", "dst", "size/payload"}, column_words())) {
        std::ignore = stream_form(file);
        try {
            std::ignore = file.is_workbook() ? topology_form(file) : TableForm();
        } catch (const InputError& error) {
            throw InputError(fmt::format("{}; without a sheet of cables, the streams need --network TOPOLOGY",
                                         error.what()));
        }
        throw InputError(fmt::format("{}: a timed stream file needs --network TOPOLOGY", file.name));
    }
    if (!is_plain && !has_slot_header(file) && has_header(file, {"src", "dst", "period"}, column_words())) {
        std::ignore = stream_form(file);  // Its periods are times, so it is a size that it lacks.
    }
    if (file.is_workbook()) {
        warn_of_other_sheets(file, {slot_form(file).sheet->name});
    }
    return read_slot_instance(file, rules);
}

Instance read_any_format(const TextFile& streams, const std::optional<TextFile>& network,
                         const Rules& rules) {
    if (is_tas_benchmark(streams)) {
        if (network) {
            throw InputError(
                fmt::format("{}:1: the file holds its own network, so it takes no --network", streams.name));
        }
        return read_tas_benchmark(streams, rules);
    }
    if (!network) {
        if (streams.is_json() && !has_header(streams, {"stream", "src"})) {
            throw InputError(fmt::format("{}:1: a JSON stream file needs --network TOPOLOGY", streams.name));
        }
        return read_table_alone(streams, rules);
    }
    const TextFile& topology = *network;
    const bool topology_is_json = topology.is_json() && !has_header(topology, {"link", "rate"});
    if (topology_is_json != (streams.is_json() && !has_header(streams, {"stream|id", "src"}))) {
        throw InputError(fmt::format(
            "{}:1: it is {}JSON, but the topology {} is{}; both must be TSNBench JSON or TSNKit CSV",
            streams.name, topology_is_json ? "not " : "", topology.name, topology_is_json ? "" : " not"));
    }
    return topology_is_json ? read_tsnbench_streams(streams, read_tsnbench_topology(topology), rules)
                            : read_timed_tables(streams, topology, rules);
}

}  // namespace

Instance load_instance(const InstanceFiles& files, const Rules& rules, const Warn& warn) {
    const TextFile streams = read_text(files.streams, warn, files.charset);
    return parse_instance(
        streams,
        files.network.empty() ? std::nullopt : std::optional(read_text(files.network, warn, files.charset)),
        rules);
}

Instance parse_instance(const TextFile& streams, const std::optional<TextFile>& topology,
                        const Rules& rules) {
    Instance usual = read_any_format(streams, topology, rules);
    for (const auto& advice :
         {oversized_frames(usual.problem()), single_points_of_failure(usual.problem())}) {
        if (advice) {
            streams.warn(fmt::format("{}: {}", streams.name, *advice));
        }
    }
    if (const auto advice = forwarding_station(usual.problem(), usual.routes())) {
        const TextFile& file = topology ? *topology : streams;
        file.warn(fmt::format("{}: {}", file.name, *advice));
    }
    return usual;
}

bool has_plain_tables(const InstanceFiles& files) {
    // What a pipe held is gone once it has been read, and is nobody's to read again.
    const auto is_plain = [&](const std::string& path, TableForm (*form)(const TextFile&)) {
        std::error_code error;
        if (!fs::is_regular_file(path, error)) {
            return true;
        }
        const TextFile file = read_text(path, ignore_warning, files.charset);
        return !file.is_workbook() && (file.is_json() || form(file).is_plain());
    };
    return files.network.empty()
               ? is_plain(files.streams, slot_form)
               : is_plain(files.streams, stream_form) && is_plain(files.network, topology_form);
}

std::vector<InstanceFiles> find_instances(const std::string& folder, const std::string& network) {
    std::vector<InstanceFiles> instances;
    try {
        collect(folder, network, instances);
    } catch (const fs::filesystem_error& error) {
        throw InputError(
            fmt::format("cannot read {}: {}", printable(error.path1().string()), error.code().message()));
    }
    if (instances.empty()) {
        throw InputError(fmt::format("{}: the folder holds no instance", printable(folder)));
    }
    return instances;
}

}  // namespace nowait
