// Suites: tables that say which instances to run, with which methods. docs/campaigns.md has the columns.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/formats/instance_file.hpp"
#include "core/text/text_file.hpp"
#include "generators/generators.hpp"

namespace nowait {

/// One instance of a campaign, which is read or generated only when its turn comes.
struct Case {
    std::string name;
    std::string group;
    /// "file:line" of the suite row that made it, if any.
    std::string origin;
    /// Empty for an instance in `files`.
    std::string generator;
    Request request;
    InstanceFiles files;
    Rules rules;
    /// Empty if any schedule will do.
    std::string objective;
    /// Empty for the default methods of the instance's model.
    std::vector<std::string> methods;
    std::optional<double> time_limit;
    /// "load" or "streams" for a step of a climb, which each method leaves at the first step that it fails.
    std::string climb;
    /// Is this a further step of the climb of the case before?
    bool continues_climb = false;

    /// Throws InputError.
    [[nodiscard]] Instance load(const Warn& warn = ignore_warning) const;
};

/// Each row stands for every combination of the values in its cells. Paths start from `folder`.
[[nodiscard]] std::vector<Case> read_suite(const TextFile& file, const std::string& folder);

/// The cases for a file, or for a folder of instances.
[[nodiscard]] std::vector<Case> cases_at(const std::string& path, const std::string& network,
                                         const Case& like = {});

}  // namespace nowait
