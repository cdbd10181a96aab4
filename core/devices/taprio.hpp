// Shell scripts that install gate lists with Linux's `tc qdisc ... taprio`.
#pragma once

#include "core/devices/deployment.hpp"

namespace nowait {

/// Beyond this many entries, tc 6.1 prints an error, cuts the list short and still exits with 0.
inline constexpr std::size_t taprio_default_entries = 30;

/// The kernel refuses an interval shorter than the wire time of this many bytes.
inline constexpr std::int64_t taprio_min_interval_bytes = 60;

/// One script per node. Throws InputError for a cycle or an interface name that Linux cannot hold.
[[nodiscard]] std::vector<Document> taprio_documents(const Deployment& deployment);

}  // namespace nowait
