cmake_minimum_required(VERSION 3.21)
file(STRINGS include/headrace/version.hpp headrace_version REGEX "version_[a-z]+ =")
string(REGEX MATCHALL "[0-9]+" headrace_version "${headrace_version}")
list(JOIN headrace_version . headrace_version)
# A version here would become CMAKE_PROJECT_VERSION in a user's project that states none.
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  project(headrace VERSION ${headrace_version} LANGUAGES CXX
          DESCRIPTION "Hydropower and reservoir planning with linear programs")
else()
  project(headrace LANGUAGES CXX)
endif()

option(HEADRACE_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(HEADRACE_BUILD_EXAMPLES "Build the example programs" ${PROJECT_IS_TOP_LEVEL})
option(HEADRACE_BUILD_BENCHMARKS "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(HEADRACE_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

include(cmake/headrace-dependencies.cmake)
headrace_find_dependencies(problem)
if(problem)
  message(FATAL_ERROR "${problem}")
endif()

add_library(headrace INTERFACE)
add_library(headrace::headrace ALIAS headrace)
target_compile_features(headrace INTERFACE cxx_std_20)
target_include_directories(headrace INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(headrace INTERFACE Eigen3::Eigen fmt::fmt Threads::Threads)

# Only Boost's folder: its target would define BOOST_ALL_NO_LIB in the user's program.
get_target_property(headrace_boost_folder Boost::headers INTERFACE_INCLUDE_DIRECTORIES)
target_include_directories(headrace SYSTEM INTERFACE
  "$<BUILD_INTERFACE:${headrace_boost_folder}>"
  $<INSTALL_INTERFACE:$<TARGET_PROPERTY:Boost::headers,INTERFACE_INCLUDE_DIRECTORIES>>)

include(cmake/headrace-compiled.cmake)
headrace_add_compiled(${PROJECT_SOURCE_DIR}/include)

# Where cmake/quickstart.sh puts the pip package highsbox.
set(HEADRACE_HIGHS_HINT ${PROJECT_SOURCE_DIR}/build/deps/highsbox/highs_dist
    CACHE PATH "A last place to look for HiGHS, which an installed package remembers")
include(cmake/headrace-solvers.cmake)

if(HEADRACE_INSTALL)
  include(cmake/install.cmake)
endif()

if(HEADRACE_BUILD_TESTS OR HEADRACE_BUILD_EXAMPLES OR HEADRACE_BUILD_BENCHMARKS)
  include(cmake/programs.cmake)
endif()
if(HEADRACE_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(HEADRACE_BUILD_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
if(HEADRACE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
