# The pkg-config file, and the settings of CPack.

file(RELATIVE_PATH to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
list(JOIN LAPACK_LIBRARIES " " lapack)
set(dependencies "-lfmt -lz -lamd -lcamd -lscotch -lscotcherr ${lapack} -pthread")
if(TARGET vexity::highs_library)
  set(folder "\${prefix}/${vexity_private_libdir}")
  string(PREPEND dependencies "-L${folder} -Wl,-rpath,${folder} -lhighs ")
endif()
# A static library needs its dependencies on every link line.
if(NOT BUILD_SHARED_LIBS)
  set(always ${dependencies})
endif()
file(CONFIGURE OUTPUT vexity.pc @ONLY CONTENT [[
prefix=${pcfiledir}/@to_prefix@

Name: vexity
Description: @PROJECT_DESCRIPTION@
Version: @PROJECT_VERSION@
Requires: eigen3
Cflags: -I${prefix}/@CMAKE_INSTALL_INCLUDEDIR@
Libs: -L${prefix}/@CMAKE_INSTALL_LIBDIR@ -lvexity @always@
Libs.private: @dependencies@
]])
install(FILES ${PROJECT_BINARY_DIR}/vexity.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB TGZ)
  set(CPACK_PACKAGE_CONTACT "The Vexity project")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libeigen3-dev")
  if(NOT BUILD_SHARED_LIBS)
    string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libopenblas-dev, libsuitesparse-dev, libscotch-dev, libfmt-dev, zlib1g-dev")
  endif()
  include(CPack)
endif()
