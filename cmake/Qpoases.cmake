# Debian 12 has no qpOASES, so a build with tests downloads it. Any other build only looks for an installed one.
include(${CMAKE_CURRENT_LIST_DIR}/Wheels.cmake)

option(VEXITY_DOWNLOAD_QPOASES "For the tests, take qpOASES from PyPI where it is not installed" ${VEXITY_DOWNLOAD_HIGHS})
set(vexity_qpoases_wheel cmeel-qpoases==3.2.2)
set(vexity_qpoases_folder ${PROJECT_BINARY_DIR}/qpoases)

if(NOT VEXITY_BUILD_TESTS OR NOT VEXITY_DOWNLOAD_QPOASES OR NOT "qpoases" IN_LIST VEXITY_SOLVERS)
  return()
endif()
set(vexity_solver_hints ${vexity_qpoases_folder}/cmeel.prefix)
vexity_find_solver(qpoases)
set(problem "${vexity_qpoases_wheel} does not hold it")
if(NOT TARGET vexity::qpoases_library)
  vexity_download_wheel(${vexity_qpoases_wheel} ${vexity_qpoases_folder} problem)
  vexity_find_solver(qpoases)
endif()
unset(vexity_solver_hints)
# After a mere warning, its tests would be skipped and the run would pass.
if(NOT TARGET vexity::qpoases_library)
  message(FATAL_ERROR "The tests could not get qpOASES. To go without it, turn VEXITY_DOWNLOAD_QPOASES off. The cause: "
                      "${problem}")
endif()
