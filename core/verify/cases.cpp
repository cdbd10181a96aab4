#include "core/verify/cases.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "core/verify/stream_facts.hpp"

namespace nowait {
namespace {

/// Upper bounds on the differences between some points in time. They always obey the triangle inequality.
class Distances {
public:
    /// The last point is time 0, and the others lie in their ranges.
    explicit Distances(std::vector<Range> ranges) : size_(ranges.size() + 1) {
        ranges.push_back({0, 1});
        for (std::size_t a = 0; a < size_; ++a) {
            is_contradictory_ |= ranges[a].length() <= 0;
            for (std::size_t b = 0; b < size_; ++b) {
                most_.push_back(a == b ? 0 : ranges[a].end - 1 - ranges[b].begin);
            }
        }
    }

    [[nodiscard]] bool is_contradictory() const { return is_contradictory_; }
    /// Of a's time less b's.
    [[nodiscard]] Ticks most(std::size_t a, std::size_t b) const { return most_[a * size_ + b]; }

    void limit(std::size_t a, std::size_t b, Ticks bound) {
        is_contradictory_ |= bound < -most(b, a);
        if (is_contradictory_ || bound >= most(a, b)) {
            return;
        }
        for (std::size_t from = 0; from < size_; ++from) {
            const Wide to_b = Wide{most(from, a)} + bound;
            if (to_b >= most(from, b)) {
                continue;
            }
            for (std::size_t to = 0; to < size_; ++to) {
                Ticks& known = most_[from * size_ + to];
                known = static_cast<Ticks>(std::min<Wide>(known, to_b + most(b, to)));
            }
        }
    }

private:
    std::size_t size_;
    std::vector<Ticks> most_;
    bool is_contradictory_ = false;
};

class CaseChecker {
public:
    CaseChecker(Premises& premises, std::span<const StreamId> streams, const Budget& budget)
        : facts_(premises), streams_(streams), tick_(facts_.tick()), budget_(budget) {
        for (std::size_t a = 0; a < streams.size(); ++a) {
            for (std::size_t b = 0; b < streams.size(); ++b) {
                if (Meeting meeting = meeting_of(a, b); a != b && !meeting.differences.empty()) {
                    meetings_.push_back(std::move(meeting));
                }
            }
        }
    }

    std::optional<std::string> objection_to(std::span<const std::optional<CaseProof::Split>> tree) {
        std::vector<Distances> open{Distances(first_injections())};
        for (std::size_t k = 0; k < tree.size(); ++k) {
            if (open.empty() || open.size() > CaseProof::most_depth + 1) {
                return fmt::format("entry {} lies beyond the last case, or too deep", k + 1);
            }
            narrow(open.back());
            if (!tree[k]) {
                if (!open.back().is_contradictory()) {
                    return fmt::format("the case at entry {} may have a schedule", k + 1);
                }
                open.pop_back();
                continue;
            }
            const auto [first, second, most] = *tree[k];
            if (std::max(first, second) >= streams_.size()) {
                return fmt::format("entry {} speaks of a stream that the certificate does not name", k + 1);
            }
            Distances near = open.back();
            near.limit(first, second, most);
            open.back().limit(second, first, -(most + 1));
            open.push_back(std::move(near));
        }
        return open.empty() ? std::nullopt : std::optional<std::string>("some cases are left open");
    }

private:
    /// Two streams collide if a's first injection less b's is one of the `differences`. If both repeat, so
    /// do those, by the gcd of their repeat lengths.
    struct Meeting {
        std::size_t a = 0;
        std::size_t b = 0;
        std::optional<Ticks> step;
        std::vector<Range> differences;
    };

    Meeting meeting_of(std::size_t a, std::size_t b) {
        const StreamFacts& of_a = facts_[streams_[a]];
        const StreamFacts& of_b = facts_[streams_[b]];
        Meeting meeting{a, b};
        if (of_a.repeat(std::nullopt) && of_b.repeat(std::nullopt)) {
            meeting.step = std::gcd(*of_a.repeat(std::nullopt), *of_b.repeat(std::nullopt));
        }
        budget_.spend(std::ssize(of_a.hops));
        for (const Hop& own : of_a.hops) {
            const auto other = std::ranges::lower_bound(of_b.hops, own.link, {}, &Hop::link);
            if (other == of_b.hops.end() || other->link != own.link) {
                continue;
            }
            const Range meets{other->start - own.start - own.length + 1,
                              other->start - own.start + other->length};
            Range* const last = meeting.differences.empty() ? nullptr : &meeting.differences.back();
            if (last != nullptr && meets.begin <= last->end && last->begin <= meets.end) {
                *last = {std::min(last->begin, meets.begin), std::max(last->end, meets.end)};
            } else {
                meeting.differences.push_back(meets);
            }
        }
        return meeting;
    }

    /// If all streams are strictly periodic and may take any offset, a schedule can be shifted as a whole.
    /// The first stream is then taken to have its earliest time.
    std::vector<Range> first_injections() {
        std::vector<Range> ranges;
        bool can_shift = !streams_.empty();
        for (const StreamId s : streams_) {
            const Range times = facts_.allowed_values({.stream = s}, std::nullopt);
            can_shift &=
                facts_[s].jitter == 0 && facts_[s].kept.empty() && times.length() >= facts_[s].period;
            ranges.push_back({round_up(times.begin, tick_), floor_div(times.end - 1, tick_) * tick_ + 1});
        }
        if (can_shift) {
            ranges.front().end = ranges.front().begin + 1;
        }
        return ranges;
    }

    /// The largest difference from `most` down that is on the tick and no collision, or else below `least`.
    [[nodiscard]] Ticks largest_free(const Meeting& meeting, Ticks most, Ticks least) const {
        Ticks difference = floor_div(most, tick_) * tick_;
        for (std::size_t k = 0; k < meeting.differences.size() && difference >= least;) {
            budget_.spend(2);
            const Range& meets = meeting.differences[k++];
            const Ticks into =
                meeting.step ? floor_mod(difference - meets.begin, *meeting.step) : difference - meets.begin;
            if (0 <= into && into < meets.length()) {
                difference = floor_div(difference - into - 1, tick_) * tick_;
                k = 0;
                // A stream that repeats does so on the tick, so the same collisions would come again.
                if (meeting.step && most - difference >= *meeting.step + tick_) {
                    return least - 1;
                }
            }
        }
        return difference;
    }

    void narrow(Distances& distances) const {
        for (bool has_changed = true; has_changed && !distances.is_contradictory();) {
            has_changed = false;
            for (auto next = meetings_.begin(); next != meetings_.end() && !distances.is_contradictory();
                 ++next) {
                const Ticks most = distances.most(next->a, next->b);
                const Ticks free = largest_free(*next, most, -distances.most(next->b, next->a));
                distances.limit(next->a, next->b, free);
                has_changed |= free < most;
            }
        }
    }

    FactTable facts_;
    std::span<const StreamId> streams_;
    Ticks tick_;
    const Budget& budget_;
    /// Each pair in both orders.
    std::vector<Meeting> meetings_;
};

}  // namespace

std::optional<std::string> objection_to_cases(Premises& premises, const CaseProof& cases,
                                              const Budget& budget) {
    const std::size_t distinct = std::set<StreamId>(cases.streams.begin(), cases.streams.end()).size();
    if (distinct != cases.streams.size() || distinct > CaseProof::most_streams) {
        return fmt::format("it names a stream twice, or more than {}", CaseProof::most_streams);
    }
    return CaseChecker(premises, cases.streams, budget).objection_to(cases.tree);
}

}  // namespace nowait
