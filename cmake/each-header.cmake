# The target each_header compiles every header by itself, for its syntax and types alone.
#
# Header-only, a public header brings its definitions. With HEADRACE_COMPILED it does not, so they
# cannot lend it their includes. The check runs once each way, and the compilers share those out.

option(HEADRACE_CHECK_COMPILED "Have each_header define HEADRACE_COMPILED" OFF)
file(GLOB_RECURSE headers RELATIVE ${PROJECT_SOURCE_DIR}/include CONFIGURE_DEPENDS include/*.hpp)

# With the definitions apart, each of those must compile by itself too.
if(HEADRACE_CHECK_COMPILED)
  file(GLOB_RECURSE definitions RELATIVE ${PROJECT_SOURCE_DIR}/include CONFIGURE_DEPENDS include/*.ipp)
  list(APPEND headers ${definitions})
endif()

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

add_library(each_header OBJECT)
target_link_libraries(each_header PRIVATE headrace_checks headrace_solvers)
headrace_use(each_header mpi)
headrace_use(each_header ipopt)
target_compile_definitions(each_header PRIVATE HEADRACE_CHECK_FORMATS)

if(HEADRACE_CHECK_COMPILED)
  target_compile_definitions(each_header PRIVATE HEADRACE_COMPILED)
else()
  # The other way finds a missing include, so this one may read the standard headers only once.
  target_precompile_headers(each_header PRIVATE <algorithm> <chrono> <cmath> <deque> <filesystem>
                            <functional> <map> <memory> <optional> <span> <vector> <fmt/format.h>)
endif()

foreach(header IN LISTS headers)
  cmake_path(GET header STEM name)
  if(header MATCHES "solvers/" AND NOT TARGET headrace::${name})
    continue()
  endif()
  set(source ${PROJECT_BINARY_DIR}/each_header/${header}.cpp)
  file(CONFIGURE OUTPUT ${source} CONTENT "#include <${header}>\n${uses_of_${header}}")
  target_sources(each_header PRIVATE ${source})
  set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS -fsyntax-only)
endforeach()
