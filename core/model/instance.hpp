#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "core/model/footprint.hpp"
#include "core/model/problem.hpp"
#include "core/model/routes.hpp"

namespace nowait {

/// A problem compiled for one choice of routes and one cycle. Whatever the model, a stream is then a period,
/// a jitter bound, a window and a footprint. An instance never changes.
class Instance {
public:
    /// A stream that `routes` leaves out takes its usual route (see `with_usual_routes`). Schedules are to
    /// repeat after `cycles` base cycles. O(streams + hops of the distinct routes). Throws StreamError for
    /// a listener that cannot be reached or a limit that is exceeded.
    explicit Instance(Problem problem, Routes routes = {}, std::int64_t cycles = 1);

    /// The same problem and cycle on other routes.
    [[nodiscard]] Instance on(Routes routes) const;

    /// A relaxation, in which streams hold only the links that `keep` accepts. Timed model only.
    [[nodiscard]] Instance restricted(const std::function<bool(StreamId, LinkId)>& keep) const;

    [[nodiscard]] const Problem& problem() const { return problem_; }
    /// Every stream's route in the timed model.
    [[nodiscard]] const Routes& routes() const { return routes_; }

    [[nodiscard]] StreamId size() const { return static_cast<StreamId>(profile_of_.size()); }
    [[nodiscard]] Ticks period(StreamId s) const { return profile(s).period; }
    /// The largest jitter allowed, which is below the period.
    [[nodiscard]] Ticks jitter(StreamId s) const { return profile(s).jitter; }
    [[nodiscard]] Ticks latency(StreamId s) const { return profile(s).latency; }

    [[nodiscard]] Footprint footprint(StreamId s) const {
        const Profile& own = profile(s);
        return Footprint({hops_.data() + own.first_hop, own.hops}, own.first_link, own.run_length);
    }

    /// The values of `time - frame * period` that a solver need try. They keep all of the stream's bounds,
    /// so the range is empty if its route is too slow, or is not apart from that of another copy. It is no
    /// longer than the period plus the jitter.
    [[nodiscard]] Range window(StreamId s) const { return profile(s).window; }
    /// The first period of the window, which is all that a strictly periodic stream need try.
    [[nodiscard]] Range offsets(StreamId s) const { return first_period_of(window(s), period(s)); }

    /// Streams with one number here are the same in all of the above. The numbers count up from 0.
    [[nodiscard]] std::uint32_t profile_number(StreamId s) const { return profile_of_[s]; }

    [[nodiscard]] std::size_t profile_count() const { return first_of_profiles_.size(); }
    /// Per profile, its first stream. A loop over these sees all that one over the streams would, but their
    /// number.
    [[nodiscard]] const std::vector<StreamId>& first_of_profiles() const { return first_of_profiles_; }

    [[nodiscard]] StreamId streams_of_profile(std::uint32_t number) const {
        return streams_of_profiles_[number];
    }

    /// The time after which a solver's schedule repeats. It is a multiple of the hyperperiod and the tick.
    [[nodiscard]] Ticks cycle() const { return cycle_; }

    /// Do the links form a chain, on which every footprint is one run of single ticks?
    [[nodiscard]] bool is_chain() const { return !problem_.is_timed(); }

    /// The sum of the sizes of all streams' footprints.
    [[nodiscard]] std::int64_t total_hops() const { return total_hops_; }

    /// The greatest common divisor of all periods, hop starts, hop lengths and kept times.
    [[nodiscard]] Ticks quantum() const { return quantum_; }

    // Short forms for the parts of the problem that every method uses.
    [[nodiscard]] const Rules& rules() const { return problem_.rules(); }
    [[nodiscard]] Ticks hyperperiod() const { return problem_.hyperperiod(); }
    [[nodiscard]] LinkId link_count() const { return problem_.link_count(); }
    [[nodiscard]] std::string_view name(StreamId s) const { return problem_.name(s); }
    [[nodiscard]] std::string link_name(LinkId link) const { return problem_.link_name(link); }

private:
    /// All that solvers know of a stream. Millions of streams have few profiles, which they share.
    struct Profile {
        Ticks period;
        Ticks jitter;
        Range window;
        Ticks latency;
        std::uint32_t first_hop;
        std::uint32_t hops;
        LinkId first_link;
        std::uint32_t run_length;

        friend bool operator==(const Profile&, const Profile&) = default;
    };

    [[nodiscard]] const Profile& profile(StreamId s) const { return profiles_[profile_of_[s]]; }

    void compile_chain();
    void compile_routes();
    void find_quantum();
    void add(const Profile& profile, std::vector<std::uint32_t>& recent);

    Problem problem_;
    Routes routes_;
    Ticks cycle_;
    std::vector<Hop> hops_;
    std::vector<Profile> profiles_;
    std::vector<std::uint32_t> profile_of_;
    std::vector<StreamId> first_of_profiles_;
    std::vector<StreamId> streams_of_profiles_;
    Ticks quantum_ = 1;
    std::int64_t total_hops_ = 0;
};

}  // namespace nowait
