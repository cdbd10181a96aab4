#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/model/footprint.hpp"
#include "core/model/problem.hpp"

namespace nowait {

/// A validated problem of either model, which never changes. Solvers, the verifier and the pictures see
/// each stream as a period, a jitter bound, a window and a footprint.
///
/// In the slot model with n switches, link s - 1 leaves switch s to the right and link 2n - s leaves it
/// to the left. Every path is then a run of links, and links n - 1 and 2n - 1 lead nowhere.
class Instance {
public:
    /// Both throw StreamError for a stream that breaks a rule or a limit.
    explicit Instance(SlotProblem problem, const Rules& rules = {});
    explicit Instance(TimedProblem problem, const Rules& rules = {});

    [[nodiscard]] StreamId size() const { return static_cast<StreamId>(streams_.size()); }
    [[nodiscard]] const NameTable& names() const { return timed_ ? timed_->names : slot_names_; }
    [[nodiscard]] std::string_view name(StreamId s) const { return names()[s]; }
    [[nodiscard]] Ticks period(StreamId s) const { return streams_[s].period; }

    /// The largest jitter allowed, which is below the period.
    [[nodiscard]] Ticks jitter(StreamId s) const { return streams_[s].jitter; }

    [[nodiscard]] Footprint footprint(StreamId s) const {
        const Stream& stream = streams_[s];
        return timed_ ? Footprint(hops_.data() + stream.first, stream.hops)
                      : Footprint(stream.first, stream.hops);
    }

    /// Where `time - frame * period` must lie, if the rules confine it. Never longer than the period.
    [[nodiscard]] std::optional<Range> window(StreamId s) const {
        if (!timed_) {
            const LinkId first = streams_[s].first;
            const Ticks begin = first < switches_ ? first : first - switches_;
            return Range{begin, begin + period(s)};
        }
        return rules_.within_period ? std::optional(Range{0, period(s) - latency(s) + 1}) : std::nullopt;
    }

    /// The offsets that a strictly periodic stream need try: its window, or else one period.
    [[nodiscard]] Range offsets(StreamId s) const { return window(s).value_or(Range{0, period(s)}); }

    [[nodiscard]] Ticks latency(StreamId s) const { return timed_ ? latencies_[s] : streams_[s].hops; }
    [[nodiscard]] Ticks deadline(StreamId s) const {
        return timed_ ? timed_->streams[s].deadline : unbounded;
    }

    [[nodiscard]] const Rules& rules() const { return rules_; }
    [[nodiscard]] Ticks hyperperiod() const { return hyperperiod_; }

    /// Frames per hyperperiod. Only a timed instance may exceed `limits::frames`; the count then saturates.
    [[nodiscard]] std::int64_t frames() const { return frames_; }

    /// The sum of the sizes of all streams' footprints.
    [[nodiscard]] std::int64_t total_hops() const { return total_hops_; }

    /// The greatest common divisor of all periods, hop starts and hop lengths.
    [[nodiscard]] Ticks quantum() const { return quantum_; }

    [[nodiscard]] LinkId link_count() const;

    /// "from>to", with switch numbers in the slot model.
    [[nodiscard]] std::string link_name(LinkId link) const;

    /// The problem behind a timed instance, with its routes; null in the slot model.
    [[nodiscard]] const TimedProblem* timed() const { return timed_.get(); }

    /// Slot model only: the highest switch number, and a stream as a file would state it.
    [[nodiscard]] std::uint32_t switches() const { return switches_; }
    [[nodiscard]] SlotStream slot_stream(StreamId s) const;

    /// The words for a tick and a link in this instance's model.
    [[nodiscard]] std::string_view time_unit() const { return timed_ ? "ns" : "slots"; }
    [[nodiscard]] std::string_view link_noun() const { return timed_ ? "link" : "port"; }

private:
    struct Stream {
        Ticks period;
        Ticks jitter;
        /// The first link of a run, or the index of the first hop in `hops_`.
        std::uint32_t first;
        std::uint32_t hops;
    };

    void add(Stream stream);
    void count_frames();

    Rules rules_;
    std::vector<Stream> streams_;
    Ticks hyperperiod_ = 1;
    Ticks quantum_ = 1;
    std::int64_t frames_ = 0;
    std::int64_t total_hops_ = 0;

    NameTable slot_names_;
    std::uint32_t switches_ = 0;

    std::shared_ptr<const TimedProblem> timed_;
    std::vector<Hop> hops_;
    std::vector<Ticks> latencies_;
};

}  // namespace nowait
