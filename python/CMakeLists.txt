# The extension module vexity._core. pip builds it through pyproject.toml, and installs the component "python". Any other
# build leaves a package that can be imported from the folder `python` of the build.
# Unless pip names one, the Python is the first on PATH, as in the environments that the scripts make.
set(Python_FIND_UNVERSIONED_NAMES FIRST)
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)

# pyproject.toml names the same version.
set(nanobind_wheel nanobind==3.1.0)
set(nanobind_folder ${PROJECT_BINARY_DIR}/nanobind)
if(NOT SKBUILD AND NOT EXISTS ${nanobind_folder}/nanobind)
  include(${PROJECT_SOURCE_DIR}/cmake/Wheels.cmake)
  set(problem "")
  vexity_download_wheel(${nanobind_wheel} ${nanobind_folder} problem)
  if(problem)
    message(FATAL_ERROR "The Python package needs nanobind, but ${problem}")
  endif()
endif()
find_package(nanobind CONFIG REQUIRED HINTS ${nanobind_folder}/nanobind/cmake)

file(GLOB core_sources CONFIGURE_DEPENDS core/*.cpp)
nanobind_add_module(vexity_python NB_STATIC NOMINSIZE NOSTRIP NB_SUPPRESS_WARNINGS ${core_sources})
vexity_configure(vexity_python)
vexity_optimize_less(vexity_python -O2)
# nanobind is not ours to lint.
set_target_properties(nanobind-static PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
set(package ${CMAKE_CURRENT_BINARY_DIR}/vexity)
set_target_properties(vexity_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
                                               INSTALL_RPATH "$ORIGIN/${CMAKE_INSTALL_LIBDIR}")
target_link_libraries(vexity_python PRIVATE vexity_language)
# The process may also load a shared Vexity of another version.
target_link_options(vexity_python PRIVATE "LINKER:--exclude-libs,ALL")

file(MAKE_DIRECTORY ${package}/bin)
file(GLOB python_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/vexity vexity/*)
list(REMOVE_ITEM python_sources __pycache__)
foreach(source IN LISTS python_sources)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/vexity/${source} ${package}/${source} SYMBOLIC)
endforeach()

set(only_for_python COMPONENT python EXCLUDE_FROM_ALL)
install(TARGETS vexity_python LIBRARY DESTINATION vexity ${only_for_python})
if(VEXITY_BUILD_CLI)
  file(CREATE_LINK ${PROJECT_BINARY_DIR}/vexity ${package}/bin/vexity SYMBOLIC)
  install(TARGETS vexity_cli RUNTIME DESTINATION vexity/bin ${only_for_python})
endif()
if(TARGET vexity::highs_library)
  # A wheel holds no symbolic links, so the library goes in once, under the name that the loader asks for.
  file(REAL_PATH ${VEXITY_highs_LIBRARY} highs_file)
  cmake_path(GET highs_file FILENAME highs_name)
  string(REGEX REPLACE "(\\.so\\.[0-9]+).*" "\\1" highs_name ${highs_name})
  install(FILES ${highs_file} DESTINATION vexity/${CMAKE_INSTALL_LIBDIR} RENAME ${highs_name} ${only_for_python})
  if(VEXITY_highs_LICENSE)
    install(FILES ${VEXITY_highs_LICENSE} DESTINATION vexity/licenses RENAME HiGHS ${only_for_python})
  endif()
endif()

if(VEXITY_BUILD_TESTS)
  # One test for each file, so that ctest runs them side by side.
  file(GLOB python_tests CONFIGURE_DEPENDS tests/test_*.py)
  foreach(file IN LISTS python_tests)
    cmake_path(GET file STEM name)
    string(REPLACE "test_" "Python." name ${name})
    add_test(NAME ${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/tests/run ${PROJECT_BINARY_DIR} ${file})
    set_tests_properties(${name} PROPERTIES LABELS python TIMEOUT 900 FIXTURES_REQUIRED python_packages)
  endforeach()
  add_test(NAME Python.installed COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/tests/run ${PROJECT_BINARY_DIR} --installed)
  set_tests_properties(Python.installed PROPERTIES LABELS python FIXTURES_REQUIRED python_packages)
  add_test(NAME Python.packages COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/tests/run ${PROJECT_BINARY_DIR} --version)
  set_tests_properties(Python.packages PROPERTIES LABELS python TIMEOUT 1800 FIXTURES_SETUP python_packages)
endif()
