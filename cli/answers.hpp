#pragma once

#include <string>

#include "core/model/instance.hpp"
#include "core/model/schedule.hpp"
#include "core/text/json.hpp"

// Parts of an answer that several commands print, each in words and as JSON.

namespace nowait::cli {

/// "40 streams, 512 frames in a hyperperiod of 1024 slots".
[[nodiscard]] std::string size_text(const Instance& instance);
void add_size(Json& answer, const Instance& instance);

/// "fullest ports: 2>1 (95%), ...".
[[nodiscard]] std::string fullest_text(const Instance& instance);
void add_fullest(Json& answer, const Instance& instance);

[[nodiscard]] std::string jitter_text(const Instance& instance, const Schedule& schedule);
void add_jitter(Json& answer, const Instance& instance, const Schedule& schedule);

}  // namespace nowait::cli
