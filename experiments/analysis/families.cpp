#include "experiments/analysis/families.hpp"

#include <charconv>
#include <cmath>

namespace nowait {
namespace {

/// A generated instance's name, without its seed, cut so that the parts make it up again.
struct GeneratedName {
    std::string generator;
    std::string streams;
    std::string switches;
    std::string rest;
    /// With its dash and its percent sign, or empty.
    std::string share;
};

std::optional<GeneratedName> generated_name(const Record& run) {
    const std::string name = run.instance.substr(0, run.instance.rfind("-s"));
    const std::size_t dash = name.find('-');
    const std::size_t cross = name.find('x', dash);
    if (!run.seed || cross == std::string::npos) {
        return std::nullopt;
    }
    const std::size_t rest = std::min(name.find('-', cross), name.size());
    const std::size_t share = name.ends_with('%') ? std::max(name.rfind('-'), rest) : name.size();
    return GeneratedName{name.substr(0, dash + 1), name.substr(dash + 1, cross - dash - 1),
                         name.substr(cross, rest - cross), name.substr(rest, share - rest),
                         name.substr(share)};
}

}  // namespace

std::string family_of(const Record& run, Varying varying) {
    const std::optional<GeneratedName> name = generated_name(run);
    if (!name) {
        return run.label();
    }
    return name->generator + (varying == Varying::streams ? "N" : name->streams) +
           (varying == Varying::switches ? "xN" : name->switches) + name->rest +
           (varying == Varying::load ? "" : name->share) + run.label().substr(run.instance.size());
}

std::string generator_of(const Record& run) {
    return generated_name(run) ? run.instance.substr(0, run.instance.find('-')) : "";
}

std::optional<double> asked_percent(const Record& run) {
    const std::optional<GeneratedName> name = generated_name(run);
    if (!name || name->share.empty()) {
        return std::nullopt;
    }
    double percent = 0;
    const std::string& text = name->share;
    const bool is_read =
        std::from_chars(text.data() + 1, text.data() + text.size(), percent).ec == std::errc();
    return is_read && std::isfinite(percent) ? std::optional(percent) : std::nullopt;
}

}  // namespace nowait
