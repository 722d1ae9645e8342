include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/vexity)
install(TARGETS vexity EXPORT vexity-targets)
install(DIRECTORY include/vexity TYPE INCLUDE)
install(EXPORT vexity-targets NAMESPACE vexity:: DESTINATION ${package_dir})
install(FILES LICENSE TYPE DOC)
if(VEXITY_BUILD_CLI)
  install(TARGETS vexity_cli)
endif()

write_basic_package_version_file(vexity-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/vexity-config.cmake cmake/FindOrderings.cmake ${PROJECT_BINARY_DIR}/vexity-config-version.cmake
        DESTINATION ${package_dir})
