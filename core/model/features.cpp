#include "core/model/features.hpp"

#include <fmt/core.h>

#include <array>

namespace nowait {
namespace {

/// A feature is asked for by the problem as a whole, or else by single streams of a timed one.
struct FeatureRow {
    Feature feature;
    bool (*is_in_problem)(const Problem&);
    bool (*is_in_stream)(const TimedProblem&, StreamId);
    /// Follows the name of the stream, if there is one.
    std::string_view refusal;
};

constexpr std::array feature_rows{
    FeatureRow{Feature::kept_streams, [](const Problem& problem) { return problem.has_kept(); }, nullptr,
               "it cannot keep streams in their places"},
    FeatureRow{Feature::timed_model, [](const Problem& problem) { return problem.is_timed(); }, nullptr,
               "it needs a slot instance, which 'nowait convert --power-of-two' makes from a line"},
    FeatureRow{Feature::within_period,
               [](const Problem& problem) { return problem.rules().within_period && problem.size() > 0; },
               nullptr, "--within-period confines the frames"},
    FeatureRow{Feature::windows, nullptr,
               [](const TimedProblem& timed, StreamId s) { return timed.streams[s].bounds.has_value(); },
               "is confined to a window"},
    FeatureRow{Feature::multicast, nullptr,
               [](const TimedProblem& timed, StreamId s) { return timed.path_of(s).listeners.size() > 1; },
               "has several listeners"},
    FeatureRow{Feature::copies, nullptr,
               [](const TimedProblem& timed, StreamId s) { return timed.streams[s].copies > 1; },
               "is redundant"},
};

}  // namespace

std::optional<std::string> unsupported_feature(const Problem& problem, Features supported) {
    for (const FeatureRow& row : feature_rows) {
        if (supported.contains(row.feature)) {
            continue;
        }
        if (row.is_in_problem != nullptr && row.is_in_problem(problem)) {
            return std::string(row.refusal);
        }
        for (StreamId s = 0; row.is_in_stream != nullptr && problem.is_timed() && s < problem.size(); ++s) {
            if (row.is_in_stream(problem.timed(), s)) {
                return fmt::format("stream {} {}", quote(problem.name(s)), row.refusal);
            }
        }
    }
    return std::nullopt;
}

}  // namespace nowait
