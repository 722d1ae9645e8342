# AMD and METIS, as vexity::amd and vexity::metis. Debian 12 ships no CMake package for either.
foreach(ordering amd metis)
  if(NOT TARGET vexity::${ordering})
    find_path(VEXITY_${ordering}_INCLUDE_DIR ${ordering}.h PATH_SUFFIXES suitesparse REQUIRED)
    find_library(VEXITY_${ordering}_LIBRARY ${ordering} REQUIRED)
    add_library(vexity::${ordering} UNKNOWN IMPORTED GLOBAL)
    set_target_properties(vexity::${ordering} PROPERTIES
                          IMPORTED_LOCATION ${VEXITY_${ordering}_LIBRARY}
                          INTERFACE_INCLUDE_DIRECTORIES ${VEXITY_${ordering}_INCLUDE_DIR})
  endif()
endforeach()
