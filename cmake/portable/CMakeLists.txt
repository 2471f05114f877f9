# The tests of the header-only library, for a toolchain that Debian's compiled GoogleTest and Abseil
# do not fit. `scripts/test portable` builds and runs the presets beside this file.
cmake_minimum_required(VERSION 3.25)
project(waitless_portable LANGUAGES CXX)

include(../CompilerFlags.cmake)
include(../HeaderChecks.cmake)
include(GoogleTest)
enable_testing()

add_subdirectory(../.. waitless)
# Here the headers' warnings count.
set_target_properties(waitless PROPERTIES SYSTEM OFF)
get_directory_property(headers DIRECTORY ../.. DEFINITION WAITLESS_HEADERS)
list(FILTER headers EXCLUDE REGEX "/internal/")
set(WAITLESS_JOIN_HEADERS ON)
waitless_add_header_checks(${headers})
set_target_properties(waitless_header_checks PROPERTIES EXCLUDE_FROM_ALL OFF)

set(WAITLESS_GOOGLETEST_DIR /usr/src/googletest CACHE PATH "The sources of GoogleTest")
set(gtest "${WAITLESS_GOOGLETEST_DIR}/googletest")
set(gmock "${WAITLESS_GOOGLETEST_DIR}/googlemock")
add_library(googletest STATIC "${gtest}/src/gtest-all.cc" "${gmock}/src/gmock-all.cc"
                              "${gmock}/src/gmock_main.cc")
target_include_directories(googletest SYSTEM PRIVATE "${gtest}" "${gmock}"
                           PUBLIC "${gtest}/include" "${gmock}/include")
set_target_properties(googletest PROPERTIES UNITY_BUILD ON)

function(add_program name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE waitless::waitless)
  waitless_strict(${name})
endfunction()

set(top "${waitless_SOURCE_DIR}")
file(GLOB_RECURSE tests CONFIGURE_DEPENDS "${top}/registers/*_test.cc" "${top}/objects/*_test.cc"
     "${top}/consensus/*_test.cc" "${top}/universal/*_test.cc")
# Two need a program or plugins of their own, and the stepped schedules need the optimiser.
list(FILTER tests EXCLUDE REGEX "/(out_of_memory|shared_library|schedule)_test\\.cc$")
set(filter "*")
if(CMAKE_CROSSCOMPILING)
  # The emulator is slow, and these two depend on the standard library more than on the processor.
  list(FILTER tests EXCLUDE REGEX "/(ordinary_class|waiting)_test\\.cc$")
  set(filter "-*Stress.*/TinyLog:*Stress.*/CheckpointsByReplay:*Stress.*/EagerAdvice")
  # qemu-user 7.2 itself aborts when the child of a threaded process starts a thread.
  string(APPEND filter ":Slots.OfAThreadThatAForkLeftBehindHarmNobody")
endif()

add_program(library_test ${tests})
target_link_libraries(library_test PRIVATE googletest)
target_compile_definitions(library_test PRIVATE WAITLESS_WITHOUT_ABSEIL)
# libc++ 19 has std::jthread behind this flag. The tests use it, and the headers must not.
target_compile_options(library_test PRIVATE $<$<CXX_COMPILER_ID:Clang>:-fexperimental-library>)
set_target_properties(library_test PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
set_source_files_properties("${top}/universal/ordinary_class_test.cc"
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
gtest_discover_tests(
  library_test
  TEST_PREFIX library_test:
  TEST_FILTER "${filter}"
  DISCOVERY_MODE PRE_TEST
  DISCOVERY_TIMEOUT 60
  NO_PRETTY_VALUES
  PROPERTIES TIMEOUT 180)
