// Schedules as TSNKit's simulator reads them.
#pragma once

#include "core/devices/deployment.hpp"

namespace nowait {

/// The GCL, OFFSET, ROUTE, QUEUE and DELAY files. The simulator needs numbers for names, so an instance
/// with other names also gets a numbered copy and its key. Throws InputError, with the remedy, for a
/// network or schedule that the simulator cannot express.
[[nodiscard]] std::vector<Document> tsnkit_documents(const Deployment& deployment);

}  // namespace nowait
