#include "core/formats/instance_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "core/formats/advice.hpp"
#include "core/formats/redundancy_advice.hpp"
#include "core/formats/slot_csv.hpp"
#include "core/formats/tas_benchmark_json.hpp"
#include "core/formats/tsnbench_json.hpp"
#include "core/formats/tsnkit_csv.hpp"
#include "core/model/error.hpp"

namespace nowait {
namespace {

namespace fs = std::filesystem;

enum class Content { other, whole_instance, timed_streams, topology };

struct Found {
    fs::path path;
    Content content = Content::other;
    bool is_json = false;
};

/// Looks only at header and field names, so that a damaged instance is found and then refused with its cause.
Found classify(const fs::path& path) {
    const std::string bytes = read_bytes(path);
    TextFile file;
    try {
        file = decode_text(path, bytes);
    } catch (const InputError&) {
        // A file in an encoding that was not named still shows its header, and must not be left out in
        // silence.
        std::ranges::copy_if(bytes, std::back_inserter(file.text),
                             [](char c) { return (c & 0x80) == 0 && c != '\0'; });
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
    if (has_header(file, {"stream", "src", "dst"})) {
        return {path, Content::whole_instance};
    }
    return {path, has_header(file, {"link", "rate"}) ? Content::topology : Content::other};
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
    std::size_t longest = 0;
    for (const Found& candidate : beside) {
        if (candidate.content != Content::topology || candidate.is_json != streams.is_json) {
            continue;
        }
        const std::size_t shared = shared_words(streams.path, candidate.path);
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
        return read_slot_instance(streams, rules);
    }
    const TextFile& topology = *network;
    const bool topology_is_json = topology.is_json() && !has_header(topology, {"link", "rate"});
    if (topology_is_json != (streams.is_json() && !has_header(streams, {"stream|id", "src"}))) {
        throw InputError(fmt::format(
            "{}:1: it is {}JSON, but the topology {} is{}; both must be TSNBench JSON or TSNKit CSV",
            streams.name, topology_is_json ? "not " : "", topology.name, topology_is_json ? "" : " not"));
    }
    return topology_is_json ? read_tsnbench_streams(streams, read_tsnbench_topology(topology), rules)
                            : read_tsnkit_streams(streams, read_tsnkit_topology(topology), rules);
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
