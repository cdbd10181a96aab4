#include "smt/sat/order_encoding.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "core/model/invariant.hpp"

namespace nowait {

OrderEncoding::OrderEncoding(const Instance& instance, std::span<const Injection> injections,
                             const Budget& budget, JitterBounds bounds)
    : instance_(instance),
      injections_(injections),
      budget_(budget),
      bounds_(bounds),
      grid_(bounds == JitterBounds::exact ? grid_of(instance, injections)
                                          : coarse_grid_of(instance, injections)) {
    for (const Injection& injection : injections) {
        budget.spend(instance.is_chain() ? 4 : instance.footprint(injection.stream).size());
        unknowns_.push_back(time_of(injection));
    }
}

OrderEncoding::Unknown OrderEncoding::time_of(const Injection& injection) const {
    const StreamId s = injection.stream;
    Unknown time{{Meaning::Quantity::time, s, injection.nominal / instance_.period(s)},
                 round_up(injection.times.begin, grid_),
                 grid_};
    time.count = is_hopeless(instance_, injection) ? 0 : time.index_at(injection.times.end - 1) + 1;
    time.width =
        std::clamp<Ticks>(instance_.footprint(s).longest_hop() / grid_, 1, std::max<Ticks>(time.count, 1));
    return time;
}

/// `injection` is that of frame 0.
OrderEncoding::Unknown OrderEncoding::lowest_offset_of(const Injection& injection) const {
    const Ticks period = instance_.period(injection.stream);
    const Ticks step = std::gcd(grid_, period);
    Unknown lowest{
        {Meaning::Quantity::lowest_offset, injection.stream}, round_up(injection.times.begin, step), step};
    lowest.width = 0;
    lowest.count = lowest.index_at(first_period_of(injection.times, period).end - 1) + 1;
    return lowest;
}

OrderEncoding::Band OrderEncoding::band_of(const Separation& separation, Ticks shift) const {
    const Ticks origin =
        unknowns_[separation.a].first - unknowns_[separation.b].first - shift * separation.step;
    return {ceil_div(separation.forbidden.begin - origin, grid_),
            floor_div(separation.forbidden.end - 1 - origin, grid_)};
}

Ticks OrderEncoding::count_clauses(Ticks most) const {
    constexpr Ticks clauses_per_value = 4;
    Wide clauses = 0;
    for (std::size_t i = 0; i < unknowns_.size() && clauses <= most; ++i) {
        clauses += Wide{clauses_per_value} * (unknowns_[i].count + unknowns_[i].width);
        if (has_binding_jitter(instance_, injections_[i])) {
            const Injection& first = injections_[i - unknowns_[i].meaning.frame];
            clauses += Wide{3} * lowest_offset_of(first).count;
        }
    }
    if (clauses <= most) {
        for_each_separation(instance_, injections_, budget_, [&](const Separation& separation) {
            const Unknown& a = unknowns_[separation.a];
            const Unknown& b = unknowns_[separation.b];
            const Ticks band_width = separation.forbidden.length() / grid_ + 1;
            clauses +=
                Wide{separation.highest - separation.lowest + 1} * (std::min(a.count, b.count) + band_width);
            return clauses <= most;
        });
    }
    return saturate(clauses);
}

Formula OrderEncoding::build() {
    const auto hopeless = std::ranges::find(unknowns_, 0, &Unknown::count);
    if (hopeless != unknowns_.end()) {
        // It has no time inside a stretch, and none outside it.
        const Literal inside = add_variable(*hopeless, 0, 0);
        formula_.clauses = {inside, 0, -inside, 0};
        return std::move(formula_);
    }
    Unknown lowest;
    for (std::size_t i = 0; i < unknowns_.size(); ++i) {
        add_order(unknowns_[i]);
        add_stretches(unknowns_[i]);
        if (has_binding_jitter(instance_, injections_[i])) {
            if (injections_[i].nominal == 0) {
                add_order(lowest = lowest_offset_of(injections_[i]));
            }
            add_jitter_bound(lowest, unknowns_[i], injections_[i]);
        }
    }
    for_each_separation(instance_, injections_, budget_, [&](const Separation& separation) {
        for (Ticks shift = separation.lowest; shift <= separation.highest; ++shift) {
            add_band(unknowns_[separation.a], unknowns_[separation.b], band_of(separation, shift));
        }
        return true;
    });
    std::ranges::for_each(full_links(), [&](const FullLink& link) { add_full_link(link); });
    return std::move(formula_);
}

std::vector<Ticks> OrderEncoding::times_in(const std::vector<bool>& is_true) const {
    std::vector<Ticks> times;
    for (const Unknown& time : unknowns_) {
        Ticks k = 0;
        while (k + 1 < time.count && !is_true[time.first_at_most + k]) {
            ++k;
        }
        times.push_back(time.first + k * time.step);
    }
    return times;
}

/// A variable for "k lies in [low, high]".
Literal OrderEncoding::add_variable(const Unknown& unknown, Ticks low, Ticks high) {
    formula_.meanings.emplace_back(unknown.meaning).values = {unknown.first + low * unknown.step,
                                                              unknown.first + (high + 1) * unknown.step};
    return static_cast<Literal>(formula_.meanings.size());
}

void OrderEncoding::add_order(Unknown& unknown) {
    unknown.first_at_most = static_cast<Literal>(formula_.meanings.size() + 1);
    for (Ticks k = 0; k + 1 < unknown.count; ++k) {
        add_variable(unknown, 0, k);
        or_above(unknown, k - 1);
        or_at_most(unknown, k);
        end_clause();
    }
    unknown.anywhere = add_variable(unknown, 0, unknown.count - 1);
    formula_.clauses.push_back(unknown.anywhere);
    end_clause();
}

void OrderEncoding::add_stretches(Unknown& unknown) {
    unknown.first_stretch = static_cast<Literal>(formula_.meanings.size() + 1);
    for (Ticks high = 0; high + 1 < unknown.count + unknown.width; ++high) {
        const Ticks low = high - unknown.width + 1;
        const Literal inside = add_variable(unknown, low, high);
        formula_.clauses.push_back(inside);
        or_at_most(unknown, low - 1);
        or_above(unknown, high);
        end_clause();

        formula_.clauses.push_back(-inside);
        or_above(unknown, low - 1);
        end_clause();

        formula_.clauses.push_back(-inside);
        or_at_most(unknown, high);
        end_clause();
    }
}

/// The frame's offset lies from the lowest one up to that plus the jitter bound.
void OrderEncoding::add_jitter_bound(const Unknown& lowest, const Unknown& time, const Injection& injection) {
    for (Ticks k = 0; k < lowest.count; ++k) {
        const Ticks earliest = injection.nominal + lowest.first + k * lowest.step;
        const Ticks first = time.index_at(earliest - 1) + 1;
        const Ticks rounding = bounds_ == JitterBounds::rounded_up ? lowest.step - 1 : 0;
        const Ticks last = time.index_at(earliest + instance_.jitter(injection.stream) + rounding);
        if (first > 0) {
            or_outside(lowest, k, lowest.count - 1);
            or_outside(time, 0, first - 1);
            end_clause();
        }
        if (last + 1 < time.count) {
            or_outside(lowest, 0, k);
            or_outside(time, last + 1, time.count - 1);
            end_clause();
        }
    }
}

/// Slides a stretch of a's values and one of b's along the band. Each position is one clause, and together
/// they cover the band exactly.
void OrderEncoding::add_band(const Unknown& a, const Unknown& b, Band band) {
    const Ticks a_width = std::min(a.width, band.high - band.low + 1);
    const Ticks b_width = band.high - band.low + 2 - a_width;
    // With a's stretch ending at k, b's begins at k - band.high.
    const Ticks first = std::max<Ticks>(0, band.high - b_width + 1);
    const Ticks last = std::min(a.count + a_width - 2, b.count - 1 + band.high);
    for (Ticks k = first; k <= last && a_width > 0; ++k) {
        or_outside(a, k - a_width + 1, k);
        or_outside(b, k - band.high, k - band.high + b_width - 1);
        end_clause();
    }
}

/// Only those on which each frame is as long as its stretches, and whose clauses stay few and short.
std::vector<OrderEncoding::FullLink> OrderEncoding::full_links() const {
    constexpr Ticks most_literals_per_link = 100'000;
    std::map<LinkId, FullLink> in_use;
    for (std::size_t i = 0; i < injections_.size(); ++i) {
        const Footprint footprint = instance_.footprint(injections_[i].stream);
        budget_.spend(std::int64_t{4} * footprint.size());
        for (const Hop& hop : footprint) {
            FullLink& link = in_use[hop.link];
            link.cycle = std::lcm(link.cycle, injections_[i].cycle);
            link.users.emplace_back(i, hop);
        }
    }
    std::vector<FullLink> full;
    for (auto& [id, link] : in_use) {
        Wide demand = 0;
        Wide literals = 0;
        bool has_stretches = true;
        for (const auto& [i, hop] : link.users) {
            const auto& [s, cycle, nominal, times] = injections_[i];
            const bool lacks_later_frames = nominal + instance_.period(s) < cycle &&
                                            (i + 1 == injections_.size() || injections_[i + 1].nominal == 0);
            has_stretches &= hop.length == unknowns_[i].width * grid_ && hop.start % grid_ == 0 &&
                             hop.length <= instance_.period(s) && !lacks_later_frames;
            demand += Wide{hop.length} * (link.cycle / cycle);
            literals += Wide{unknowns_[i].count + unknowns_[i].width} * (link.cycle / cycle);
        }
        if (has_stretches && demand >= link.cycle && literals <= most_literals_per_link) {
            full.push_back(std::move(link));
        }
    }
    return full;
}

/// A clause for each step of the link's cycle.
void OrderEncoding::add_full_link(const FullLink& link) {
    std::vector<std::vector<Literal>> holders(link.cycle / grid_);
    for (const auto& [i, hop] : link.users) {
        const Unknown& time = unknowns_[i];
        for (Ticks high = 0; high + 1 < time.count + time.width; ++high) {
            for (Ticks repeat = 0; repeat < link.cycle; repeat += injections_[i].cycle) {
                budget_.spend(2);
                const Ticks instant = floor_mod(time.first + high * grid_ + hop.start + repeat, link.cycle);
                holders[instant / grid_].push_back(static_cast<Literal>(time.first_stretch + high));
            }
        }
    }

    for (std::vector<Literal>& clause : holders) {
        if (!clause.empty()) {
            formula_.clauses.insert(formula_.clauses.end(), clause.begin(), clause.end());
            end_clause();
        }
    }
}

void OrderEncoding::or_at_most(const Unknown& unknown, Ticks k) {
    if (k + 1 >= unknown.count) {
        clause_is_true_ = true;
    } else if (k >= 0) {
        formula_.clauses.push_back(static_cast<Literal>(unknown.first_at_most + k));
    }
}

void OrderEncoding::or_above(const Unknown& unknown, Ticks k) {
    if (k < 0) {
        clause_is_true_ = true;
    } else if (k + 1 < unknown.count) {
        formula_.clauses.push_back(static_cast<Literal>(-(unknown.first_at_most + k)));
    }
}

void OrderEncoding::or_outside(const Unknown& unknown, Ticks low, Ticks high) {
    invariant(high >= 0 && low < unknown.count, "a forbidden stretch has some of the values");
    if (high - low + 1 == unknown.width && high + 1 < unknown.count + unknown.width) {
        formula_.clauses.push_back(static_cast<Literal>(-(unknown.first_stretch + high)));
    } else if (low <= 0 && high + 1 >= unknown.count) {
        formula_.clauses.push_back(-unknown.anywhere);
    } else {
        or_at_most(unknown, low - 1);
        or_above(unknown, high);
    }
}

void OrderEncoding::end_clause() {
    budget_.spend(2);
    if (std::exchange(clause_is_true_, false)) {
        formula_.clauses.resize(clause_begin_);
    } else {
        formula_.clauses.push_back(0);
        clause_begin_ = formula_.clauses.size();
    }
}

}  // namespace nowait
