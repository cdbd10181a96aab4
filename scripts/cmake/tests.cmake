# The tests, the benchmarks and, with Clang and NOWAIT_SANITIZE=fuzzer-no-link,..., the fuzzer.
find_package(GTest REQUIRED)
find_package(benchmark REQUIRED)
enable_testing()
include(GoogleTest)

file(GLOB test_sources CONFIGURE_DEPENDS */tests/*.cpp core/*/tests/*.cpp)
set(support_sources ${test_sources})
list(FILTER test_sources INCLUDE REGEX "_test\\.cpp$")
list(FILTER support_sources EXCLUDE REGEX "(_test|/fuzzer)\\.cpp$")

# A test may use every folder, since it holds one against another.
add_library(nowait_test_support STATIC ${support_sources})
target_link_libraries(nowait_test_support PUBLIC nowait_cli GTest::gmock)
target_compile_definitions(nowait_test_support PUBLIC NOWAIT_SOURCE="${PROJECT_SOURCE_DIR}"
                           NOWAIT_BUILD="${PROJECT_BINARY_DIR}")

add_executable(nowait_tests ${test_sources})
target_link_libraries(nowait_tests PRIVATE nowait_test_support nowait_library GTest::gmock_main)
target_compile_options(nowait_tests PRIVATE -O0)  # Assertions take longer to optimise than to run.
# The public header and the internal ones each have a Problem.
set_source_files_properties(solver/tests/library_test.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_dependencies(nowait_tests nowait_program nowait_manual)
gtest_discover_tests(nowait_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)

# The chart page in a browser. Its script is the same under the sanitizers, so they leave it out.
if(NOT NOWAIT_SANITIZE)
  add_test(NAME ChartPage.InChromium
           COMMAND python3 -B ${PROJECT_SOURCE_DIR}/core/pictures/tests/page_test.py $<TARGET_FILE:nowait_program>)
  set_tests_properties(ChartPage.InChromium PROPERTIES TIMEOUT 600 COST 30)
endif()

if(NOWAIT_BUILD_PYTHON AND NOT NOWAIT_SANITIZE)
  add_test(NAME PythonModule.UnderPytest COMMAND ${Python_EXECUTABLE} -B -m pytest --quiet
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(PythonModule.UnderPytest PROPERTIES TIMEOUT 600 COST 30
                       ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;NOWAIT_PROGRAM=$<TARGET_FILE:nowait_program>")
endif()

# The sanitizers have no use for the benchmarks, which would only lengthen their build.
if(NOWAIT_SANITIZE)
  set(unless_asked_for EXCLUDE_FROM_ALL)
endif()
add_executable(nowait_plain_allocator ${unless_asked_for} cli/main.cpp experiments/benchmarks/plain_allocator.cpp)
target_link_libraries(nowait_plain_allocator PRIVATE nowait_cli)
set_target_properties(nowait_plain_allocator PROPERTIES NOWAIT_QUICK_START ON)

add_executable(nowait_smallest_gap experiments/tools/smallest_gap.cpp)
target_link_libraries(nowait_smallest_gap PRIVATE fmt::fmt)
add_dependencies(nowait_tests nowait_smallest_gap)

set(benchmark_sources benchmarks.cpp json_documents.cpp limits.cpp search.cpp timed_networks.cpp)
list(TRANSFORM benchmark_sources PREPEND experiments/benchmarks/)
add_executable(nowait_benchmarks ${unless_asked_for} ${benchmark_sources})
target_link_libraries(nowait_benchmarks PRIVATE nowait_experiments benchmark::benchmark nlohmann_json::nlohmann_json)
target_compile_definitions(nowait_benchmarks PRIVATE NOWAIT_PROGRAM="$<TARGET_FILE:nowait_program>"
                           NOWAIT_PLAIN_PROGRAM="$<TARGET_FILE:nowait_plain_allocator>"
                           NOWAIT_BENCHMARK_FILES="${PROJECT_BINARY_DIR}/benchmark-files")
add_dependencies(nowait_benchmarks nowait_program nowait_plain_allocator)

add_executable(nowait_fuzzer EXCLUDE_FROM_ALL experiments/tests/fuzzer.cpp)
target_link_libraries(nowait_fuzzer PRIVATE nowait_test_support)
target_link_options(nowait_fuzzer PRIVATE -fsanitize=fuzzer)

# nowait_release_program(<name> <folder>) builds a released program twice: with today's header, and with the one
# that it was written against.
function(nowait_release_program name folder)
  foreach(variant recompiled as_built)
    add_executable(${name}_${variant} ${folder}/program.cpp)
    target_link_libraries(${name}_${variant} PRIVATE nowait_library)
    target_compile_options(${name}_${variant} PRIVATE -O0)
    set_target_properties(${name}_${variant} PROPERTIES CXX_STANDARD 17)
    add_dependencies(nowait_tests ${name}_${variant})
  endforeach()
  target_include_directories(${name}_as_built BEFORE PRIVATE ${folder}/include)
endfunction()
nowait_release_program(nowait_release cli/tests/release)
nowait_release_program(nowait_release_2 cli/tests/release/2)
