# vexity_find_solver(NAME) defines the target vexity::NAME_library if that solver is installed.
# Building Vexity and using the installed package both go through it.

function(vexity_import_solver name header suffix)
  list(TRANSFORM suffix PREPEND include/ OUTPUT_VARIABLE nested)
  find_path(VEXITY_${name}_INCLUDE_DIR ${header} HINTS ENV VEXITY_SOLVER_PATH ${vexity_solver_hints}
            PATH_SUFFIXES ${suffix} ${nested} include)
  if(NOT VEXITY_${name}_INCLUDE_DIR)
    return()
  endif()
  set(libraries)
  foreach(library IN LISTS ARGN)
    find_library(VEXITY_${library}_LIBRARY ${library} HINTS ENV VEXITY_SOLVER_PATH ${vexity_solver_hints}
                 PATH_SUFFIXES lib)
    if(NOT VEXITY_${library}_LIBRARY)
      return()
    endif()
    list(APPEND libraries ${VEXITY_${library}_LIBRARY})
  endforeach()
  add_library(vexity::${name}_library INTERFACE IMPORTED GLOBAL)
  target_include_directories(vexity::${name}_library INTERFACE ${VEXITY_${name}_INCLUDE_DIR})
  target_link_libraries(vexity::${name}_library INTERFACE ${libraries})
endfunction()

function(vexity_find_solver name)
  if(TARGET vexity::${name}_library)
    return()
  elseif(name STREQUAL "highs")
    vexity_import_solver(highs interfaces/highs_c_api.h highs highs)
  elseif(name STREQUAL "clp")
    vexity_import_solver(clp Clp_C_Interface.h "coin;coin-or" Clp)
  elseif(name STREQUAL "cbc")
    vexity_import_solver(cbc Cbc_C_Interface.h "coin;coin-or" CbcSolver Cbc)
  elseif(name STREQUAL "glpk")
    vexity_import_solver(glpk glpk.h "" glpk)
  elseif(name STREQUAL "sdpa")
    vexity_import_solver(sdpa sdpa_call.h "" sdpa dmumps_seq mumps_common_seq mpiseq_seq)
    if(TARGET vexity::sdpa_library)
      # SDPA is a static library, so BLAS must follow it on the link line. CMake keeps that order only for a target.
      get_target_property(libraries vexity::sdpa_library INTERFACE_LINK_LIBRARIES)
      list(POP_FRONT libraries archive)
      add_library(vexity::sdpa_archive UNKNOWN IMPORTED GLOBAL)
      set_target_properties(vexity::sdpa_archive PROPERTIES IMPORTED_LOCATION ${archive})
      target_link_libraries(vexity::sdpa_archive INTERFACE ${libraries} LAPACK::LAPACK)
      set_target_properties(vexity::sdpa_library PROPERTIES INTERFACE_LINK_LIBRARIES vexity::sdpa_archive)
    endif()
  elseif(name STREQUAL "scs")
    vexity_import_solver(scs scs.h scs scsdir)
  elseif(name STREQUAL "osqp")
    # Its inner names are also those of other functions in HiGHS and SCS, so it is linked whole and kept to itself.
    vexity_import_solver(osqp osqp_api_functions.h osqp osqpstatic)
    if(TARGET vexity::osqp_library)
      set_property(TARGET vexity::osqp_library PROPERTY INTERFACE_LINK_LIBRARIES
                   "$<LINK_LIBRARY:WHOLE_ARCHIVE,${VEXITY_osqpstatic_LIBRARY}>" -Wl,--exclude-libs,libosqpstatic.a
                   ${CMAKE_DL_LIBS})
    endif()
  elseif(name STREQUAL "qpoases")
    vexity_import_solver(qpoases qpOASES.hpp "" qpOASES)
    if(TARGET vexity::qpoases_library)
      # qpOASES exports a dgemm_ and a dpotrf_ of its own, which take other integers and cover only its own calls. The
      # first library with a name serves the whole process, so the real ones must come before it. That holds also for
      # a program that calls them only through a shared Vexity, where the linker would drop them as not needed.
      list(JOIN LAPACK_LIBRARIES "," lapack)
      target_link_options(vexity::qpoases_library INTERFACE "-Wl,--push-state,--no-as-needed,${lapack},--pop-state")
    endif()
  elseif(name STREQUAL "ecos")
    vexity_import_solver(ecos ecos.h ecos ecos)
    if(TARGET vexity::ecos_library)
      # As ECOS's own build defines them. Its headers include one of SuiteSparse's.
      target_compile_definitions(vexity::ecos_library INTERFACE DLONG LDL_LONG)
      target_link_libraries(vexity::ecos_library INTERFACE vexity::amd)
    endif()
  endif()
endfunction()
