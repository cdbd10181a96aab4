#include "core/verify/overlaps.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <numeric>
#include <tuple>
#include <utility>

#include "core/model/buckets.hpp"

namespace nowait {
namespace {

using Group = std::span<const Transmission>;

/// The x in [0, modulus) with value * x = 1 (mod modulus), for coprime arguments.
Ticks inverse(Ticks value, Ticks modulus) {
    Ticks rest = modulus;
    Ticks factor = 1;
    Ticks next_factor = 0;
    while (rest != 0) {
        const Ticks quotient = value / rest;
        value = std::exchange(rest, value - quotient * rest);
        factor = std::exchange(next_factor, factor - quotient * next_factor);
    }
    return floor_mod(factor, modulus);
}

/// A wall-clock time at which `late` starts while `early` is under way, given that this happens.
Ticks meeting_time(const Transmission& early, const Transmission& late) {
    const Ticks common = std::gcd(early.cycle, late.cycle);
    const Ticks lead = floor_mod(late.start - early.start, common);
    const Ticks turns = early.cycle / common;
    const Ticks wanted = floor_mod((early.start + lead - late.start) / common, turns);
    const auto repeats =
        static_cast<Ticks>(Wide{wanted} * inverse(late.cycle / common % turns, turns) % turns);
    return late.start + repeats * late.cycle;
}

/// Starts are spread over their cycle, so a counting sort by their leading bits leaves little to compare.
void sort_by_cycle_and_start(std::span<Transmission> transmissions) {
    constexpr std::size_t few_transmissions = 128;
    constexpr std::size_t most_cycles = 16;
    const auto is_before = [](const Transmission& a, const Transmission& b) {
        return std::tie(a.cycle, a.start, a.stream) < std::tie(b.cycle, b.start, b.stream);
    };
    std::map<Ticks, std::size_t> count_of_cycle;
    for (std::size_t i = 0; i < transmissions.size() && transmissions.size() > few_transmissions &&
                            count_of_cycle.size() <= most_cycles;
         ++i) {
        ++count_of_cycle[transmissions[i].cycle];
    }
    if (count_of_cycle.empty() || count_of_cycle.size() > most_cycles) {
        std::ranges::sort(transmissions, is_before);
        return;
    }
    struct Keys {
        Ticks cycle;
        std::size_t first;
        int shift;
    };
    std::vector<Keys> keys;
    std::size_t key_count = 0;
    for (const auto& [cycle, count] : count_of_cycle) {
        const auto shift = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(cycle) / (2 * count)));
        keys.push_back({cycle, key_count, shift});
        key_count += (cycle >> shift) + 1;
    }
    Buckets<Transmission> buckets;
    buckets.assign(key_count, [&](const auto& emit) {
        for (const Transmission& transmission : transmissions) {
            const Keys& own = *std::ranges::find(keys, transmission.cycle, &Keys::cycle);
            emit(own.first + (transmission.start >> own.shift), transmission);
        }
    });
    for (std::size_t key = 0; key < key_count; ++key) {
        if (buckets[key].size() > 1) {
            std::ranges::sort(buckets[key], is_before);
        }
    }
    std::ranges::copy(buckets.values(), transmissions.begin());
}

/// One group, reduced modulo some number, for asking in O(1) whether a stretch of time meets it.
class BusyIndex {
public:
    [[nodiscard]] Ticks modulus() const { return modulus_; }

    void assign(Group group, Ticks modulus) {
        modulus_ = modulus;
        marks_.assign(1, {-1, 0});
        for (const Transmission& each : group) {
            const Ticks start = each.start < modulus ? each.start : each.start % modulus;
            marks_.push_back({start, start + each.length});
            marks_.front().end = std::max(marks_.front().end, start + each.length - modulus);
        }
        if (modulus != group.front().cycle) {
            std::ranges::sort(marks_, {}, &Range::begin);
        }
        shift_ = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(modulus) / (4 * group.size())));
        last_before_.assign((modulus >> shift_) + 2, 0);
        for (std::size_t k = 1; k < marks_.size(); ++k) {
            marks_[k].end = std::max(marks_[k].end, marks_[k - 1].end);
            ++last_before_[(marks_[k].begin >> shift_) + 1];
        }
        std::partial_sum(last_before_.begin(), last_before_.end(), last_before_.begin());
        marks_.push_back({unbounded, unbounded});
    }

    [[nodiscard]] bool meets(const Transmission& other) const {
        const Ticks start = other.start % modulus_;
        const Ticks end = start + other.length;
        return meets(start, end) || (end > modulus_ && meets(start - modulus_, end - modulus_));
    }

private:
    [[nodiscard]] bool meets(Ticks start, Ticks end) const {
        std::size_t last = last_before_[std::min(end, modulus_) >> shift_];
        while (marks_[last + 1].begin < end) {
            ++last;
        }
        return marks_[last].end > start;
    }

    Ticks modulus_ = 0;
    /// In the order of their starts, each with the latest end so far. The first stands for what reaches over
    /// from the cycle before, and the last for nothing.
    std::vector<Range> marks_;
    /// Per value of a time's leading bits, the last mark that starts before all such times.
    std::vector<std::uint32_t> last_before_;
    int shift_ = 0;
};

class OverlapFinder {
public:
    OverlapFinder(LinkId link, std::size_t most, std::vector<Collision>& found)
        : link_(link), most_(most), found_(found) {}

    /// One cycle, sorted by start: each start is held against the latest end before it.
    void within(Group group) {
        const Transmission* latest =
            &*std::ranges::max_element(group, {}, [](const auto& t) { return t.start + t.length; });
        Ticks busy_until = latest->start + latest->length - latest->cycle;
        for (const Transmission& next : group) {
            if (next.start < busy_until) {
                report(*latest, next, next.start);
            }
            if (next.start + next.length > busy_until) {
                latest = &next;
                busy_until = next.start + next.length;
            }
        }
    }

    /// Two cycles. Over all repetitions, the distance between two starts takes every value of its class
    /// modulo the gcd of the cycles, so both groups are reduced modulo that.
    void between(Group a, Group b) {
        const Ticks modulus = std::gcd(a.front().cycle, b.front().cycle);
        reduce_modulo(a, modulus, a_marks_);
        reduce_modulo(b, modulus, b_marks_);
        starts_during(a_marks_, b_marks_, modulus, 1);
        starts_during(b_marks_, a_marks_, modulus, 0);
    }

private:
    struct Mark {
        Ticks start;
        const Transmission* transmission;

        [[nodiscard]] Ticks end() const { return start + transmission->length; }
    };

    static void reduce_modulo(Group group, Ticks modulus, std::vector<Mark>& marks) {
        marks.clear();
        for (const Transmission& transmission : group) {
            marks.push_back({transmission.start % modulus, &transmission});
        }
        if (modulus != group.front().cycle) {
            std::ranges::sort(marks, {}, &Mark::start);
        }
    }

    /// Reports each of `late` that starts during one of `early`. With `ties` 1, equal starts count.
    void starts_during(const std::vector<Mark>& early, const std::vector<Mark>& late, Ticks modulus,
                       Ticks ties) {
        Mark latest = *std::ranges::max_element(early, {}, &Mark::end);
        latest.start -= modulus;
        auto next = early.begin();
        for (const Mark& mark : late) {
            for (; next != early.end() && next->start < mark.start + ties; ++next) {
                latest = next->end() > latest.end() ? *next : latest;
            }
            if (mark.start < latest.end()) {
                report(*latest.transmission, *mark.transmission,
                       meeting_time(*latest.transmission, *mark.transmission));
            }
        }
    }

    void report(const Transmission& early, const Transmission& late, Ticks time) {
        if (found_.size() < most_) {
            found_.push_back({early.stream, late.stream, link_, time});
        }
    }

    LinkId link_;
    std::size_t most_;
    std::vector<Collision>& found_;
    std::vector<Mark> a_marks_;
    std::vector<Mark> b_marks_;
};

}  // namespace

void find_overlaps(LinkId link, std::span<Transmission> transmissions, std::size_t most,
                   std::vector<Collision>& found) {
    sort_by_cycle_and_start(transmissions);
    OverlapFinder finder(link, most, found);
    std::vector<Group> earlier;
    std::vector<BusyIndex> indexes;
    for (auto begin = transmissions.begin(); begin != transmissions.end() && found.size() < most;) {
        const auto end =
            std::ranges::upper_bound(begin, transmissions.end(), begin->cycle, {}, &Transmission::cycle);
        const Group group(begin, end);
        finder.within(group);
        for (std::size_t k = 0; k < earlier.size(); ++k) {
            // To see that two groups never meet needs no sorting.
            if (const Ticks modulus = std::gcd(earlier[k].front().cycle, begin->cycle);
                modulus != indexes[k].modulus()) {
                indexes[k].assign(earlier[k], modulus);
            }
            if (std::ranges::any_of(group,
                                    [&](const Transmission& each) { return indexes[k].meets(each); })) {
                finder.between(earlier[k], group);
            }
        }
        earlier.push_back(group);
        indexes.emplace_back();
        begin = end;
    }
}

}  // namespace nowait
