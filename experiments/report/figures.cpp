#include "experiments/report/figures.hpp"

#include "experiments/report/gnuplot.hpp"
#include "experiments/report/latex.hpp"
#include "experiments/report/plots.hpp"
#include "experiments/report/sheets.hpp"

namespace nowait {

std::vector<Document> figures_of(const Findings& findings) {
    std::vector<Plot> plots = plots_of(findings);
    std::ranges::move(scatter_plots_of(findings), std::back_inserter(plots));
    std::vector<Document> documents = drawn_by_gnuplot(plots);
    std::vector<Sheet> sheets = summary_sheets(findings);
    std::ranges::move(instance_sheets(findings), std::back_inserter(sheets));
    for (const auto& [id, table] : sheets) {
        documents.push_back({id + ".csv", table_csv(table)});
        documents.push_back({id + ".tex", table_latex(table)});
    }
    return documents;
}

}  // namespace nowait
