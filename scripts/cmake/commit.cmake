# cmake -DSOURCE=<checkout> -DOUTPUT=<file> -P commit.cmake
# Defines embedded::commit. The file is touched only if the commit changed.
cmake_minimum_required(VERSION 3.25)
if(EXISTS ${SOURCE}/.git)
  execute_process(COMMAND git -C ${SOURCE} describe --always --dirty --abbrev=12 --exclude=*
                  OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if("${commit}" STREQUAL "")
  set(commit unknown)
endif()
file(CONFIGURE OUTPUT ${OUTPUT} @ONLY CONTENT [[
#include "experiments/embedded.hpp"
const std::string_view nowait::embedded::commit = "@commit@";
]])
