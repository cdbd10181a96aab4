# The Python package, laid out in <build>/python/nowait. Python_EXECUTABLE chooses the interpreter.
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

set(package_folder ${PROJECT_BINARY_DIR}/python/nowait)
Python_add_library(nowait_python MODULE WITH_SOABI solver/python/core.cpp solver/python/runs.cpp)
target_link_libraries(nowait_python PRIVATE nowait_public nowait_experiments nowait_pictures pybind11::headers Threads::Threads)
target_compile_definitions(nowait_python PRIVATE NOWAIT_VERSION="${PROJECT_VERSION}")
# The bindings only pass calls on, and take long to optimise.
target_compile_options(nowait_python PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_options(nowait_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(nowait_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package_folder})

file(GLOB package_files CONFIGURE_DEPENDS solver/python/nowait/*.py solver/python/nowait/*.pyi
     solver/python/nowait/py.typed)
file(MAKE_DIRECTORY ${package_folder})
foreach(package_file ${package_files})
  cmake_path(GET package_file FILENAME name)
  file(CREATE_LINK ${package_file} ${package_folder}/${name} SYMBOLIC)
endforeach()
file(COPY_FILE ${NOWAIT_LICENCES} ${package_folder}/THIRD-PARTY-LICENSES)
