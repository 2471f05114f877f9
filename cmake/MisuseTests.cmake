# Tests that misuse does not compile, and gives one readable error.

separate_arguments(misuse_command NATIVE_COMMAND "${CMAKE_CXX_FLAGS}")
list(PREPEND misuse_command "${CMAKE_CXX_COMPILER}")
list(APPEND misuse_command -std=c++20 -Werror -isystem "${WAITLESS_INCLUDE_DIR}")

# Each case is a compilation, and most of that would go into these headers. So they are precompiled.
set(misuse_preamble "${PROJECT_BINARY_DIR}/misuse_preamble.h")
file(CONFIGURE OUTPUT "${misuse_preamble}" CONTENT [[
#include <any>
#include <deque>
#include <list>
#include <map>
#include "waitless/universal/lock_free.h"
#include "waitless/universal/wait_free.h"
#include "waitless/universal/wait_free_by_copy.h"
]])
add_custom_command(
  OUTPUT "${misuse_preamble}.gch"
  COMMAND ${misuse_command} -x c++-header "${misuse_preamble}" -o "${misuse_preamble}.gch" -MD -MF
          "${misuse_preamble}.d"
  DEPENDS "${misuse_preamble}"
  DEPFILE "${misuse_preamble}.d")
add_custom_target(misuse_preamble ALL DEPENDS "${misuse_preamble}.gch")

# Adds a test, labelled `misuse`, for each case in `source` that must not compile:
#
#   #ifdef MISUSE_<NAME>  // expect: <text of the one error>
#   ...
#   #endif
#
# and one that the file compiles without a word when no case is chosen. `expect with <flag>:` adds a
# flag. `warns:` asks for one warning instead, which must show although the headers are system
# headers, as installed ones are, and must not stop a build that has -Werror.
function(waitless_add_misuse_tests source)
  set(path "${PROJECT_SOURCE_DIR}/${source}")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${path}")
  file(READ "${path}" text)
  string(REGEX MATCHALL "\n#ifdef MISUSE_[A-Za-z0-9_]+" cases "${text}")
  list(TRANSFORM cases REPLACE "\n#ifdef " "")
  list(REMOVE_DUPLICATES cases)
  string(REGEX REPLACE "\\.cc$" "" stem "${source}")

  set(compile ${misuse_command} -fsyntax-only)
  add_test(NAME "${stem}:compiles_without_misuse" COMMAND ${compile} "${path}")
  set_tests_properties("${stem}:compiles_without_misuse" PROPERTIES FAIL_REGULAR_EXPRESSION
                                                                    "waitless: ")
  foreach(case IN LISTS cases)
    add_test(NAME "${stem}:${case}"
             COMMAND "${CMAKE_COMMAND}" "-DCOMPILE=${compile}" "-DSOURCE=${path}" "-DCASE=${case}"
                     "-DPREAMBLE=${misuse_preamble}"
                     -P "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/ExpectCompileError.cmake")
  endforeach()
  foreach(test compiles_without_misuse ${cases})
    set_tests_properties("${stem}:${test}" PROPERTIES LABELS misuse
                                                      TIMEOUT ${WAITLESS_TEST_TIMEOUT})
  endforeach()

  # Never built: it gives the file an entry in compile_commands.json, for clang-tidy and editors.
  string(REPLACE "/" "_" target "${stem}")
  add_library(${target} OBJECT EXCLUDE_FROM_ALL "${path}")
  target_link_libraries(${target} PRIVATE waitless::waitless)
endfunction()
