# COIN-OR's CLP and CBC, as the target nowait_coin.
#
# Loading them and LAPACK as shared libraries takes longer than solving most instances. So a program with the
# property NOWAIT_QUICK_START takes their archives, where the system has them all.
pkg_check_modules(NOWAIT_COIN REQUIRED cbc)

set(archives)
foreach(name Cbc Cgl OsiClp Clp Osi CoinUtils lapack blas gfortran z bz2)
  find_library(NOWAIT_ARCHIVE_${name} lib${name}.a HINTS ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES})
  mark_as_advanced(NOWAIT_ARCHIVE_${name})
  list(APPEND archives ${NOWAIT_ARCHIVE_${name}})
endforeach()
# libgfortran may need this. It stays shared, since its licence lets users replace it.
find_library(NOWAIT_QUADMATH libquadmath.so HINTS ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES})
mark_as_advanced(NOWAIT_QUADMATH)
if(NOWAIT_QUADMATH)
  list(APPEND archives ${NOWAIT_QUADMATH})
endif()

# Another LAPACK than the reference one may need further libraries.
include(CheckCXXSourceCompiles)
if(NOT archives MATCHES "NOTFOUND")
  set(CMAKE_REQUIRED_INCLUDES ${NOWAIT_COIN_INCLUDE_DIRS})
  set(CMAKE_REQUIRED_LIBRARIES ${archives})
  check_cxx_source_compiles("#include <Clp_C_Interface.h>\nint main() { return Clp_initialSolve(Clp_newModel()); }"
                            NOWAIT_COIN_ARCHIVES_LINK)
  unset(CMAKE_REQUIRED_INCLUDES)
  unset(CMAKE_REQUIRED_LIBRARIES)
endif()
if(NOT NOWAIT_COIN_ARCHIVES_LINK)
  set(archives ${NOWAIT_COIN_LINK_LIBRARIES})
endif()

add_library(nowait_coin INTERFACE)
target_include_directories(nowait_coin SYSTEM INTERFACE ${NOWAIT_COIN_INCLUDE_DIRS})
nowait_link_quickly(nowait_coin "${archives}" "${NOWAIT_COIN_LINK_LIBRARIES}")
