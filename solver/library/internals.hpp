// The library's view of the project. The public header has a Problem too, after which the plain name is
// ambiguous outside its namespace. So every internal header that the library uses is included here, before
// it.
#pragma once

#include "core/formats/advice.hpp"
#include "core/formats/certificate_json.hpp"
#include "core/formats/explanation.hpp"
#include "core/formats/instance_file.hpp"
#include "core/formats/objective_json.hpp"
#include "core/formats/path_table.hpp"
#include "core/formats/redundancy_advice.hpp"
#include "core/formats/route_text.hpp"
#include "core/formats/rule_table.hpp"
#include "core/formats/schedule_csv.hpp"
#include "core/formats/slot_csv.hpp"
#include "core/formats/tsnkit_csv.hpp"
#include "core/formats/tsnkit_writer.hpp"
#include "core/model/copies.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/model/routing.hpp"
#include "core/pictures/gantt_svg.hpp"
#include "core/text/csv.hpp"
#include "core/text/suggestion.hpp"
#include "core/verify/verify.hpp"
#include "generators/loaded.hpp"
#include "solver/diagnosis_report.hpp"
#include "solver/export.hpp"
#include "solver/inspection.hpp"
#include "solver/methods.hpp"
#include "solver/optimise.hpp"
#include "solver/schedule_file.hpp"

namespace nowait {
using ModelProblem = Problem;
}  // namespace nowait

#include "nowait/nowait.hpp"
