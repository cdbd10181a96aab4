// Redundant streams (802.1CB). A stream with k copies is compiled into k streams in a row, so that methods
// see plain streams and only routing knows of copies.
#pragma once

#include <functional>

#include "core/model/instance.hpp"

namespace nowait {

/// Puts behind each stream with `copies` above 1 its further copies, called "NAME (copy 1)" and so on, and
/// gives them their usual routes: those with the fewest links in all that are apart. A given route is that of
/// copy 0. Throws StreamError.
[[nodiscard]] TimedProblem with_copies(TimedProblem stated);

/// Copy 0 has the name of its stream.
[[nodiscard]] std::string name_of_copy(std::string_view stream, std::int64_t number);

/// The instance of the streams as a file states them, with their copies. A StreamError counts the stated
/// streams.
[[nodiscard]] Instance compile_stated(TimedProblem stated, const Rules& rules);

/// All copies of a stream, itself included. A plain stream is its only copy.
class Copies {
public:
    struct Iterator {
        StreamId stream;

        StreamId operator*() const { return stream; }
        Iterator& operator++() {
            ++stream;
            return *this;
        }
        friend bool operator==(const Iterator&, const Iterator&) = default;
    };

    Copies(const Problem& problem, StreamId s)
        : first_(problem.original(s)), end_(first_ + problem.copies(s)) {}

    [[nodiscard]] Iterator begin() const { return {first_}; }
    [[nodiscard]] Iterator end() const { return {end_}; }

    /// The first of which `holds` is true.
    template <typename Predicate>
    [[nodiscard]] std::optional<StreamId> first(const Predicate& holds) const {
        for (StreamId s = first_; s < end_; ++s) {
            if (holds(s)) {
                return s;
            }
        }
        return std::nullopt;
    }

private:
    StreamId first_;
    StreamId end_;
};

/// Where the copies of a stream are routed or chosen together, the first that is open or that is not kept
/// stands for all such.
[[nodiscard]] inline bool leads_open_copies(const Problem& problem, StreamId s) {
    return Copies(problem, s).first([&](StreamId copy) { return problem.has_open_route(copy); }) == s;
}

[[nodiscard]] inline bool leads_new_copies(const Problem& problem, StreamId s) {
    return Copies(problem, s).first([&](StreamId copy) { return !problem.is_kept(copy); }) == s;
}

/// The sum of the weights of the stated streams whose copies are all taken.
[[nodiscard]] Ticks weight_of_whole_streams(const Problem& problem,
                                            const std::function<bool(StreamId)>& is_taken);

/// The stated streams that lack the rows of some copy, each by its original.
[[nodiscard]] std::vector<StreamId> left_out_of(const Problem& problem, const Schedule& schedule);

/// Without the rows of those streams, but for kept ones. All routes stay.
[[nodiscard]] Schedule with_whole_streams_only(const Problem& problem, Schedule schedule);

}  // namespace nowait
