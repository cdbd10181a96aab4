// What a command says on standard error while it works.
#pragma once

#include <mutex>
#include <string>

#include "core/model/budget.hpp"

namespace nowait::cli {

/// Prints a warning, unless the same one was printed before.
void warn(const std::string& warning);

/// One line that is written over, if standard error is a terminal, and is gone at the end.
class StatusLine {
public:
    StatusLine();
    StatusLine(const StatusLine&) = delete;
    StatusLine& operator=(const StatusLine&) = delete;
    ~StatusLine() { clear(); }

    [[nodiscard]] bool is_shown() const { return is_shown_; }
    void show(const std::string& text);
    void clear();

private:
    bool is_shown_;
    bool has_text_ = false;
};

/// Shows on a terminal how a long solve is getting on and, if `verbose`, lists its stages anywhere.
class SolveProgress : public Observer {
public:
    SolveProgress(std::string_view method, StreamId streams, bool verbose)
        : stage_(method), streams_(streams), is_verbose_(verbose) {}

    bool keep_going() override;
    void cycle_began(Ticks cycle) override;
    void stage_began(std::string_view name) override;
    void stage_ended(std::string_view name, double seconds, std::string_view result) override;
    void placed(StreamId streams) override;

private:
    std::mutex mutex_;
    StatusLine line_;
    Stopwatch watch_;
    /// A short solve shows nothing.
    double next_update_ = 0.5;
    std::string_view stage_;
    StreamId streams_;
    StreamId placed_ = 0;
    bool is_verbose_;
};

}  // namespace nowait::cli
