# nowait_folder(<folder> <arguments of target_link_libraries>...)
#
# Makes the static library nowait_<last part of folder> from the folder's sources. Its include
# directory shows this one folder alone, so including a header of a folder that is not linked fails.
function(nowait_folder folder)
  cmake_path(GET folder FILENAME name)
  cmake_path(GET folder PARENT_PATH parent)
  set(source ${PROJECT_SOURCE_DIR}/${folder})
  set(view ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${view}/${parent})
  file(CREATE_LINK ${source} ${view}/${folder} SYMBOLIC)

  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${source} ${source}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "^(tests|benchmarks|library|python|tools)/|^main\\.cpp$")
  list(TRANSFORM sources PREPEND ${source}/)
  add_library(nowait_${name} STATIC ${sources})
  target_include_directories(nowait_${name} PUBLIC ${view})
  target_link_libraries(nowait_${name} ${ARGN})
endfunction()

# nowait_link_quickly(<interface target> <archives> <shared libraries>)
#
# Gives the archives to a program with the property NOWAIT_QUICK_START, and the shared libraries to all else.
function(nowait_link_quickly target archives libraries)
  set(is_quick $<BOOL:$<TARGET_PROPERTY:NOWAIT_QUICK_START>>)
  foreach(archive ${archives})
    target_link_libraries(${target} INTERFACE $<${is_quick}:${archive}>)
  endforeach()
  foreach(library ${libraries})
    target_link_libraries(${target} INTERFACE $<$<NOT:${is_quick}>:${library}>)
  endforeach()
endfunction()
