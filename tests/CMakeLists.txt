find_package(doctest REQUIRED)
find_package(Threads REQUIRED)

add_library(test_main OBJECT main.cpp)
target_include_directories(test_main PUBLIC .)
target_link_libraries(test_main PUBLIC doctest::doctest headrace_program Threads::Threads)
target_compile_definitions(test_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # Tests spend their time in the compiler and in the solvers, so optimizing them only costs.
  target_compile_options(test_main PUBLIC -O0 -UNDEBUG)
endif()

# One program from all the sources in the given folders. They compile as a single translation
# unit, so that the headers are parsed once: names in anonymous namespaces must not clash.
function(headrace_test name)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  add_executable(${name} ${sources})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(${name} PRIVATE test_main)
  add_test(NAME ${name} COMMAND ${name})
endfunction()

include(lp/tests.cmake)
