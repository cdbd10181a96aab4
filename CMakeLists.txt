cmake_minimum_required(VERSION 3.25)
project(nowait VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "No-wait scheduling, verification and benchmarking for Time-Sensitive Networks")

option(NOWAIT_BUILD_TESTS "Build the tests and benchmarks" OFF)
option(NOWAIT_BUILD_PYTHON "Build the Python module" OFF)
option(NOWAIT_WERROR "Treat compiler warnings as errors" OFF)
set(NOWAIT_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# A unity build has one file per target, and a static library need not wait for those that it uses.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0 CACHE STRING "Sources per compiler run of a unity build, or 0 for all")
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                    -Wno-missing-field-initializers $<$<BOOL:${NOWAIT_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict)  # GCC 12 sees overlaps in correct uses of std::string.
endif()
if(NOWAIT_SANITIZE)
  add_compile_options(-fsanitize=${NOWAIT_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_definitions(_GLIBCXX_ASSERTIONS NOWAIT_SANITIZED)
  add_link_options(-fsanitize=${NOWAIT_SANITIZE})
endif()

include(GNUInstallDirs)
include(scripts/cmake/folders.cmake)

find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(NOWAIT_Z3 REQUIRED IMPORTED_TARGET z3)
include(scripts/cmake/coin.cmake)
include(scripts/cmake/workbooks.cmake)
find_library(NOWAIT_CADICAL cadical REQUIRED)

nowait_folder(core/model PUBLIC fmt::fmt Threads::Threads)
nowait_folder(core/text PUBLIC nowait_model PRIVATE nlohmann_json::nlohmann_json nowait_zip_and_xml)
nowait_folder(core/formats PUBLIC nowait_text)
nowait_folder(core/devices PUBLIC nowait_formats)
nowait_folder(core/pictures PUBLIC nowait_text)
nowait_folder(core/verify PUBLIC nowait_model)
nowait_folder(algorithms PUBLIC nowait_model PRIVATE nowait_coin)
nowait_folder(smt PUBLIC nowait_model PRIVATE PkgConfig::NOWAIT_Z3 nowait_coin ${NOWAIT_CADICAL})
nowait_folder(generators PUBLIC nowait_model)
nowait_folder(solver PUBLIC nowait_devices nowait_verify nowait_algorithms nowait_smt)
# A benchmark links another allocator in its place, so it needs an object file of its own.
set_source_files_properties(solver/allocator.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
nowait_folder(experiments PUBLIC nowait_solver nowait_generators)
include(scripts/cmake/embed.cmake)
target_sources(nowait_experiments PRIVATE ${NOWAIT_EMBEDDED})
add_dependencies(nowait_experiments nowait_commit)
nowait_folder(cli PUBLIC nowait_experiments nowait_pictures PRIVATE Boost::program_options)

add_executable(nowait_program cli/main.cpp)
target_link_libraries(nowait_program PRIVATE nowait_cli)
set_target_properties(nowait_program PROPERTIES OUTPUT_NAME nowait NOWAIT_QUICK_START ON)

# The code behind the public header, which the shared library and the Python module each hold.
file(GLOB library_sources CONFIGURE_DEPENDS solver/library/*.cpp)
add_library(nowait_public OBJECT ${library_sources})
target_include_directories(nowait_public PUBLIC solver/library/include)
target_link_libraries(nowait_public PRIVATE nowait_solver nowait_generators nowait_pictures)

# The public library is shared, so that its users need none of our dependencies' development files.
add_library(nowait_library SHARED)
add_library(nowait::nowait ALIAS nowait_library)
target_sources(nowait_library PUBLIC FILE_SET HEADERS BASE_DIRS solver/library/include
               FILES solver/library/include/nowait/nowait.hpp)
target_compile_features(nowait_library PUBLIC cxx_std_17)
target_link_libraries(nowait_library PRIVATE nowait_public)
target_link_options(nowait_library PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(nowait_library PROPERTIES OUTPUT_NAME nowait EXPORT_NAME nowait
                      VERSION ${PROJECT_VERSION} SOVERSION 0)

if(PROJECT_IS_TOP_LEVEL OR NOWAIT_BUILD_PYTHON)
  include(scripts/cmake/licences.cmake)
endif()
if(NOWAIT_BUILD_PYTHON)
  include(scripts/cmake/python.cmake)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(scripts/cmake/package.cmake)
endif()
if(NOWAIT_BUILD_TESTS)
  include(scripts/cmake/tests.cmake)
endif()
