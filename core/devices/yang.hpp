// The scheduled-traffic configuration of IEEE 802.1Q, in three revisions of its YANG modules.
#pragma once

#include "core/devices/deployment.hpp"

namespace nowait {

/// By the year of the module ieee802-dot1q-sched.
enum class YangRevision { of_2018, of_2020, of_2023 };

/// Throws InputError for any other year.
[[nodiscard]] YangRevision yang_revision_named(std::string_view year);

struct YangOptions {
    /// RFC 7951 JSON, or else XML.
    bool json = false;
    /// Leave out the supported-* values, which belong to the device. In XML, also ask NETCONF to replace each
    /// list, with an attribute that only an edit may have.
    bool edit_config = false;
    YangRevision revision = YangRevision::of_2023;
};

/// One document per switch. Throws InputError for a cycle that the model's 32-bit fields cannot hold.
[[nodiscard]] std::vector<Document> yang_documents(const Deployment& deployment, const YangOptions& options);

}  // namespace nowait
