# Settings for the project's own programs. Users' targets inherit none of them.

option(HEADRACE_WARNINGS_AS_ERRORS "Fail on a warning in the project's own programs" OFF)
option(HEADRACE_SANITIZE "Build the project's own programs with ASan and UBSan" OFF)

if(NOT TARGET headrace::clp)
  message(FATAL_ERROR "The tests, examples and benchmarks need Clp. Run cmake/quickstart.sh, or "
                      "turn off HEADRACE_BUILD_TESTS, _EXAMPLES and _BENCHMARKS.")
endif()

set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# Links every solver that was found, and defines HEADRACE_HAS_<NAME> for each.
add_library(headrace_program INTERFACE)
foreach(solver IN LISTS HEADRACE_SOLVERS)
  string(TOUPPER ${solver} upper)
  target_link_libraries(headrace_program INTERFACE headrace::${solver})
  target_compile_definitions(headrace_program INTERFACE HEADRACE_HAS_${upper})
endforeach()

# headrace_use(<target> mpi|ipopt) does the same for one of the extras, if it was found.
function(headrace_use target extra)
  if(TARGET headrace::${extra})
    string(TOUPPER ${extra} upper)
    target_link_libraries(${target} PRIVATE headrace::${extra})
    target_compile_definitions(${target} PRIVATE HEADRACE_HAS_${upper})
  endif()
endfunction()

if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(headrace_program INTERFACE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
    $<$<BOOL:${HEADRACE_WARNINGS_AS_ERRORS}>:-Werror>)
endif()
if(HEADRACE_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  target_compile_options(headrace_program INTERFACE ${sanitizers} -D_GLIBCXX_ASSERTIONS)
  target_link_options(headrace_program INTERFACE ${sanitizers})
endif()

# The target each_header compiles every header by itself, for its syntax and types alone.
option(HEADRACE_CHECK_HEADERS "Add the target each_header" OFF)
if(HEADRACE_CHECK_HEADERS)
  file(GLOB_RECURSE headers RELATIVE ${PROJECT_SOURCE_DIR}/include CONFIGURE_DEPENDS include/*.hpp)
  add_library(each_header OBJECT)
  target_link_libraries(each_header PRIVATE headrace_program)
  headrace_use(each_header mpi)
  headrace_use(each_header ipopt)
  target_compile_options(each_header PRIVATE -fsyntax-only)

  # A released header must still be there, and still declare its names.
  file(GLOB releases CONFIGURE_DEPENDS tests/released/*/public_names.txt)
  foreach(release IN LISTS releases)
    file(STRINGS ${release} lines)
    foreach(line IN LISTS lines)
      string(REPLACE " " ";" names "${line}")
      list(POP_FRONT names header)
      list(APPEND headers headrace/${header})
      foreach(name IN LISTS names)
        string(APPEND uses_of_headrace/${header} "namespace released { using headrace::${name}; }\n")
      endforeach()
    endforeach()
  endforeach()
  list(REMOVE_DUPLICATES headers)

  foreach(header IN LISTS headers)
    cmake_path(GET header STEM name)
    if(header MATCHES "solvers/(clp|cbc|glpk|highs|mpi|ipopt)\\.hpp" AND NOT TARGET headrace::${name})
      continue()
    endif()
    file(CONFIGURE OUTPUT each_header/${header}.cpp CONTENT "#include <${header}>\n${uses_of_${header}}")
    target_sources(each_header PRIVATE ${PROJECT_BINARY_DIR}/each_header/${header}.cpp)
  endforeach()
endif()
