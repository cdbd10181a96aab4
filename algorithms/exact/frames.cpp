#include "algorithms/exact/frames.hpp"

#include <algorithm>

#include "core/model/buckets.hpp"

namespace nowait {
namespace {

/// The streams of one profile of the instance. They go into the same bundle of the same batch.
struct Kind {
    Bundle bundle;
    /// Null for streams that cross no link.
    Batch* batch = nullptr;
    std::uint32_t rows = 1;
    /// Where in the batch the next of its streams goes.
    std::uint32_t next = 0;
};

std::uint32_t level_of(const std::vector<Ticks>& periods, Ticks period) {
    return static_cast<std::uint32_t>(std::ranges::find(periods, period) - periods.begin());
}

/// Gives the kinds their places in their batches, in the order of their bundles, by two counting sorts.
void lay_out(std::vector<Kind>& kinds, std::size_t nodes, const Budget& budget) {
    Buckets<Kind*> by_end;
    by_end.assign(nodes, [&](const auto& emit) {
        for (Kind& kind : kinds) {
            budget.spend(1);
            if (kind.batch != nullptr) {
                emit(kind.bundle.end, &kind);
            }
        }
    });
    Buckets<Kind*> by_both;
    by_both.assign(nodes, [&](const auto& emit) {
        for (Kind* kind : by_end.values()) {
            budget.spend(2);
            emit(kind->bundle.begin, kind);
        }
    });
    for (Kind* kind : by_both.values()) {
        budget.spend(2);
        Batch& batch = *kind->batch;
        if (batch.bundles.empty() || batch.bundles.back().ports() != kind->bundle.ports()) {
            batch.bundles.push_back({kind->bundle.begin, kind->bundle.end, 0});
        }
        batch.bundles.back().count += kind->bundle.count;
        kind->next = static_cast<std::uint32_t>(batch.rows.size());
        batch.rows.resize(batch.rows.size() + kind->bundle.count);
    }
}

/// `kind_of(s)` is asked once per profile.
template <typename KindOf>
void sort_streams(Frames& frames, const Instance& instance, std::size_t nodes, const Budget& budget,
                  const KindOf& kind_of) {
    std::vector<Kind> kinds;
    kinds.reserve(instance.profile_count());
    for (const StreamId s : instance.first_of_profiles()) {
        budget.spend(4);
        kinds.push_back(kind_of(s));
        kinds.back().bundle.count = instance.streams_of_profile(instance.profile_number(s));
    }
    std::vector<std::uint32_t> rows(instance.size());
    for (StreamId s = 0; s < instance.size(); ++s) {
        rows[s] = kinds[instance.profile_number(s)].rows;
    }
    frames.schedule = Schedule(rows);
    lay_out(kinds, nodes, budget);
    std::uint32_t row = 0;
    for (StreamId s = 0; s < instance.size(); row += rows[s++]) {
        budget.spend(1);
        if (Kind& kind = kinds[instance.profile_number(s)]; kind.batch != nullptr) {
            kind.batch->rows[kind.next++] = row;
        } else {
            frames.schedule.times(s)[0] = instance.offsets(s).begin;
        }
    }
}

}  // namespace

Frames frames_on_chain(const Instance& instance, const Sections& sections, const Budget& budget) {
    Frames frames;
    for (const std::vector<Ticks>& periods : sections.periods) {
        std::vector<Frames::Level>& levels = frames.sections.emplace_back();
        std::ranges::for_each(periods, [&](Ticks period) { levels.push_back({period}); });
    }
    sort_streams(frames, instance, instance.link_count(), budget, [&](StreamId s) -> Kind {
        const Footprint footprint = instance.footprint(s);
        if (footprint.empty()) {
            return {};
        }
        const LinkId begin = footprint[0].link;
        const std::uint32_t section = sections.of_link[begin];
        const std::vector<Ticks>& periods = sections.periods[section];
        return {{begin, begin + footprint.size()},
                &frames.sections[section][level_of(periods, instance.period(s))].joining,
                static_cast<std::uint32_t>(periods.front() / instance.period(s))};
    });
    return frames;
}

Frames frames_on_forest(const Instance& instance, const Forest& forest, const Budget& budget) {
    Frames frames;
    std::vector<Frames::Level>& levels = frames.sections.emplace_back();
    std::ranges::for_each(forest.periods, [&](Ticks period) { levels.push_back({forest.slots_in(period)}); });
    levels.emplace_back();
    sort_streams(frames, instance, forest.parents.size(), budget, [&](StreamId s) -> Kind {
        const Footprint footprint = instance.footprint(s);
        return {{forest.tails[footprint[0].link], forest.heads[footprint[footprint.size() - 1].link]},
                &levels[level_of(forest.periods, instance.period(s))].joining,
                static_cast<std::uint32_t>(forest.periods.front() / instance.period(s))};
    });
    return frames;
}

}  // namespace nowait
