# Builds TARGET, which must fail with exactly the errors that SOURCE lists.

execute_process(COMMAND ${CMAKE_COMMAND} --build ${BUILD} --target ${TARGET}
                OUTPUT_VARIABLE log ERROR_VARIABLE log)
string(REGEX REPLACE "[][;]" "" plain "${log}")
string(REGEX MATCHALL " error: [^\n]*" errors "${plain}")
file(READ ${SOURCE} source)
string(REGEX MATCHALL "// fails: [^\n]*" lines "${source}")

foreach(line IN LISTS lines)
  string(REGEX REPLACE "// fails: " "" wanted "${line}")
  set(matching ${errors})
  list(FILTER matching INCLUDE REGEX "${wanted}")
  if(NOT matching)
    message(FATAL_ERROR "No error is left that says '${wanted}':\n${log}")
  endif()
  list(GET matching 0 match)
  list(FIND errors "${match}" index)
  list(REMOVE_AT errors ${index})
endforeach()
if(errors OR NOT lines)
  message(FATAL_ERROR "Errors besides the plain sentences: ${errors}\n${log}")
endif()
