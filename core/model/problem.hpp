#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <variant>

#include "core/model/rules.hpp"
#include "core/model/schedule.hpp"
#include "core/model/streams.hpp"

namespace nowait {

/// What was asked: streams of either model, the rules, and any streams that must keep their places. It has
/// no routes but the given ones. It is validated, never changes, and is cheap to copy.
///
/// In the slot model with n switches, link s - 1 leaves switch s to the right and link 2n - s leaves it
/// to the left. Every path is then a run of links, and links n - 1 and 2n - 1 lead nowhere.
class Problem {
public:
    /// Both throw StreamError for a stream that breaks a rule or a limit, and InputError for a bad rule.
    Problem(SlotProblem streams, const Rules& rules = {});
    Problem(TimedProblem streams, const Rules& rules = {});

    /// The same streams, of which those that have rows in `kept` must keep their times and routes.
    [[nodiscard]] Problem keeping(Schedule kept) const;
    [[nodiscard]] Problem without_kept() const { return keeping({}); }
    /// The same streams under other rules.
    [[nodiscard]] Problem under(const Rules& rules) const;
    /// The same timed problem with other deadlines and time bounds. All else of `streams` must be the same.
    [[nodiscard]] Problem with_requirements(std::vector<TimedStream> streams) const;
    /// These streams by themselves, numbered in this order. Windows and cycles stay those of the whole, so
    /// that what refutes a part refutes the whole. Copies keep their usual routes, and remain copies of each
    /// other where they follow each other.
    [[nodiscard]] Problem part(std::span<const StreamId> streams) const;
    /// A slot problem as a line of switches on which a frame takes one tick per link. It has the same
    /// streams, link names and injection times, and can take the rules of the timed model. A timed problem
    /// stays as it is.
    [[nodiscard]] Problem in_timed_form() const;

    [[nodiscard]] bool is_timed() const { return std::holds_alternative<TimedProblem>(*stated_); }
    /// Each needs its own model.
    [[nodiscard]] const SlotProblem& slots() const { return std::get<SlotProblem>(*stated_); }
    [[nodiscard]] const TimedProblem& timed() const { return std::get<TimedProblem>(*stated_); }

    [[nodiscard]] const Rules& rules() const { return rules_; }
    [[nodiscard]] StreamId size() const { return size_; }
    [[nodiscard]] const NameTable& names() const {
        return std::visit([](const auto& stated) -> const NameTable& { return stated.names; }, *stated_);
    }
    [[nodiscard]] std::string_view name(StreamId s) const { return names()[s]; }
    [[nodiscard]] Ticks period(StreamId s) const {
        return std::visit([&](const auto& stated) { return stated.streams[s].period; }, *stated_);
    }
    /// The largest jitter allowed, which is below the period.
    [[nodiscard]] Ticks jitter(StreamId s) const {
        return std::visit(
            [&](const auto& stated) {
                return rules_.strict ? 0 : std::min(stated.streams[s].jitter, stated.streams[s].period - 1);
            },
            *stated_);
    }

    [[nodiscard]] const Weights& weights() const {
        return std::visit([](const auto& stated) -> const Weights& { return stated.weights; }, *stated_);
    }
    [[nodiscard]] std::int64_t weight(StreamId s) const { return weights()[s]; }

    /// `size` counts every copy of a redundant stream, and this counts the streams that the input names.
    [[nodiscard]] StreamId originals() const { return originals_; }
    [[nodiscard]] bool has_copies() const { return originals_ < size_; }
    /// A stream's copies are `copies(s)` streams in a row, from `original(s)` on, which has its name.
    [[nodiscard]] StreamId copies(StreamId s) const { return has_copies() ? timed().streams[s].copies : 1; }
    [[nodiscard]] StreamId original(StreamId s) const {
        return has_copies() ? s - timed().streams[s].copy : s;
    }

    /// The least common multiple of the periods. In a `part`, it is that of the whole.
    [[nodiscard]] Ticks hyperperiod() const { return hyperperiod_; }
    /// Frames per hyperperiod. Only a timed problem may exceed `limits::frames`; the count then saturates.
    [[nodiscard]] std::int64_t frames() const { return frames_; }
    /// What every schedule's cycle is a multiple of: the hyperperiod, the tick and the kept rows' cycles.
    [[nodiscard]] Ticks base_cycle() const { return base_cycle_; }
    /// The longest cycle that the rules ask solvers to try.
    [[nodiscard]] Ticks longest_cycle() const { return base_cycle_ * rules_.cycles; }

    /// Of size 0 if nothing is kept.
    [[nodiscard]] const Schedule& kept() const { return *kept_; }
    [[nodiscard]] bool has_kept() const { return kept_->rows() > 0; }
    [[nodiscard]] bool is_kept(StreamId s) const { return s < kept_->size() && !kept_->times(s).empty(); }

    /// Does the topology have a cycle, so that some stream might have several routes?
    [[nodiscard]] bool has_several_routes() const { return has_several_routes_; }
    /// Might the stream have another route than its usual one, if --routing allowed that?
    [[nodiscard]] bool has_open_route(StreamId s) const {
        return has_several_routes_ && timed().path_of(s).given_route.empty() && !is_kept(s);
    }
    [[nodiscard]] bool may_reroute(StreamId s) const {
        return rules_.routing == Routing::search && has_open_route(s);
    }
    /// Is that so for any stream? O(1) on lines and trees, else O(streams).
    [[nodiscard]] bool may_reroute() const;

    /// In the slot model, that is the highest switch number.
    [[nodiscard]] std::uint32_t switches() const { return switches_; }
    [[nodiscard]] LinkId link_count() const { return link_count_; }
    /// "from>to", with switch numbers in the slot model.
    [[nodiscard]] std::string link_name(LinkId link) const;

    /// The words for a tick and a link in this problem's model.
    [[nodiscard]] std::string_view time_unit() const { return counts_slots_ ? "slots" : "ns"; }
    [[nodiscard]] std::string_view link_noun() const { return counts_slots_ ? "port" : "link"; }

private:
    template <typename Stream>
    void count_frames(const std::vector<Stream>& streams, std::int64_t most_frames);
    void apply_rules();

    std::shared_ptr<const std::variant<SlotProblem, TimedProblem>> stated_;
    std::shared_ptr<const Schedule> kept_ = std::make_shared<Schedule>();
    Rules rules_;
    Ticks hyperperiod_ = 1;
    Ticks base_cycle_ = 1;
    std::int64_t frames_ = 0;
    StreamId size_ = 0;
    StreamId originals_ = 0;
    std::uint32_t switches_ = 0;
    LinkId link_count_ = 0;
    bool has_several_routes_ = false;
    bool counts_slots_ = false;
};

struct JitterSummary {
    Ticks largest = 0;
    /// How many streams have any jitter.
    StreamId streams = 0;
};

[[nodiscard]] JitterSummary summarise_jitter(const Problem& problem, const Schedule& schedule);

/// The least multiple of the hyperperiod after which all rows repeat. Saturates.
[[nodiscard]] Ticks cycle_of(const Problem& problem, const Schedule& schedule);

}  // namespace nowait
