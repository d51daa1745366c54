# The target each_header has a source for every header and .ipp file, which includes that alone.
# .ci/headers.py compiles those sources with both compilers, faster than building the target would.

file(GLOB_RECURSE headers RELATIVE ${PROJECT_SOURCE_DIR}/include CONFIGURE_DEPENDS include/*.hpp include/*.ipp)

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
headrace_use(each_header zones)
target_compile_definitions(each_header PRIVATE HEADRACE_CHECK_FORMATS HEADRACE_COMPILED)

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
