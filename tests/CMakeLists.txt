find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *.cpp)
list(FILTER test_sources EXCLUDE REGEX "/tests/(package|fuzz|standalone)/")
add_executable(vexity_tests ${test_sources})
vexity_configure(vexity_tests)
# The tests spend their time in the library, and compile much faster this way.
target_compile_options(vexity_tests PRIVATE -O1)
target_include_directories(vexity_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(vexity_tests PRIVATE vexity GTest::gmock_main fmt::fmt nlohmann_json::nlohmann_json ZLIB::ZLIB)
set_source_files_properties(support/files.cpp PROPERTIES COMPILE_DEFINITIONS
  "VEXITY_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";VEXITY_COMMAND=\"$<TARGET_FILE:vexity_cli>\"")
add_dependencies(vexity_tests vexity_cli)
gtest_discover_tests(vexity_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 300)

foreach(route installed fetched)
  add_test(NAME Package.${route} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/test_package ${route} ${PROJECT_BINARY_DIR})
  set_tests_properties(Package.${route} PROPERTIES LABELS package TIMEOUT 1800)
endforeach()
