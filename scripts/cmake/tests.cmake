find_package(benchmark REQUIRED)
add_executable(nowait_benchmarks experiments/benchmarks/benchmarks.cpp experiments/benchmarks/timed_line.cpp)
target_link_libraries(nowait_benchmarks PRIVATE nowait_experiments benchmark::benchmark)
target_compile_definitions(nowait_benchmarks PRIVATE NOWAIT_PROGRAM="$<TARGET_FILE:nowait_program>"
                           NOWAIT_BENCHMARK_FILES="${PROJECT_BINARY_DIR}/benchmark-files")
add_dependencies(nowait_benchmarks nowait_program)
