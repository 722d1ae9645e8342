# A user's project. It takes Vexity from an installation, or from VEXITY_GIT_URL.
cmake_minimum_required(VERSION 3.25)
project(user LANGUAGES CXX)

if(VEXITY_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(vexity GIT_REPOSITORY ${VEXITY_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(vexity)
else()
  find_package(vexity 0.1 REQUIRED OPTIONAL_COMPONENTS highs clp cbc glpk sdpa qpoases)
endif()

add_executable(readme readme.cpp)
target_link_libraries(readme PRIVATE vexity::vexity)

install(TARGETS readme)

set(count 0)
add_executable(components components.cpp)
target_link_libraries(components PRIVATE vexity::vexity)
foreach(name highs clp cbc glpk sdpa qpoases)
  if(TARGET vexity::${name})
    # HiGHS needs no component, so a second program links that one.
    if(name STREQUAL "highs")
      target_link_libraries(readme PRIVATE vexity::highs)
    else()
      target_link_libraries(components PRIVATE vexity::${name})
    endif()
    math(EXPR count "${count} + 1")
  endif()
endforeach()
target_compile_definitions(components PRIVATE LINKED_COMPONENTS=${count})
