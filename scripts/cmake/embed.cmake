# Writes the definitions of experiments/embedded.hpp: the texts when CMake configures, the commit at every build.
set(NOWAIT_EMBEDDED ${PROJECT_BINARY_DIR}/generated/texts.cpp ${PROJECT_BINARY_DIR}/generated/commit.cpp)

find_file(NOWAIT_CHART_JS NAMES chart.min.js chart.umd.js PATHS /usr/share/javascript/chart.js REQUIRED
          DOC "Chart.js 3 or later, which every report embeds")

function(nowait_embed name file)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(READ ${file} text)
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
set_source_files_properties(${PROJECT_BINARY_DIR}/generated/texts.cpp PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
set_source_files_properties(${NOWAIT_EMBEDDED} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_custom_target(nowait_commit
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${PROJECT_BINARY_DIR}/generated/commit.cpp
          -P ${CMAKE_CURRENT_LIST_DIR}/commit.cmake
  BYPRODUCTS ${PROJECT_BINARY_DIR}/generated/commit.cpp
  COMMENT "Noting the commit")
