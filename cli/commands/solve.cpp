#include <fmt/core.h>

#include "cli/answers.hpp"
#include "cli/instance_options.hpp"
#include "cli/objective_answers.hpp"
#include "core/formats/certificate_json.hpp"
#include "core/formats/explanation.hpp"
#include "core/formats/proof_files.hpp"
#include "core/formats/schedule_csv.hpp"
#include "core/model/copies.hpp"
#include "core/model/error.hpp"
#include "core/model/workers.hpp"
#include "core/text/output_file.hpp"
#include "smt/z3/z3_solver.hpp"
#include "solver/z3_method.hpp"

#include <algorithm>
#include <future>

namespace nowait::cli {
namespace {

struct Seconds {
    double read = 0;
    double solve = 0;
    double verify = 0;
    double write = 0;
};

/// Null without --objective.
const Objective* objective_from(const Arguments& arguments) {
    return arguments.has("objective") ? &find_objective(arguments.text("objective")) : nullptr;
}

constexpr std::string_view certificate_file = "certificate.json";

/// Where the files of --proof go.
std::vector<std::string> proof_paths(const Arguments& arguments) {
    std::vector<std::string> paths;
    for (const std::string_view name : {formula_file, proof_file, certificate_file}) {
        paths.push_back(fmt::format("{}/{}", arguments.text("proof"), name));
    }
    return arguments.has("proof") ? paths : std::vector<std::string>();
}

/// Refuses outputs that clash, and returns where the answer goes.
std::FILE* check_outputs(const Arguments& arguments) {
    std::vector<std::string> outputs;
    int on_standard_output = 0;
    for (const std::string_view option : {"output", "partial", "smt2"}) {
        const std::string path = arguments.text(option);
        protect_inputs(arguments, path);
        refuse_overwrite(path, outputs);
        warn_of_extension(path, option == "smt2" ? "SMT-LIB2" : "CSV");
        outputs.push_back(path);
        on_standard_output += messages_beside(path) == stderr ? 1 : 0;
    }
    for (const std::string& path : proof_paths(arguments)) {
        protect_inputs(arguments, path);
        refuse_overwrite(path, outputs);
    }
    if (on_standard_output > (arguments.has("json") ? 0 : 1)) {
        throw InputError("only one of --json, --output, --partial and --smt2 can go to standard output");
    }
    return on_standard_output > 0 ? stderr : stdout;
}

/// Where streams are kept and no schedule was found, the kept ones that the others meet.
std::vector<InTheWay> kept_in_the_way(const Instance& usual, const Outcome& outcome) {
    // About a tenth of a second, beyond the passes over the placed streams.
    constexpr std::int64_t most_work = 10'000'000;
    const Problem& problem = usual.problem();
    if (!problem.has_kept() || std::holds_alternative<Feasible>(outcome)) {
        return {};
    }
    const auto* undecided = std::get_if<Undecided>(&outcome);
    const Schedule& placed =
        undecided != nullptr && undecided->partial.size() > 0 ? undecided->partial : problem.kept();
    return find_kept_in_the_way(usual.on(placed.routes()), placed, placed.unplaced(),
                                Budget().at_most_work(most_work + 4 * usual.total_hops()));
}

Json answer_json(const Arguments& arguments, const Instance& usual, const Optimised& result) {
    const Answer& answer = result.answer;
    const Problem& problem = usual.problem();
    Json json = Json::Object{{"verdict", verdict_of(answer.outcome)}, {"method", answer.method}};
    if (!answer.worker.empty()) {
        json.add("worker", answer.worker);
    }
    add_size(json, problem);
    if (const auto* found = std::get_if<Feasible>(&answer.outcome)) {
        add_schedule(json, usual, found->schedule);
    } else if (const auto* refuted = std::get_if<Infeasible>(&answer.outcome)) {
        json.add("certificate", certificate_json(usual, *refuted));
    } else {
        const auto& undecided = std::get<Undecided>(answer.outcome);
        json.add("reason", undecided.reason);
        json.add("unplaced", undecided.partial.size() == 0
                                 ? Json()
                                 : names_of(problem, left_out_of(problem, undecided.partial)));
        add_fullest(json, usual.on(undecided.partial.routes()));
    }
    if (problem.has_kept()) {
        add_in_the_way(json, problem, kept_in_the_way(usual, answer.outcome));
    }
    if (const Objective* objective = objective_from(arguments)) {
        add_objective(json, usual, *objective, result);
    }
    add_advice(json, arguments, usual, answer.outcome);
    return json;
}

std::string answer_text(const Arguments& arguments, const Instance& usual, const Optimised& result) {
    const Answer& answer = result.answer;
    const Problem& problem = usual.problem();
    std::string text;
    if (const auto* found = std::get_if<Feasible>(&answer.outcome)) {
        text = "the schedule passed verification\n" + schedule_text(usual, found->schedule);
    } else if (const auto* refuted = std::get_if<Infeasible>(&answer.outcome)) {
        text = explain(usual, *refuted);
    } else {
        const auto& undecided = std::get<Undecided>(answer.outcome);
        const std::string unplaced =
            result.partial ? "" : list_streams(problem, left_out_of(problem, undecided.partial));
        text = fmt::format("{}{}{}\n{}", undecided.reason, unplaced.empty() ? "" : "\nnot placed: ", unplaced,
                           fullest_text(usual.on(undecided.partial.routes())));
    }
    text += in_the_way_text(problem, kept_in_the_way(usual, answer.outcome));
    if (const Objective* objective = objective_from(arguments)) {
        text += objective_lines(usual, *objective, result);
    }
    text += advice_text(arguments, usual, answer.outcome);
    return fmt::format("{}: {}\n{}\nmethod: {}", verdict_of(answer.outcome), text, size_text(problem),
                       answer.method);
}

/// The answer in words or as JSON, but for its times.
using Report = std::variant<std::string, Json>;

std::string with_seconds(Report report, const Seconds& seconds) {
    if (auto* json = std::get_if<Json>(&report)) {
        json->add("seconds", Json::Object{{"read", seconds.read},
                                          {"solve", seconds.solve},
                                          {"verify", seconds.verify},
                                          {"write", seconds.write}});
        return json->dump() + '\n';
    }
    return fmt::format("{}, in {} (read {}, verify {}, write {})\n", std::get<std::string>(report),
                       duration_text(seconds.solve), duration_text(seconds.read),
                       duration_text(seconds.verify), duration_text(seconds.write));
}

/// The formula for the longest cycle that the rules allow, and for all routes if it can have them.
void write_formula(const Arguments& arguments, const Instance& usual, const Budget& budget) {
    const Encoding encoding = arguments.text("encoding") == "cells" ? Encoding::cells : Encoding::ordering;
    const Problem& problem = usual.problem();
    const RouteChoices choices = encoding == Encoding::ordering
                                     ? routes_for_z3(usual, budget).value_or(RouteChoices())
                                     : RouteChoices();
    if (choices.empty() && problem.may_reroute()) {
        warn(fmt::format("{}: the formula covers the shortest routes only",
                         printable(arguments.text("smt2"))));
    }
    write_file(arguments.text("smt2"), smt2_text(usual, choices, encoding, budget));
}

/// Without an objective, the result has the answer alone, which is yet to be verified.
Optimised solve(const Arguments& arguments, const Method& method, const Instance& usual,
                SolveOptions options) {
    const Objective* const objective = objective_from(arguments);
    ObjectiveProgress progress(method.name, usual.problem(), arguments.has("verbose"));
    const Stopwatch watch;
    options.budget = Budget(options.budget.seconds_left(), &progress);
    if (arguments.has("smt2")) {
        write_formula(arguments, usual, options.budget);
    }
    const auto show = [&](std::optional<Ticks> value, Ticks bound) {
        progress.moved(*objective, value, bound);
    };
    Optimised result = objective != nullptr ? optimise(usual, *objective, method, options, show)
                                            : Optimised{method.solve(usual, options)};
    progress.stage_ended(fmt::format("all of {}", method.name), watch.seconds(),
                         verdict_of(result.answer.outcome));
    return result;
}

/// Outputs are opened before the work, so that a path that cannot be written costs no time.
std::unique_ptr<OutputFile> open_output(const Arguments& arguments, std::string_view option) {
    return arguments.has(option) ? std::make_unique<OutputFile>(arguments.text(option)) : nullptr;
}

/// Writes the schedule by the time that the result is waited for. A large one is written by another thread
/// meanwhile, provided that nobody can see it before it is committed.
std::future<void> write_later(OutputFile* out, const Problem& problem, const Schedule* schedule,
                              unsigned threads) {
    constexpr std::size_t rows_worth_a_thread = 5000;
    const bool has_work = out != nullptr;
    const bool starts_now =
        has_work && out->is_staged() && schedule->rows() >= rows_worth_a_thread && thread_count(threads) > 1;
    // With both policies, the work is deferred only if no thread can be started.
    return std::async(starts_now ? std::launch::async | std::launch::deferred : std::launch::deferred,
                      [=, &problem] {
                          if (has_work) {
                              write_schedule(*out, problem, *schedule);
                              out->flush();
                          }
                      });
}

void save_proof(const std::string& folder, const Instance& usual, const Outcome& outcome) {
    const auto* refuted = std::get_if<Infeasible>(&outcome);
    std::vector<Document> documents = proof_documents(usual.problem(), outcome);
    if (documents.empty()) {
        warn(fmt::format(
            "{}: no proof is written, since {}", printable(folder),
            refuted == nullptr
                ? fmt::format("the verdict is {}", verdict_of(outcome))
                : fmt::format("the certificate is of kind {}; --method sat gives one that has a proof",
                              certificate_kind(refuted->certificate))));
        return;
    }
    documents.push_back({std::string(certificate_file), certificate_json(usual, *refuted).dump() + '\n'});
    write_documents(folder, documents);
}

/// The certificates of the bound and of any refutation, with the proofs of those that have one.
void save_bound(const Arguments& arguments, const Instance& usual, const Optimised& result) {
    const Problem& problem = usual.problem();
    Json json = Json::Object{
        {"objective", objective_json(usual, *objective_from(arguments), result.value, result.bound)}};
    if (const auto* refuted = std::get_if<Infeasible>(&result.answer.outcome)) {
        json.add("certificate", certificate_json(usual, *refuted));
    }
    std::vector<Document> documents = proof_documents(problem, *result.bound);
    std::ranges::move(proof_documents(problem, result.answer.outcome), std::back_inserter(documents));
    documents.push_back({std::string(certificate_file), json.dump() + '\n'});
    for (const Document& document : documents) {
        protect_inputs(arguments, fmt::format("{}/{}", arguments.text("proof"), document.name));
    }
    write_documents(arguments.text("proof"), documents);
}

/// Before anything is read.
void check_objective(const Arguments& arguments, const Method& method) {
    const Objective* const objective = objective_from(arguments);
    if (objective == nullptr) {
        return;
    }
    if (const std::optional<std::string> refusal = refusal_of(method, *objective)) {
        throw InputError(*refusal);
    }
    if (objective->allows_partial() && arguments.has("partial")) {
        throw InputError(
            fmt::format("--objective {} writes the streams that fit to --output, and takes no --partial",
                        objective->name));
    }
}

Exit run_solve(const Arguments& arguments) {
    const Method& method = find_method(arguments.text("method", "auto"));
    check_objective(arguments, method);
    const std::optional<double> limit = arguments.seconds("time-limit");
    SolveOptions options{
        {},
        static_cast<unsigned>(arguments.number("threads", Quantity::count, 0, 4096).value_or(0)),
        static_cast<std::uint64_t>(arguments.number("seed", Quantity::count, 0, unbounded).value_or(1))};
    std::FILE* const messages = check_outputs(arguments);
    const std::unique_ptr<OutputFile> whole = open_output(arguments, "output");
    const std::unique_ptr<OutputFile> partial = open_output(arguments, "partial");

    if (arguments.has("proof")) {
        make_folder(arguments.text("proof"));
    }

    Seconds seconds;
    Stopwatch watch;
    const Instance instance = instance_from(arguments);
    seconds.read = watch.lap();
    options.budget = Budget(limit.value_or(Budget::no_limit));
    const Optimised result = solve(arguments, method, instance, options);
    const Answer& answer = result.answer;
    seconds.solve = watch.lap();
    require_support(answer);

    const auto* const found = std::get_if<Feasible>(&answer.outcome);
    const auto* const undecided = std::get_if<Undecided>(&answer.outcome);
    const Schedule* schedule = result.schedule();
    OutputFile* out = schedule != nullptr ? whole.get() : nullptr;
    if (schedule == nullptr && undecided != nullptr && undecided->partial.size() > 0) {
        schedule = &undecided->partial;
        out = partial.get();
    }
    std::future<void> writing = write_later(out, instance.problem(), schedule, options.threads);
    if (!arguments.has("objective")) {
        require_sound(instance.problem(), answer, &instance, options.threads);
    }
    seconds.verify = watch.lap();

    if (result.schedule() != nullptr) {
        warn_of_routes(arguments, instance.problem(), *result.schedule());
    }
    Report report = arguments.has("json") ? Report(answer_json(arguments, instance, result))
                                          : Report(answer_text(arguments, instance, result));
    if (std::holds_alternative<Infeasible>(answer.outcome)) {
        seconds.verify += watch.lap();  // That of the causes.
    }
    writing.get();
    if (out != nullptr) {
        out->commit();
    }
    if (arguments.has("proof") && result.bound) {
        save_bound(arguments, instance, result);
    } else if (arguments.has("proof")) {
        save_proof(arguments.text("proof"), instance, answer.outcome);
    }
    account_for_partial(arguments, answer.outcome);
    seconds.write = watch.lap();

    fmt::print(messages, "{}", with_seconds(std::move(report), seconds));
    if (undecided != nullptr) {
        return Exit::undecided;
    }
    return found != nullptr ? Exit::yes : Exit::no;
}

}  // namespace

Command solve_command() {
    std::string method_help = "Default: auto.";
    for (const Method& method : methods()) {
        method_help += fmt::format("\n{}: {}", method.name, method.summary);
    }
    std::string objective_help =
        "Go on after the first schedule, until the best is proved or the time is up.";
    for (const Objective& objective : objectives()) {
        objective_help += fmt::format("\n{}: {}", objective.name, objective.summary);
    }
    return {
        "solve",
        "INSTANCE",
        "Find a schedule or prove that there is none",
        "Schedules and certificates are verified before they are shown or written. A heuristic that gives "
        "up, or a limit, means unknown and exit code 3.",
        Options{output_option("Write the schedule, if there is one."),
                {"method", "M", method_help, method_names()},
                {"objective", "NAME", objective_help, objective_names()},
                {"time-limit", "SECONDS",
                 "For the solving alone. Default: 10 for a search or an objective, 60 for z3, sat and ilp, "
                 "else none."},
                {"threads", "N", "Default: all cores. The schedule of exact does not depend on it."},
                {"seed", "S", "For the searches. Default: 1."}} +
            instance_options() +
            Options{keep_option(),
                    {"verbose", "",
                     "List each step and turn of auto on standard error, with its time and result, and the "
                     "value and bound of an objective as they move."},
                    {"partial", "FILE", "If a heuristic gives up, write the streams that it did place."},
                    {"proof", "DIR",
                     "If SAT refutes the instance, write formula.cnf, proof.drat and certificate.json there. "
                     "With --objective, do so for the bound."},
                    {"smt2", "FILE", "Also write the instance as an SMT-LIB2 formula."},
                    {"encoding",
                     "E",
                     "For --smt2: ordering (default) finds schedules, cells refutes overloads.",
                     {"ordering", "cells"}},
                    json_option()},
        {"nowait solve examples/metro.csv -o schedule.csv",
         "nowait solve examples/metro.csv --objective flowspan --time-limit 1",
         "nowait solve examples/six-car/streams.csv --network examples/six-car/topology.csv -o timed.csv"},
        run_solve};
}

}  // namespace nowait::cli
