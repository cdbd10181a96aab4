#include "cli/progress.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <set>

#include "core/formats/explanation.hpp"
#include "core/text/text_file.hpp"

namespace nowait::cli {

void warn(const std::string& warning) {
    static std::set<std::string> printed;
    if (printed.insert(warning).second) {
        fmt::print(stderr, "nowait: {}{}\n", warning.starts_with(note_mark) ? "" : "warning: ", warning);
    }
}

StatusLine::StatusLine() : is_shown_(isatty(STDERR_FILENO) != 0) {}

void StatusLine::show(const std::string& text) {
    if (is_shown_) {
        fmt::print(stderr, "\r\033[K{:.78}", printable(text));
        has_text_ = true;
    }
}

void StatusLine::clear() {
    std::fputs(has_text_ ? "\r\033[K" : "", stderr);
    has_text_ = false;
}

bool SolveProgress::keep_going() {
    constexpr double seconds_between_updates = 0.1;
    if (!line_.is_shown()) {
        return true;
    }
    const std::scoped_lock lock(mutex_);
    if (const double now = watch_.seconds(); now >= next_update_) {
        next_update_ = now + seconds_between_updates;
        line_.show(fmt::format(
            "solving for {:.1f} s: {}{}", now, stage_,
            placed_ == 0 ? "" : fmt::format("; {} of {} placed", placed_, count_of(streams_, "stream"))));
    }
    return true;
}

void SolveProgress::cycle_began(Ticks cycle) {
    const std::scoped_lock lock(mutex_);
    if (is_verbose_) {
        line_.clear();
        fmt::print(stderr, "with a cycle of {} ns:\n", cycle);
    }
}

void SolveProgress::stage_began(std::string_view name) {
    const std::scoped_lock lock(mutex_);
    stage_ = name;
}

void SolveProgress::stage_ended(std::string_view name, double seconds, std::string_view result) {
    const std::scoped_lock lock(mutex_);
    if (is_verbose_) {
        line_.clear();
        fmt::print(stderr, "{:20} {:>8}  {}\n", name, duration_text(seconds),
                   result.substr(0, result.find('\n')));
    }
}

void SolveProgress::placed(StreamId streams) {
    const std::scoped_lock lock(mutex_);
    placed_ = std::max(placed_, streams);
}

}  // namespace nowait::cli
