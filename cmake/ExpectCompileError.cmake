# Script that runs one case of MisuseTests.cmake. It succeeds only if COMPILE, given SOURCE and the
# macro CASE, gives exactly one error or warning, as the case expects and with its text. The
# header PREAMBLE is precompiled, and serves the errors that need no flags of their own.
cmake_minimum_required(VERSION 3.25)

file(READ "${SOURCE}" text)
if(NOT text MATCHES "\n#ifdef ${CASE} +// (expect|warns)( with ([^:]+))?: ([^\n]+)")
  message(FATAL_ERROR "${SOURCE}: `#ifdef ${CASE}` is not followed by `// expect: <text>`")
endif()
set(kind error)
if(CMAKE_MATCH_1 STREQUAL "warns")
  set(kind warning)
endif()
if(CMAKE_MATCH_3)
  list(APPEND COMPILE ${CMAKE_MATCH_3})
elseif(kind STREQUAL "error") # GCC drops the pragma that keeps a warning from being an error.
  list(APPEND COMPILE -include "${PREAMBLE}")
endif()
string(STRIP "${CMAKE_MATCH_4}" expected)

set(ENV{LC_ALL} C)
execute_process(
  COMMAND ${COMPILE} -fdiagnostics-color=never "-D${CASE}" "${SOURCE}"
  RESULT_VARIABLE status
  OUTPUT_VARIABLE output
  ERROR_VARIABLE output)

# A diagnostic starts in the first column; quoted source lines are indented.
set(error_start "\n[^ \n][^\n]*: (fatal )?${kind}: ")
string(REGEX REPLACE "${error_start}" "\n<error>" marked "\n${output}")
string(REGEX MATCHALL "\n<error>" errors "${marked}")
list(LENGTH errors count)
string(REGEX MATCH "\n<error>[^\n]*" error "${marked}")
string(FIND "${error}" "${expected}" position)

if(status EQUAL 0 AND kind STREQUAL "error")
  set(problem "compiled")
elseif(NOT status EQUAL 0 AND kind STREQUAL "warning")
  set(problem "did not compile")
elseif(NOT count EQUAL 1)
  set(problem "gave ${count} ${kind}s")
elseif(position EQUAL -1)
  set(problem "gave another ${kind}")
else()
  return()
endif()
message(NOTICE "${output}")
message(FATAL_ERROR "${CASE} ${problem}; expected exactly one ${kind}, containing: ${expected}")
