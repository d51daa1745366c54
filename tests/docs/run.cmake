# Runs PROGRAM. It must succeed, and print what the file EXPECTED holds, if that is given.

execute_process(COMMAND ${PROGRAM} ${NAME} OUTPUT_VARIABLE printed COMMAND_ERROR_IS_FATAL ANY)
if(EXPECTED)
  file(READ ${EXPECTED} wanted)
  if(NOT printed STREQUAL wanted)
    message(NOTICE "The page says:\n${wanted}\nThe program prints:\n${printed}")
    message(FATAL_ERROR "They differ.")
  endif()
endif()
