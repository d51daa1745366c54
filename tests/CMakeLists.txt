find_package(doctest REQUIRED)
find_package(Threads REQUIRED)

# Tests spend their time in the compiler, the library and the solvers, so optimizing them only costs.
add_library(unoptimized INTERFACE)
target_link_libraries(unoptimized INTERFACE headrace_program)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(unoptimized INTERFACE -O0 -UNDEBUG)
endif()

add_library(test_main OBJECT main.cpp)
target_include_directories(test_main PUBLIC .)
target_link_libraries(test_main PUBLIC doctest::doctest unoptimized Threads::Threads)
target_compile_definitions(test_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)

# One program from all the sources in the given folders. They compile as a single translation
# unit, so that the headers are parsed once: names in anonymous namespaces must not clash.
# WITH_DATA adds a second test, for the cases that need HEADRACE_DATA_DIR.
# For ThreadSanitizer, it takes only the sources that speak of threads.
function(headrace_test name)
  cmake_parse_arguments(arg WITH_DATA "" "" ${ARGN})
  list(TRANSFORM arg_UNPARSED_ARGUMENTS APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  if(HEADRACE_SANITIZE_THREADS)
    foreach(source IN LISTS sources)
      file(STRINGS ${source} mentions REGEX "[Tt]hread([^_]|_[^l]|$)|[Ee]xecutor")
      if(NOT mentions)
        list(REMOVE_ITEM sources ${source})
      endif()
    endforeach()
  endif()
  add_executable(${name} ${sources})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(${name} PRIVATE test_main)
  add_test(NAME ${name} COMMAND ${name} --test-suite-exclude=data,slow*)
  if(NOT arg_WITH_DATA)
    return()
  endif()
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${name}_on_data)
  file(MAKE_DIRECTORY ${folder})
  add_test(NAME ${name}_on_data COMMAND ${name} --test-suite=data WORKING_DIRECTORY ${folder})
  set_tests_properties(${name}_on_data PROPERTIES SKIP_REGULAR_EXPRESSION "test cases: +0 ")
endfunction()

include(lp/tests.cmake)
headrace_test(table_tests core table expr linearize io WITH_DATA)
headrace_use(table_tests zones)
headrace_test(model_tests model WITH_DATA)
headrace_test(hydro_tests hydro policy report WITH_DATA)
set_tests_properties(hydro_tests PROPERTIES
  ENVIRONMENT "LSAN_OPTIONS=suppressions='${CMAKE_CURRENT_SOURCE_DIR}/support/leaks.txt'")

headrace_test(planning_tests inflow robust sddp)
headrace_use(planning_tests ipopt)
target_compile_definitions(planning_tests PRIVATE HEADRACE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# The oracles are brute force, so this one is worth optimizing.
file(GLOB families CONFIGURE_DEPENDS differential/*.cpp)
add_executable(differential ${families})
set_target_properties(differential PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(differential PRIVATE .)
target_link_libraries(differential PRIVATE headrace_program)
target_compile_options(differential PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O1>)
add_test(NAME differential COMMAND differential --models $<IF:$<BOOL:${HEADRACE_SANITIZE}>,300,1000>)

if(HEADRACE_BUILD_EXAMPLES)
  headrace_test(example_tests examples WITH_DATA)
  list(JOIN HEADRACE_SOLVERS " " solver_names)
  target_compile_definitions(example_tests PRIVATE
    HEADRACE_BIN_DIR="$<TARGET_FILE_DIR:cascade>" HEADRACE_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
    HEADRACE_SOLVER_NAMES="${solver_names}")
  add_dependencies(example_tests examples)
  set_tests_properties(example_tests example_tests_on_data PROPERTIES COST 50)  # the longest start first
  headrace_use(example_tests ipopt)
  headrace_use(example_tests zones)
  target_compile_definitions(example_tests PRIVATE
    ROBUST_SAMPLES="$<$<BOOL:${HEADRACE_SANITIZE}>: --samples 20000>")
  if(TARGET headrace::mpi AND NOT HEADRACE_SANITIZE)  # Open MPI leaks
    target_compile_definitions(example_tests PRIVATE HEADRACE_MPIEXEC="${MPIEXEC_EXECUTABLE}")
  endif()
endif()

# The rest tries the compiler and the build system, where sanitizers have nothing to add.
if(HEADRACE_SANITIZE)
  return()
endif()

add_test(NAME model_tests_slow COMMAND model_tests --test-suite=slow)

if(HEADRACE_BUILD_EXAMPLES)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/released)
  add_test(NAME released_commands COMMAND example_tests --test-suite=slow WORKING_DIRECTORY ${folder})

  set(folder ${CMAKE_CURRENT_BINARY_DIR}/slow_examples_on_data)
  file(MAKE_DIRECTORY ${folder})
  add_test(NAME slow_examples_on_data COMMAND example_tests --test-suite=slow_data WORKING_DIRECTORY ${folder})
  set_tests_properties(slow_examples_on_data PROPERTIES COST 60 SKIP_REGULAR_EXPRESSION "test cases: +0 ")
endif()

include(docs/snippets.cmake)
include(released/released.cmake)

# package/check.sh builds these outside the checkout. They are listed here for clang-tidy.
add_library(package_programs OBJECT EXCLUDE_FROM_ALL
            package/modes.cpp package/mixed/main.cpp package/mixed/header_only.cpp
            package/discovery/knapsack.cpp)
target_link_libraries(package_programs PRIVATE headrace::clp)
set_source_files_properties(package/modes.cpp package/mixed/main.cpp package/discovery/knapsack.cpp
                            PROPERTIES COMPILE_DEFINITIONS HEADRACE_COMPILED)

# So is the program that platform/check.sh builds for other platforms.
add_library(platform_program OBJECT EXCLUDE_FROM_ALL platform/main.cpp)
target_link_libraries(platform_program PRIVATE headrace::headrace)
target_compile_definitions(platform_program PRIVATE HEADRACE_COMPILED)

add_library(no_mistakes OBJECT compile_fail/mistakes.cpp)
add_library(mistakes OBJECT EXCLUDE_FROM_ALL compile_fail/mistakes.cpp)
target_link_libraries(no_mistakes PRIVATE unoptimized)
target_link_libraries(mistakes PRIVATE headrace::clp)
target_compile_definitions(mistakes PRIVATE HEADRACE_COMPILED MISTAKES)
target_compile_options(mistakes PRIVATE $<$<CXX_COMPILER_ID:Clang>:-ferror-limit=0>)
set_target_properties(mistakes PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
add_test(NAME mistakes_do_not_compile
         COMMAND ${CMAKE_COMMAND} -DBUILD=${CMAKE_BINARY_DIR} -DTARGET=mistakes
                 -DSOURCE=${CMAKE_CURRENT_SOURCE_DIR}/compile_fail/mistakes.cpp
                 -P ${CMAKE_CURRENT_SOURCE_DIR}/compile_fail/check.cmake)

