# HiGHS is a part of the library: it solves mixed-integer LPs, and the LPs of outer approximation. This file finds it or
# downloads it. If that works, the target vexity::highs_library exists afterwards.
include(${CMAKE_CURRENT_LIST_DIR}/FindSolvers.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/Wheels.cmake)

set(VEXITY_SOLVERS "highs;clp;cbc;glpk;sdpa;scs;ecos;osqp;qpoases" CACHE STRING "The external solvers to look for")
option(VEXITY_DOWNLOAD_HIGHS "Take HiGHS from PyPI where it is not installed" ON)
# Debian 12 has no HiGHS. This wheel holds its library, its headers and its licence.
set(vexity_highs_wheel highsbox==1.15.1)
set(vexity_highs_folder ${PROJECT_BINARY_DIR}/highs)

if(NOT "highs" IN_LIST VEXITY_SOLVERS)
  message(STATUS "Vexity is built without HiGHS, since VEXITY_SOLVERS does not list it")
  return()
endif()
set(vexity_solver_hints ${vexity_highs_folder}/highsbox/highs_dist)
vexity_find_solver(highs)
set(problem "it is not installed, and VEXITY_DOWNLOAD_HIGHS is off")
if(NOT TARGET vexity::highs_library AND VEXITY_DOWNLOAD_HIGHS)
  vexity_download_wheel(${vexity_highs_wheel} ${vexity_highs_folder} problem)
  vexity_find_solver(highs)
endif()
unset(vexity_solver_hints)
if(NOT TARGET vexity::highs_library)
  message(WARNING "Vexity is built without HiGHS, so models with integers will solve much more slowly. The cause: "
                  "${problem}")
  return()
endif()

# An installation carries a copy in a folder of its own, where no other program's HiGHS is displaced.
set(vexity_private_libdir ${CMAKE_INSTALL_LIBDIR}/vexity)
cmake_path(GET VEXITY_highs_LIBRARY FILENAME vexity_highs_file)
install(CODE "cmake_path(APPEND CMAKE_INSTALL_PREFIX \"${vexity_private_libdir}\" OUTPUT_VARIABLE folder)
              file(INSTALL \"${VEXITY_highs_LIBRARY}\" FOLLOW_SYMLINK_CHAIN DESTINATION \"\${folder}\")")
find_file(VEXITY_highs_LICENSE NAMES LICENSE.txt copyright PATHS ${VEXITY_highs_INCLUDE_DIR}/../../share/doc
          PATH_SUFFIXES HIGHS highs libhighs-dev NO_DEFAULT_PATH)
if(VEXITY_highs_LICENSE)
  install(FILES ${VEXITY_highs_LICENSE} TYPE DOC RENAME LICENSE.HiGHS)
else()
  message(WARNING "The licence of HiGHS was not found. Set VEXITY_highs_LICENSE before you pass an installation on.")
endif()
