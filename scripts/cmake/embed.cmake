# Writes the definitions of experiments/embedded.hpp: the texts when CMake configures, the commit at every build.
set(NOWAIT_EMBEDDED ${PROJECT_BINARY_DIR}/generated/texts.cpp ${PROJECT_BINARY_DIR}/generated/commit.cpp)

find_file(NOWAIT_CHART_JS NAMES chart.min.js chart.umd.js PATHS /usr/share/javascript/chart.js REQUIRED
          DOC "Chart.js 3 or later, which every report embeds")

# nowait_embed(<name> <file>...) adds to `definitions` a constant that holds the files one after the other.
function(nowait_embed name)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
  set(text "")
  foreach(file IN LISTS ARGN)
    file(READ ${file} part)
    if(NOT text STREQUAL "")
      string(APPEND text "\n")
    endif()
    string(APPEND text "${part}")
  endforeach()
  string(REGEX REPLACE "//# sourceMappingURL=[^\n]*" "" text "${text}")
  set(definitions "${definitions}const std::string_view ${name} = R\"nowait(${text})nowait\"sv;\n" PARENT_SCOPE)
endfunction()

set(definitions "const std::string_view version = \"${PROJECT_VERSION}\";\n")
nowait_embed(quick_suite ${PROJECT_SOURCE_DIR}/experiments/suites/quick.csv)
nowait_embed(paper_suite ${PROJECT_SOURCE_DIR}/experiments/suites/paper.csv)
nowait_embed(report_style ${PROJECT_SOURCE_DIR}/experiments/report/report.css)
nowait_embed(report_script ${PROJECT_SOURCE_DIR}/experiments/report/report.js)
nowait_embed(chart_library ${NOWAIT_CHART_JS})
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/texts.cpp @ONLY CONTENT [[
#include "experiments/embedded.hpp"
namespace nowait::embedded {
using namespace std::string_view_literals;
@definitions@}
]])

# The definitions of core/pictures/page_texts.hpp. Each d3 module comes after those that it needs.
find_path(NOWAIT_D3 d3-zoom/dist/d3-zoom.min.js PATHS /usr/share/nodejs REQUIRED
          DOC "The folder with d3-zoom 1, d3-force 1 and the modules that they need, which every chart page embeds")
set(NOWAIT_D3_MODULES collection color dispatch ease interpolate quadtree selection timer transition drag force zoom)
list(TRANSFORM NOWAIT_D3_MODULES REPLACE ".+" "${NOWAIT_D3}/d3-\\0/dist/d3-\\0.min.js" OUTPUT_VARIABLE d3_files)
set(page_folder ${PROJECT_SOURCE_DIR}/core/pictures/page)
set(page_scripts words.js track.js model.js timeline.js loads.js placement.js network.js tables.js main.js)
list(TRANSFORM page_scripts PREPEND ${page_folder}/)
set(definitions "")
nowait_embed(page_body ${page_folder}/body.html)
nowait_embed(page_style ${page_folder}/style.css)
nowait_embed(page_script ${page_scripts})
nowait_embed(d3_modules ${page_folder}/d3-licence.js ${d3_files})
set(page_texts ${PROJECT_BINARY_DIR}/generated/page_texts.cpp)
file(CONFIGURE OUTPUT ${page_texts} @ONLY CONTENT [[
#include "core/pictures/page_texts.hpp"
namespace nowait::embedded {
using namespace std::string_view_literals;
@definitions@}
]])
target_sources(nowait_pictures PRIVATE ${page_texts})

# The definitions of core/devices/inet/texts.hpp.
set(definitions "")
nowait_embed(inet_modules ${PROJECT_SOURCE_DIR}/core/devices/inet/modules.ned)
nowait_embed(inet_check_script ${PROJECT_SOURCE_DIR}/core/devices/inet/check.py)
set(inet_texts ${PROJECT_BINARY_DIR}/generated/inet_texts.cpp)
file(CONFIGURE OUTPUT ${inet_texts} @ONLY CONTENT [[
#include "core/devices/inet/texts.hpp"
namespace nowait::embedded {
using namespace std::string_view_literals;
@definitions@}
]])
target_sources(nowait_devices PRIVATE ${inet_texts})

set_source_files_properties(${PROJECT_BINARY_DIR}/generated/texts.cpp ${page_texts} ${inet_texts}
                            PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
set_source_files_properties(${NOWAIT_EMBEDDED} ${page_texts} ${inet_texts} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_custom_target(nowait_commit
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${PROJECT_BINARY_DIR}/generated/commit.cpp
          -P ${CMAKE_CURRENT_LIST_DIR}/commit.cmake
  BYPRODUCTS ${PROJECT_BINARY_DIR}/generated/commit.cpp
  COMMENT "Noting the commit")
