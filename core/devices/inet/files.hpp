// A simulation for INET 4.5 on OMNeT++ 6, with the means to check its results. docs/inet.md describes it.
#pragma once

#include <string>
#include <vector>

#include "core/devices/deployment.hpp"

namespace nowait {

/// omnetpp.ini, network.ned, planned.csv and check.py. Throws InputError for what INET cannot express.
[[nodiscard]] std::vector<Document> inet_documents(const Deployment& deployment);

/// Where the simulation differs from a real network, or from the schedule.
[[nodiscard]] std::vector<std::string> inet_warnings(const Deployment& deployment);

}  // namespace nowait
