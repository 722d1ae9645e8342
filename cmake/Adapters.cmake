# One component vexity::NAME for each external solver that is wanted and installed. Each is an object library, so that
# linking it to a program is enough to add its solver.
include(${CMAKE_CURRENT_LIST_DIR}/Qpoases.cmake)

set(vexity_components)
# All of them, for the command and the tests.
add_library(vexity_adapters INTERFACE)
foreach(name IN LISTS VEXITY_SOLVERS)
  vexity_find_solver(${name})
  if(NOT TARGET vexity::${name}_library)
    continue()
  endif()
  list(APPEND vexity_components ${name})
  if(name STREQUAL "highs")
    # The library has it already. The component is there for the programs that link it.
    add_library(vexity_highs INTERFACE)
    add_library(vexity::highs ALIAS vexity_highs)
    set_target_properties(vexity_highs PROPERTIES EXPORT_NAME highs)
    target_link_libraries(vexity_highs INTERFACE vexity)
    continue()
  endif()
  add_library(vexity_${name} OBJECT src/methods/external/adapters/${name}.cpp)
  add_library(vexity::${name} ALIAS vexity_${name})
  vexity_configure(vexity_${name})
  set_target_properties(vexity_${name} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON UNITY_BUILD OFF)
  target_link_libraries(vexity_${name} PUBLIC vexity PRIVATE vexity::${name}_library fmt::fmt LAPACK::LAPACK)
  target_link_libraries(vexity_adapters INTERFACE $<TARGET_OBJECTS:vexity_${name}> vexity_internal
                                                  $<LINK_ONLY:vexity::${name}_library>)
  add_dependencies(vexity_adapters vexity_${name})
endforeach()
message(STATUS "Vexity's external solvers: ${vexity_components}")
