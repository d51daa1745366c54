# A user's project, which check.sh builds outside the checkout. WAY says how it gets headrace, and
# FROM says where. Each of the other options adds a program.
cmake_minimum_required(VERSION 3.21)
project(planner CXX)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
enable_testing()

if(WAY STREQUAL find_package)
  find_package(headrace 0.1 REQUIRED COMPONENTS clp PATHS ${FROM} NO_DEFAULT_PATH)
  find_package(headrace REQUIRED COMPONENTS compiled PATHS ${FROM} NO_DEFAULT_PATH)
elseif(WAY STREQUAL FetchContent)
  include(FetchContent)
  FetchContent_Declare(headrace GIT_REPOSITORY ${FROM} GIT_TAG ${TAG})
  FetchContent_MakeAvailable(headrace)
else()
  add_subdirectory(${FROM} headrace)
endif()

add_executable(planner main.cpp second.cpp)
target_link_libraries(planner PRIVATE headrace::clp)

if(COMPILED)
  # As one file it takes half the processor time. The project's own build tries it folder by folder.
  set_target_properties(headrace_compiled PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  add_executable(planner_compiled main.cpp second.cpp)
  target_link_libraries(planner_compiled PRIVATE headrace::clp headrace::compiled)

  # A shared library of the user's own, which the user installs as a package.
  add_library(planning SHARED main.cpp)
  target_link_libraries(planning PUBLIC headrace::clp headrace::compiled)
  install(TARGETS planning EXPORT planning)
  install(EXPORT planning DESTINATION share/planning)
endif()

if(MIXED)
  # Optimized, the header-only file inlines what the other one calls.
  add_library(header_only_part OBJECT mixed/header_only.cpp)
  target_link_libraries(header_only_part PRIVATE headrace::clp)
  target_compile_options(header_only_part PRIVATE -O2)
  add_executable(mixed mixed/main.cpp $<TARGET_OBJECTS:header_only_part>)
  target_link_libraries(mixed PRIVATE headrace::clp headrace::compiled)
endif()

if(RELEASED)
  add_executable(released released.cpp second.cpp)
  target_link_libraries(released PRIVATE headrace::cbc)
endif()
