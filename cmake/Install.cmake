include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/vexity)
install(TARGETS vexity EXPORT vexity-targets)
install(DIRECTORY include/vexity TYPE INCLUDE)
install(EXPORT vexity-targets NAMESPACE vexity:: DESTINATION ${package_dir})
foreach(name IN LISTS vexity_components)
  install(TARGETS vexity_${name} EXPORT vexity-${name} OBJECTS DESTINATION ${CMAKE_INSTALL_LIBDIR}/vexity)
  install(EXPORT vexity-${name} NAMESPACE vexity:: DESTINATION ${package_dir})
endforeach()
install(FILES LICENSE TYPE DOC)
if(VEXITY_BUILD_CLI)
  if("qpoases" IN_LIST vexity_components)
    # CMake keeps no run path into the build folder by itself, and a downloaded qpOASES is there.
    cmake_path(GET VEXITY_qpOASES_LIBRARY PARENT_PATH qpoases_folder)
    set_property(TARGET vexity_cli APPEND PROPERTY INSTALL_RPATH ${qpoases_folder})
  endif()
  install(TARGETS vexity_cli)
endif()

write_basic_package_version_file(vexity-config-version.cmake COMPATIBILITY AnyNewerVersion)
configure_file(cmake/vexity-config.cmake vexity-config.cmake @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/vexity-config.cmake cmake/FindOrderings.cmake cmake/FindSolvers.cmake
              ${PROJECT_BINARY_DIR}/vexity-config-version.cmake DESTINATION ${package_dir})
