# A user's project, which check.sh builds outside the checkout. WAY says how it gets headrace, and
# FROM says where.
cmake_minimum_required(VERSION 3.21)
project(planner CXX)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
enable_testing()

if(WAY STREQUAL find_package)
  find_package(headrace 0.1 REQUIRED COMPONENTS clp PATHS ${FROM} NO_DEFAULT_PATH)
elseif(WAY STREQUAL FetchContent)
  include(FetchContent)
  FetchContent_Declare(headrace GIT_REPOSITORY ${FROM} GIT_TAG ${TAG})
  FetchContent_MakeAvailable(headrace)
else()
  add_subdirectory(${FROM} headrace)
endif()

add_executable(planner main.cpp second.cpp)
target_link_libraries(planner PRIVATE headrace::clp)
