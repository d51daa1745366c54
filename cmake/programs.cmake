# Settings for the project's own programs. Users' targets inherit none of them.

option(HEADRACE_WARNINGS_AS_ERRORS "Fail on a warning in the project's own programs" OFF)
option(HEADRACE_SANITIZE "Build the project's own programs with ASan and UBSan" OFF)
option(HEADRACE_SANITIZE_THREADS "Build them with ThreadSanitizer instead" OFF)
option(HEADRACE_UNITY_LIBRARY "Compile the library as one file: on one core, but with less work" OFF)

if(NOT TARGET headrace::clp)
  message(FATAL_ERROR "The tests, examples and benchmarks need Clp. Run cmake/quickstart.sh, or "
                      "turn off HEADRACE_BUILD_TESTS, _EXAMPLES and _BENCHMARKS.")
endif()

# MPI's C++ bindings are not used, and give warnings.
if(TARGET headrace::mpi AND PROJECT_IS_TOP_LEVEL)
  target_compile_definitions(headrace::mpi INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
endif()

set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# The warnings and sanitizers of the project's own code.
add_library(headrace_checks INTERFACE)
target_link_libraries(headrace_compiled PRIVATE headrace_checks)
set_target_properties(headrace_compiled PROPERTIES CXX_EXTENSIONS OFF CXX_SCAN_FOR_MODULES OFF
                      EXPORT_COMPILE_COMMANDS ON
                      UNITY_BUILD ${HEADRACE_UNITY_LIBRARY} UNITY_BUILD_BATCH_SIZE 0)

# Links every solver that was found, and defines HEADRACE_HAS_<NAME> for each.
add_library(headrace_solvers INTERFACE)
foreach(solver IN LISTS HEADRACE_SOLVERS)
  string(TOUPPER ${solver} upper)
  target_link_libraries(headrace_solvers INTERFACE headrace::${solver})
  target_compile_definitions(headrace_solvers INTERFACE HEADRACE_HAS_${upper})
endforeach()

# What each test, example and benchmark links.
add_library(headrace_program INTERFACE)
target_link_libraries(headrace_program INTERFACE headrace_checks headrace_solvers headrace::compiled)

# headrace_use(<target> <name>) does the same for one of the extras, if it was found.
function(headrace_use target extra)
  if(TARGET headrace::${extra})
    string(TOUPPER ${extra} upper)
    target_link_libraries(${target} PRIVATE headrace::${extra})
    target_compile_definitions(${target} PRIVATE HEADRACE_HAS_${upper})
  endif()
endfunction()

if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(headrace_checks INTERFACE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
    $<$<BOOL:${HEADRACE_WARNINGS_AS_ERRORS}>:-Werror>)
endif()
# By default g++ collects its garbage from 128 MB on, which costs a large file a sixth of its time.
target_compile_options(headrace_checks INTERFACE $<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=524288>)
if(HEADRACE_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  target_compile_options(headrace_checks INTERFACE ${sanitizers} -D_GLIBCXX_ASSERTIONS)
  target_link_options(headrace_checks INTERFACE ${sanitizers})
  # Unoptimized, the library takes most of the tests' time.
  target_compile_options(headrace_compiled PRIVATE -O1)
  # A linker keeps the first copy of an inline function, and a program's own is not optimized.
  if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    target_link_options(headrace_program INTERFACE
      "LINKER:--whole-archive,$<TARGET_FILE:headrace_compiled>,--no-whole-archive")
  endif()
endif()
if(HEADRACE_SANITIZE_THREADS)
  target_compile_options(headrace_checks INTERFACE -fsanitize=thread)
  target_link_options(headrace_checks INTERFACE -fsanitize=thread)
endif()

option(HEADRACE_CHECK_HEADERS "Add the target each_header" OFF)
if(HEADRACE_CHECK_HEADERS)
  include(cmake/each-header.cmake)
endif()
