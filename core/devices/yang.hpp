// The scheduled-traffic configuration of IEEE 802.1Q (module ieee802-dot1q-sched-bridge).
#pragma once

#include "core/devices/deployment.hpp"

namespace nowait {

struct YangOptions {
    /// RFC 7951 JSON, or else XML.
    bool json = false;
    /// Leave out the supported-* values, which belong to the device. In XML, also ask NETCONF to replace each
    /// list, with an attribute that only an edit may have.
    bool edit_config = false;
};

/// One document per switch. Throws InputError for a cycle that the model's 32-bit fields cannot hold.
[[nodiscard]] std::vector<Document> yang_documents(const Deployment& deployment, const YangOptions& options);

}  // namespace nowait
