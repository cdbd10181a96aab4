#include "core/formats/objective_json.hpp"

#include "core/formats/certificate_json.hpp"

namespace nowait {

Json objective_json(const Instance& /*usual*/, const Objective& objective, std::optional<Ticks> value,
                    const std::optional<Bound>& bound) {
    return Json::Object{
        {"name", objective.name},
        {"value", value},
        {"bound", bound ? Json(bound->value) : Json()},
        {"optimal", bound && value == bound->value},
        {"certificate",
         bound ? Json(Json::Object{{"kind", "evident"}, {"scope", scope_json(bound->scope)}}) : Json()}};
}

}  // namespace nowait
