# Builds alone against an installed Vexity: cmake -S examples -B build/examples -DCMAKE_PREFIX_PATH=PREFIX
cmake_minimum_required(VERSION 3.25)
project(vexity_examples LANGUAGES CXX)

if(NOT TARGET vexity::vexity)
  find_package(vexity REQUIRED)
endif()

file(GLOB examples CONFIGURE_DEPENDS *.cpp)
add_custom_target(vexity_examples)
foreach(source IN LISTS examples)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE vexity::vexity)
  if(COMMAND vexity_warn)
    vexity_warn(${name})
  endif()
  add_dependencies(vexity_examples ${name})
endforeach()
