// An integer per injection counts the steps of the grid from its earliest time. For each pair that could
// meet, another says how many multiples of their gcd lie between them. Where that has two values, it is the
// literature's binary with its two big-M rows, and M is the cycle.
#include "smt/ilp/ilp_solver.hpp"

#include <CbcModel.hpp>
#include <CbcStrategy.hpp>
#include <CoinPackedMatrix.hpp>
#include <OsiClpSolverInterface.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "smt/injections.hpp"
#include "smt/isolation.hpp"

namespace nowait {
namespace {

/// CBC would not get past the first relaxation of a larger program.
constexpr Ticks most_rows = 1'000'000;

/// Doubles hold whole numbers up to 2^53, and CBC needs some digits to spare.
constexpr Ticks largest_coefficient = Ticks{1} << 40;

constexpr int any_number_of_nodes = std::numeric_limits<int>::max();

/// Every variable is whole, and lies in its range. All intervals are half-open.
struct IntegerProgram {
    struct Term {
        int variable = 0;
        Ticks factor = 0;
    };
    /// A row of two terms has a third with the factor 0.
    struct Row {
        std::array<Term, 3> terms;
        Range sum;
    };

    std::vector<Range> variables;
    std::vector<Row> rows;

    int add_variable(Range range) {
        variables.push_back(range);
        return static_cast<int>(variables.size() - 1);
    }

    [[nodiscard]] bool is_solved_by(std::span<const std::int64_t> values) const {
        const auto has = [](Range range, Wide value) { return range.begin <= value && value < range.end; };
        return std::ranges::equal(variables, values, has) && std::ranges::all_of(rows, [&](const Row& row) {
                   Wide sum = 0;
                   for (const auto& [variable, factor] : row.terms) {
                       sum += Wide{factor} * values[variable];
                   }
                   return has(row.sum, sum);
               });
    }

    [[nodiscard]] bool has_an_empty_range() const {
        const auto is_empty = [](Range range) { return range.length() <= 0; };
        return std::ranges::any_of(variables, is_empty) || std::ranges::any_of(rows, is_empty, &Row::sum);
    }
};

/// The injections are the first variables. The program stops growing past `most_rows`.
IntegerProgram formulate(const Instance& instance, std::span<const Injection> injections, Ticks grid,
                         const Budget& budget) {
    IntegerProgram program;
    const auto origin = [&](std::size_t i) { return round_up(injections[i].times.begin, grid); };
    for (std::size_t i = 0; i < injections.size(); ++i) {
        budget.spend(8);
        const bool has_times = !is_hopeless(instance, injections[i]);
        program.add_variable({0, has_times ? ceil_div(injections[i].times.end - origin(i), grid) : 0});
    }
    int lowest = 0;
    for (std::size_t i = 0; i < injections.size(); ++i) {
        const auto& [s, cycle, nominal, times] = injections[i];
        if (has_binding_jitter(instance, injections[i])) {
            // The stream's lowest offset is a multiple of this unit, as all its offsets are. It counts from
            // the
            // window's beginning.
            const Ticks unit = std::gcd(grid, instance.period(s));
            if (nominal == 0) {
                lowest = program.add_variable({0, ceil_div(times.end - round_up(times.begin, unit), unit)});
            }
            const Ticks least = (round_up(times.begin, unit) - origin(i)) / unit;
            program.rows.push_back({{{{static_cast<int>(i), grid / unit}, {lowest, -1}}},
                                    {least, least + instance.jitter(s) / unit + 1}});
        }
    }
    for_each_separation(instance, injections, budget, [&](const Separation& separation) {
        const auto& [a, b, forbidden, step, lowest_shift, highest_shift] = separation;
        // The difference lies in the gap behind one of the shifted ranges, or before the first. Counting from
        // the first keeps the numbers small, however late the kept streams' times are.
        const int shift = program.add_variable({-1, highest_shift - lowest_shift + 1});
        const Ticks apart = origin(a) - origin(b) - lowest_shift * step;
        program.rows.push_back(
            {{{{static_cast<int>(a), 1}, {static_cast<int>(b), -1}, {shift, -step / grid}}},
             {ceil_div(forbidden.end - apart, grid), ceil_div(forbidden.begin + step - apart, grid)}});
        return std::ssize(program.rows) <= most_rows;
    });
    return program;
}

/// CBC's answer begins with one of these. The values follow `solution`.
enum CbcVerdict : std::int64_t { solution, no_solution, stopped };

/// Any solution will do, so the objective is 0 and the first one ends the search.
Numbers branch_and_cut(const IntegerProgram& program, int most_nodes) {
    std::vector<int> columns;
    std::vector<double> factors;
    std::vector<CoinBigIndex> starts{0};
    std::array<std::vector<double>, 2> row_bounds;
    std::array<std::vector<double>, 2> column_bounds;
    const auto add_bounds = [](std::array<std::vector<double>, 2>& bounds, Range range) {
        bounds[0].push_back(static_cast<double>(range.begin));
        bounds[1].push_back(static_cast<double>(range.end - 1));
    };
    for (const auto& [terms, sum] : program.rows) {
        for (const auto& [variable, factor] : terms) {
            if (factor != 0) {
                columns.push_back(variable);
                factors.push_back(static_cast<double>(factor));
            }
        }
        starts.push_back(static_cast<CoinBigIndex>(columns.size()));
        add_bounds(row_bounds, sum);
    }
    std::ranges::for_each(program.variables, [&](Range range) { add_bounds(column_bounds, range); });
    const auto count = static_cast<int>(program.variables.size());
    const CoinPackedMatrix matrix(false, count, static_cast<int>(program.rows.size()), starts.back(),
                                  factors.data(), columns.data(), starts.data(), nullptr);
    OsiClpSolverInterface relaxation;
    relaxation.messageHandler()->setLogLevel(0);
    relaxation.loadProblem(matrix, column_bounds[0].data(), column_bounds[1].data(), nullptr,
                           row_bounds[0].data(), row_bounds[1].data());
    for (int variable = 0; variable < count; ++variable) {
        relaxation.setInteger(variable);
    }

    CbcModel model(relaxation);
    model.setLogLevel(0);
    if (most_nodes == any_number_of_nodes) {
        CbcStrategyDefault cuts_and_rounding;
        model.setStrategy(cuts_and_rounding);
    } else {
        // On a tiny program, cuts and strong branching cost more than they save.
        model.setNumberStrong(0);
        model.setNumberBeforeTrust(0);
    }
    model.setIntegerTolerance(1e-9);
    model.setMaximumSolutions(1);
    model.setMaximumNodes(most_nodes);
    model.branchAndBound();
    if (model.bestSolution() == nullptr) {
        return {model.isProvenInfeasible() ? no_solution : stopped};
    }
    Numbers numbers{solution};
    std::transform(model.bestSolution(), model.bestSolution() + count, std::back_inserter(numbers),
                   [](double value) { return std::llround(value); });
    return numbers;
}

std::variant<Numbers, Undecided> run_cbc(const IntegerProgram& program, const SolveOptions& options) {
    constexpr int most_nodes_of_a_tiny_instance = 20;
    if (program.has_an_empty_range()) {
        return Numbers{no_solution};
    }
    if (program.rows.empty()) {
        Numbers numbers(program.variables.size() + 1);
        numbers[0] = solution;
        return numbers;
    }
    if (options.stays_in_process && options.budget.has_work_limit()) {
        return branch_and_cut(program, most_nodes_of_a_tiny_instance);
    }
    return run_isolated([&] { return branch_and_cut(program, any_number_of_nodes); }, options.budget, "CBC");
}

}  // namespace

std::variant<Feasible, ClaimedInfeasible, Undecided> solve_ilp(const Instance& instance,
                                                               const SolveOptions& options) {
    const Undecided too_large{Undecided::Cause::memory,
                              fmt::format("the program would exceed the limit of {} rows", most_rows)};
    const std::vector<StreamId> streams = all_streams(instance);
    if (count_injections(instance, streams) > most_rows) {
        return Undecided{too_large.cause, too_large.reason};
    }
    const std::vector<Injection> injections = injections_of(instance, {}, streams);
    const Ticks grid = grid_of(instance, injections);
    const auto is_too_fine = [&](const Injection& injection) {
        return injection.cycle / grid > largest_coefficient;
    };
    if (std::ranges::any_of(injections, is_too_fine)) {
        return Undecided{.reason = "the times are too fine for floating point"};
    }
    const IntegerProgram program = formulate(instance, injections, grid, options.budget);
    if (std::ssize(program.rows) > most_rows) {
        return Undecided{too_large.cause, too_large.reason};
    }
    auto result = run_cbc(program, options);
    if (auto* failure = std::get_if<Undecided>(&result)) {
        return std::move(*failure);
    }
    const Numbers& numbers = std::get<Numbers>(result);
    if (numbers.at(0) == no_solution) {
        return ClaimedInfeasible{};
    }
    const std::span<const std::int64_t> values = std::span(numbers).subspan(1);
    if (numbers[0] == stopped || !program.is_solved_by(values)) {
        return Undecided{.reason = numbers[0] == stopped ? "CBC gave up"
                                                         : "CBC's solution breaks a row once it is rounded"};
    }
    std::vector<Ticks> times;
    for (std::size_t i = 0; i < injections.size(); ++i) {
        times.push_back(round_up(injections[i].times.begin, grid) + values[i] * grid);
    }
    return Feasible{schedule_at(instance, streams, injections, times)};
}

}  // namespace nowait
