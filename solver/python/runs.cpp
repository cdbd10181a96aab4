#include "solver/python/runs.hpp"

namespace nowait::python {
namespace {

const Instance& instance_of(const v1::Problem& problem) {
    return Internals::of<ProblemData>(problem).usual;
}

Record record_in(const std::string& line) {
    return parse_record(line, "a run's record", 1);
}

}  // namespace

std::string plan_run(const v1::Problem& problem, const std::string& name, const RunSettings& settings) {
    return with_public_errors([&] {
        const CampaignOptions options{.threads = settings.threads, .seed = settings.seed};
        Record plan =
            options.plan(describe_instance(instance_of(problem)), settings.method, settings.time_limit);
        plan.instance = name;
        plan.command = settings.command;
        plan.objective = settings.objective.empty() ? "" : find_objective(settings.objective).name;
        plan.memory_limit = 0;
        plan.yardstick_seconds = recent_yardstick_seconds();
        return record_line(plan);
    });
}

std::string run_method(const v1::Problem& problem, const std::string& plan) {
    return with_public_errors(
        [&] { return record_line(solve_and_judge(instance_of(problem), record_in(plan))); });
}

std::string judge_run(const v1::Problem& problem, const std::string& plan, const std::string& answer,
                      const std::string& schedule) {
    return with_public_errors([&] {
        const SolverFiles files{.schedule = schedule, .answer = answer};
        Record record = judge_answer_file(instance_of(problem), files, record_in(plan));
        // A function gives no verdict beside its schedule, so one that leaves streams out claims nothing.
        if (counts_partial(record) && record.verdict == "feasible" && record.valid == false) {
            record.verdict = "unknown";
            record.valid.reset();
            record.detail.clear();
            record = judge_verdict(instance_of(problem), files, std::move(record));
        }
        return record_line(record);
    });
}

RunFolder::RunFolder(const std::string& folder) : folder_(folder) {
    with_public_errors([&] { log_.emplace(folder); });
}

void RunFolder::append(const std::string& record) {
    with_public_errors([&] { log_.value().append(record_in(record)); });
}

void RunFolder::close() {
    const std::vector<Record> records = latest_records(log_.value().records());
    log_.reset();
    if (!records.empty()) {
        with_public_errors([&] { write_file(folder_ + "/report.html", report_html(Findings(records))); });
    }
}

}  // namespace nowait::python
