// Opens an instance of any format, which is recognised by content.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/model/instance.hpp"
#include "core/text/text_file.hpp"

namespace nowait {

struct InstanceFiles {
    std::string streams;
    /// Empty for a slot instance, and for a file that holds its own network.
    std::string network;
    Charset charset = default_charset();
};

/// The problem on its usual routes. Throws InputError with the file, the line or JSON path, and the cause.
[[nodiscard]] Instance load_instance(const InstanceFiles& files, const Rules& rules = {},
                                     const Warn& warn = ignore_warning);

/// The same for files that have been read. Each is told its own warnings.
[[nodiscard]] Instance parse_instance(const TextFile& streams, const std::optional<TextFile>& topology,
                                      const Rules& rules);

/// Can another program read these files, which `load_instance` takes, without knowing workbooks, units in
/// headers or other words for the columns?
[[nodiscard]] bool has_plain_tables(const InstanceFiles& files);

/// The instances in a folder and the folders below it, in the order of their paths. A stream file takes
/// `network` if that is given, else the topology beside it whose name shares the longest beginning with its
/// own. Files that are neither streams nor a topology are passed over. Throws InputError if no single
/// topology fits a stream file.
[[nodiscard]] std::vector<InstanceFiles> find_instances(const std::string& folder,
                                                        const std::string& network = "");

}  // namespace nowait
