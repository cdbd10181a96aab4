#include "algorithms/objectives/case_search.hpp"

#include <algorithm>
#include <numeric>

#include "core/model/limits.hpp"

namespace nowait {
namespace {

/// Some 2 MB as JSON.
constexpr std::size_t most_tree_entries = 250'000;

/// The differences of two streams' first injections, a's less b's, at which they collide.
struct Clash {
    std::uint32_t a = 0;
    std::uint32_t b = 0;
    /// They repeat after this, or never if it is 0.
    Ticks step = 0;
    /// Sorted and merged.
    std::vector<Range> differences;
    /// Grows whenever the pair ends a case, so that the search turns to where the trouble is.
    double weight = 1;

    /// The one that holds `difference`, shifted to it.
    [[nodiscard]] std::optional<Range> round(Ticks difference) const {
        for (const Range& range : differences) {
            const Ticks into =
                step == 0 ? difference - range.begin : floor_mod(difference - range.begin, step);
            if (0 <= into && into < range.length()) {
                return Range{difference - into, difference - into + range.length()};
            }
        }
        return std::nullopt;
    }
};

/// After how long the stream's first frame comes again, or 0 if it may jitter.
Ticks first_frame_cycle(const Instance& instance, StreamId s) {
    const Problem& problem = instance.problem();
    if (problem.is_kept(s)) {
        return instance.period(s) * std::ssize(shortest_pattern(problem.kept().times(s), instance.period(s)));
    }
    return instance.jitter(s) == 0 ? instance.period(s) : 0;
}

/// Widened to the tick: the value in front of each range and the one at its end are on it.
std::vector<Range> clashing_differences(const Instance& instance, StreamId a, StreamId b) {
    const Ticks tick = instance.rules().tick;
    std::vector<Range> ranges;
    for (const Hop& own : instance.footprint(a)) {
        if (const Hop other = instance.footprint(b).hop_on(own.link); other.length > 0) {
            const Ticks together = other.start - own.start;
            ranges.push_back(
                {floor_div(together - own.length, tick) * tick + 1, round_up(together + other.length, tick)});
        }
    }
    std::ranges::sort(ranges, {}, &Range::begin);
    std::vector<Range> merged;
    for (const Range& range : ranges) {
        if (!merged.empty() && range.begin <= merged.back().end) {
            merged.back().end = std::max(merged.back().end, range.end);
        } else {
            merged.push_back(range);
        }
    }
    return merged;
}

Range first_times_of(const Instance& instance, StreamId s) {
    const Ticks tick = instance.rules().tick;
    if (instance.problem().is_kept(s)) {
        const Ticks time = instance.problem().kept().times(s)[0];
        return {time, time + 1};
    }
    const Ticks repeat = first_frame_cycle(instance, s);
    if (repeat > 0 && (repeat % tick != 0 || instance.footprint(s).longest_hop() > repeat)) {
        return {};
    }
    const Range times = repeat > 0 ? instance.offsets(s) : instance.window(s);
    return {round_up(times.begin, tick), floor_div(times.end - 1, tick) * tick + 1};
}

/// Keeps for all pairs how far apart they can lie, and splits on a pair that collides if every stream takes
/// its earliest time. It starts again now and then with what the weights have learnt (Boussemart et al.,
/// 2004).
class CaseSearch {
public:
    enum class End { solved, refuted, cut_short };

    CaseSearch(const Instance& instance, std::span<const StreamId> streams, const Budget& budget)
        : budget_(budget), origin_(static_cast<std::uint32_t>(streams.size())), width_(origin_ + 1) {
        bool can_shift = true;
        for (std::uint32_t a = 0; a < origin_; ++a) {
            const StreamId s = streams[a];
            ranges_.push_back(first_times_of(instance, s));
            can_shift &= instance.jitter(s) == 0 && !instance.problem().is_kept(s) &&
                         instance.offsets(s).length() == instance.period(s);
            for (std::uint32_t b = 0; b < a; ++b) {
                const Ticks own = first_frame_cycle(instance, s);
                const Ticks other = first_frame_cycle(instance, streams[b]);
                Clash clash{a, b, own > 0 && other > 0 ? std::gcd(own, other) : 0,
                            clashing_differences(instance, s, streams[b])};
                if (!clash.differences.empty()) {
                    clashes_.push_back(std::move(clash));
                }
            }
        }
        if (can_shift) {
            ranges_[0].end = std::min(ranges_[0].end, ranges_[0].begin + 1);
        }
        ranges_.push_back({0, 1});
    }

    End run() {
        if (std::ranges::any_of(ranges_, [](const Range& range) { return range.length() <= 0; })) {
            tree_.emplace_back();
            return End::refuted;
        }
        End end = End::cut_short;
        for (most_entries_ = 128; end == End::cut_short && most_entries_ < 4 * most_tree_entries;
             most_entries_ *= 4) {
            tree_.clear();
            most_.clear();
            for (std::uint32_t a = 0; a < width_; ++a) {
                for (std::uint32_t b = 0; b < width_; ++b) {
                    most_.push_back(a == b ? 0 : ranges_[a].end - 1 - ranges_[b].begin);
                }
            }
            end = search(0, nullptr);
        }
        return end;
    }

    /// Once it is solved.
    [[nodiscard]] Ticks earliest(std::uint32_t a) const { return -most(origin_, a); }
    /// Once it is refuted.
    [[nodiscard]] std::vector<std::optional<CaseProof::Split>> take_tree() { return std::move(tree_); }

private:
    /// The matrices of all open cases lie behind each other, and the last is the one in hand.
    [[nodiscard]] const Ticks* matrix() const { return &most_[most_.size() - width_ * width_]; }
    [[nodiscard]] Ticks most(std::uint32_t a, std::uint32_t b) const { return matrix()[a * width_ + b]; }

    /// `bound` must leave the pair a distance.
    void limit(std::uint32_t a, std::uint32_t b, Ticks bound) {
        Ticks* const rows = &most_[most_.size() - width_ * width_];
        for (std::size_t from = 0; from < width_; ++from) {
            Ticks* const row = rows + from * width_;
            if (const Ticks to_b = row[a] + bound; to_b < row[b]) {
                budget_.spend(static_cast<Ticks>(width_ / 4));
                for (std::size_t to = 0; to < width_; ++to) {
                    row[to] = std::min(row[to], to_b + rows[b * width_ + to]);
                }
            }
        }
    }

    /// The distances that are left to the pair once both ends are moved out of collisions.
    static Range free_ends(const Clash& clash, Range distances) {
        const Range given = distances;
        const auto goes_on = [&] {
            return distances.length() > 0 &&
                   (clash.step == 0 ||
                    std::max(distances.begin - given.begin, given.end - distances.end) < clash.step);
        };
        for (std::optional<Range> hit; goes_on() && (hit = clash.round(distances.begin));) {
            distances.begin = hit->end;
        }
        for (std::optional<Range> hit; goes_on() && (hit = clash.round(distances.end - 1));) {
            distances.end = hit->begin;
        }
        return goes_on() ? distances : Range{};
    }

    [[nodiscard]] Range distances_of(const Clash& clash) const {
        return {-most(clash.b, clash.a), most(clash.a, clash.b) + 1};
    }

    /// False if some pair has no distance left.
    bool propagate() {
        for (std::size_t k = 0, unchanged = 0; unchanged < clashes_.size(); ++unchanged) {
            budget_.spend(3);
            Clash& clash = clashes_[k];
            k = k + 1 < clashes_.size() ? k + 1 : 0;
            const Range before = distances_of(clash);
            const Range after = free_ends(clash, before);
            if (after.length() <= 0) {
                clash.weight += 1;
                return false;
            }
            if (after != before) {
                limit(clash.a, clash.b, after.end - 1);
                limit(clash.b, clash.a, -after.begin);
                unchanged = 0;
            }
        }
        return true;
    }

    struct Choice {
        Clash* clash = nullptr;
        Range collision;
    };

    /// Of the pairs that collide at the earliest times, the one with the least room for its weight.
    Choice choose() {
        Choice chosen;
        double least = 0;
        for (Clash& clash : clashes_) {
            if (const std::optional<Range> hit = clash.round(earliest(clash.a) - earliest(clash.b))) {
                const auto room = static_cast<double>(distances_of(clash).length() - hit->length());
                const double score = room / static_cast<double>(hit->length()) / clash.weight;
                if (chosen.clash == nullptr || score < least) {
                    chosen = {&clash, *hit};
                    least = score;
                }
            }
        }
        return chosen;
    }

    End search(std::size_t depth, Clash* last_split) {  // NOLINT(misc-no-recursion)
        if (!propagate()) {
            if (last_split != nullptr) {
                last_split->weight += 1;
            }
            tree_.emplace_back();
            return End::refuted;
        }
        const auto [clash, collision] = choose();
        if (clash == nullptr) {
            return End::solved;
        }
        if (depth == CaseProof::most_depth || tree_.size() >= std::min(most_entries_, most_tree_entries)) {
            return End::cut_short;
        }
        // The side with more room comes first.
        const Range distances = distances_of(*clash);
        CaseProof::Split near{clash->a, clash->b, collision.begin - 1};
        CaseProof::Split far{clash->b, clash->a, -collision.end};
        if (collision.begin - distances.begin < distances.end - collision.end) {
            std::swap(near, far);
        }
        tree_.emplace_back(near);
        const std::size_t size = most_.size();
        most_.resize(size + width_ * width_);
        std::copy_n(&most_[size - width_ * width_], width_ * width_, &most_[size]);
        limit(near.first, near.second, near.most);
        if (const End end = search(depth + 1, clash); end != End::refuted) {
            return end;
        }
        most_.resize(size);
        limit(far.first, far.second, far.most);
        return search(depth + 1, clash);
    }

    const Budget& budget_;
    /// The point behind the streams, which is time 0.
    std::uint32_t origin_;
    std::size_t width_;
    std::vector<Range> ranges_;
    std::vector<Clash> clashes_;

    /// Upper bounds on one point's time less another's.
    std::vector<Ticks> most_;
    std::vector<std::optional<CaseProof::Split>> tree_;
    std::size_t most_entries_ = 0;
};

/// Places in `streams`. The small groups come first, and in each the stream with the longest period.
std::vector<std::vector<std::size_t>> linked_groups(const Instance& instance,
                                                    std::span<const StreamId> streams) {
    std::vector<std::vector<std::size_t>> groups;
    std::vector<bool> is_grouped(streams.size());
    for (std::size_t first = 0; first < streams.size(); ++first) {
        if (is_grouped[first]) {
            continue;
        }
        std::vector<std::size_t>& group = groups.emplace_back(1, first);
        for (std::size_t k = 0; k < group.size(); ++k) {
            for (std::size_t other = first + 1; other < streams.size(); ++other) {
                if (!is_grouped[other] &&
                    !clashing_differences(instance, streams[group[k]], streams[other]).empty()) {
                    is_grouped[other] = true;
                    group.push_back(other);
                }
            }
        }
        std::ranges::stable_sort(group, std::greater<>(),
                                 [&](std::size_t place) { return instance.period(streams[place]); });
    }
    std::ranges::stable_sort(groups, {}, [](const auto& group) { return group.size(); });
    return groups;
}

}  // namespace

std::variant<std::vector<Ticks>, CaseProof, TooManyCases> search_cases(const Instance& instance,
                                                                       std::span<const StreamId> streams,
                                                                       const Budget& budget) {
    // Three distances are added up.
    if (std::ranges::any_of(streams, [&](StreamId s) {
            const Range times = first_times_of(instance, s);
            return std::max(-times.begin, times.end) > limits::hyperperiod;
        })) {
        return TooManyCases{};
    }
    std::vector<Ticks> times(streams.size());
    bool is_solved = true;
    for (const std::vector<std::size_t>& group : linked_groups(instance, streams)) {
        CaseProof cases;
        std::ranges::transform(group, std::back_inserter(cases.streams),
                               [&](std::size_t place) { return streams[place]; });
        CaseSearch search(instance, cases.streams, budget);
        const CaseSearch::End end = search.run();
        if (end == CaseSearch::End::refuted) {
            cases.tree = search.take_tree();
            return cases;
        }
        is_solved &= end == CaseSearch::End::solved;
        for (std::uint32_t k = 0; k < group.size(); ++k) {
            times[group[k]] = search.earliest(k);
        }
    }
    if (!is_solved) {
        return TooManyCases{};
    }
    return times;
}

}  // namespace nowait
