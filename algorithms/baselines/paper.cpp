// Names follow the paper, and comments give the line numbers of its algorithms. As there, switches,
// replications and colours count from 1.
#include "algorithms/baselines/paper.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <map>
#include <queue>
#include <stdexcept>

#include "algorithms/bounds/loads.hpp"
#include "algorithms/linear_program.hpp"
#include "core/model/invariant.hpp"

namespace nowait {
namespace {

/// A stream from left to right. It crosses the ports a to b - 1.
struct Stream {
    StreamId id;
    int a;
    int b;
    Ticks p;
};

using Streams = std::vector<Stream>;

/// The dictionary C, from the vertex (stream, replication) to its colour.
using Colouring = std::map<std::pair<StreamId, Ticks>, Ticks>;

/// A step in a dictionary of millions, in the budget's units of work.
constexpr std::int64_t dictionary_step = 16;

/// c_{k,l} for every port l: the frames that streams with periods up to 2^k put on it in 2^k slots.
std::vector<Ticks> clique_sizes(const Streams& streams, Ticks two_to_k, int n, const Budget& budget) {
    std::vector<Ticks> c(n);
    for (const Stream& s : streams) {
        budget.spend(s.b - s.a);
        for (int l = s.a; l < s.b && s.p <= two_to_k; ++l) {
            c[l] += two_to_k / s.p;
        }
    }
    return c;
}

/// Lines 11 to 14 of Algorithm 2: an integer solution of A(1 - x) <= c, Ax <= c, 0 <= x <= 1.
/// A is totally unimodular, so the vertex that the simplex method returns is integral.
std::vector<bool> integer_solution(const Streams& longest, const std::vector<Ticks>& c,
                                   const Budget& budget) {
    const int n = static_cast<int>(c.size());
    const int columns = static_cast<int>(longest.size());
    if (columns == 0) {
        return {};
    }
    std::vector<CoinBigIndex> column_starts{0};
    std::vector<int> rows;
    std::vector<double> row_low(n);
    for (const Stream& s : longest) {
        if (rows.size() > static_cast<std::size_t>(INT_MAX - n)) {
            throw std::bad_alloc();  // CLP counts its entries in an int.
        }
        budget.spend(s.b - s.a);
        for (int l = s.a; l < s.b; ++l) {
            rows.push_back(l);
            ++row_low[l];
        }
        column_starts.push_back(static_cast<CoinBigIndex>(rows.size()));
    }
    // Both inequalities of port l make one row: (A1 - c)_l <= (Ax)_l <= c_l.
    std::vector<double> row_high(n);
    for (int l = 0; l < n; ++l) {
        row_high[l] = static_cast<double>(c[l]);
        row_low[l] -= row_high[l];
    }
    const std::vector<double> ones(rows.size(), 1);
    const std::vector<double> zeros(columns, 0);
    LinearProgram program(budget);
    program.loadProblem(columns, n, column_starts.data(), rows.data(), ones.data(), zeros.data(), ones.data(),
                        zeros.data(), row_low.data(), row_high.data());
    program.solve();
    budget.check();
    std::vector<bool> x;
    for (const double value : std::span(program.primalColumnSolution(), columns)) {
        if (!program.isProvenOptimal() || std::abs(value - std::round(value)) > 1e-6) {
            throw std::logic_error("the linear program gave no integer solution");
        }
        x.push_back(value > 0.5);
    }
    return x;
}

/// Algorithm 2.
Colouring find(const Streams& streams, int k, int n, const Budget& budget) {
    budget.spend(dictionary_step * static_cast<std::int64_t>(streams.size() + 1) + n);
    Colouring colouring;    // 1
    if (streams.empty()) {  // 2-3
        return colouring;
    }
    if (k == 0) {  // 4-7
        for (const Stream& s : streams) {
            colouring[{s.id, 1}] = 1;
        }
        return colouring;
    }
    const Ticks half = Ticks{1} << (k - 1);
    std::vector<Ticks> c = clique_sizes(streams, half, n, budget);  // 8-9
    for (Ticks& entry : c) {                                        // 10
        entry = half - entry;
    }
    Streams shorter;
    Streams longest;
    for (const Stream& s : streams) {
        (s.p <= half ? shorter : longest).push_back(s);
    }
    const std::vector<bool> x = integer_solution(longest, c, budget);  // 11-14
    Streams s_a = shorter;                                             // 15-16
    Streams s_b = shorter;
    for (std::size_t i = 0; i < longest.size(); ++i) {
        (x[i] ? s_b : s_a).push_back({longest[i].id, longest[i].a, longest[i].b, half});
    }
    const Colouring c_a = find(s_a, k - 1, n, budget);  // 17
    const Colouring c_b = find(s_b, k - 1, n, budget);
    for (const Stream& s : shorter) {  // 18-23
        for (Ticks i = 1; i <= 2 * half / s.p; ++i) {
            budget.spend(dictionary_step);
            colouring[{s.id, i}] =
                i <= half / s.p ? c_a.at({s.id, i}) : c_b.at({s.id, i - half / s.p}) + half;
        }
    }
    for (std::size_t i = 0; i < longest.size(); ++i) {  // 24-27
        budget.spend(dictionary_step);
        const StreamId id = longest[i].id;
        colouring[{id, 1}] = x[i] ? c_b.at({id, 1}) + half : c_a.at({id, 1});
    }
    return colouring;  // 28
}

/// Section 4.1: with one period, the greedy colouring of the interval graph is good.
Colouring baby_case(Streams streams, const Budget& budget) {
    std::ranges::stable_sort(streams, budgeted(budget, std::less<>()), &Stream::a);
    using Use = std::pair<int, Ticks>;  // The switch at which a colour is free again, and the colour.
    std::priority_queue<Use, std::vector<Use>, std::greater<>> in_use;
    Colouring colouring;
    for (const Stream& s : streams) {
        Ticks colour = static_cast<Ticks>(in_use.size()) + 1;
        if (!in_use.empty() && in_use.top().first <= s.a) {
            colour = in_use.top().second;
            in_use.pop();
        }
        budget.spend(dictionary_step);
        in_use.emplace(s.b, colour);
        colouring[{s.id, 1}] = colour;
    }
    return colouring;
}

/// Section 3.1: the two directions are scheduled apart, the leftward one in mirror image.
std::array<Streams, 2> directions_of(const Instance& instance) {
    const int n = static_cast<int>(instance.problem().switches());
    std::array<Streams, 2> directions;
    for (StreamId s = 0; s < instance.size(); ++s) {
        const int src = static_cast<int>(instance.problem().slots().streams[s].src);
        const int dst = static_cast<int>(instance.problem().slots().streams[s].dst);
        if (src < dst) {
            directions[0].push_back({s, src, dst, instance.period(s)});
        } else if (src > dst) {
            directions[1].push_back({s, n + 1 - src, n + 1 - dst, instance.period(s)});
        }
    }
    return directions;
}

Ticks longest_period(const Streams& streams) {
    return streams.empty() ? 1 : std::ranges::max(streams, {}, &Stream::p).p;
}

bool has_one_period(const Streams& streams) {
    return std::ranges::all_of(streams, [&](const Stream& s) { return s.p == streams.front().p; });
}

std::optional<Unsupported> not_covered(const Instance& instance, const Streams& streams) {
    if (has_one_period(streams)) {
        return std::nullopt;
    }
    const Ticks hyperperiod = longest_period(streams);
    for (const Stream& s : streams) {
        if (!std::has_single_bit(static_cast<std::uint64_t>(s.p))) {
            return Unsupported{fmt::format("the period {} of stream {} is not a power of two", s.p,
                                           quote(instance.name(s.id)))};
        }
        if (s.p < hyperperiod && instance.jitter(s.id) < s.p - 1) {
            return Unsupported{fmt::format("stream {} has a jitter bound", quote(instance.name(s.id)))};
        }
    }
    return std::nullopt;
}

}  // namespace

/// Algorithm 1.
Outcome solve_paper(const Instance& instance, const SolveOptions& options) {
    invariant(instance.is_chain() && !instance.problem().has_kept(), "the paper knows only its own model");
    const int n = static_cast<int>(instance.problem().switches());
    const std::array<Streams, 2> directions = directions_of(instance);
    for (const Streams& streams : directions) {
        if (auto unsupported = not_covered(instance, streams)) {
            return *std::move(unsupported);
        }
    }
    std::vector<std::vector<Ticks>> times(instance.size());
    for (const Streams& streams : directions) {
        const Ticks hyperperiod = longest_period(streams);                                // 1
        for (const Ticks size : clique_sizes(streams, hyperperiod, n, options.budget)) {  // 2-3
            if (size > hyperperiod) {                                                     // 4-5
                return Infeasible{find_overload(instance).value()};
            }
        }
    }
    for (const Streams& streams : directions) {
        const int k = std::countr_zero(static_cast<std::uint64_t>(longest_period(streams)));
        for (const auto& [vertex, colour] : has_one_period(streams)
                                                ? baby_case(streams, options.budget)
                                                : find(streams, k, n, options.budget)) {  // 6
            options.budget.spend(dictionary_step);
            // The paper injects at C(v) + a - 1; our slots count from 0.
            times[vertex.first].push_back(colour - 1 + instance.offsets(vertex.first).begin);
        }
    }

    for (StreamId s = 0; s < instance.size(); ++s) {
        if (instance.footprint(s).empty()) {
            times[s] = {instance.offsets(s).begin};
        }
    }
    return Feasible{Schedule(times)};
}

}  // namespace nowait
