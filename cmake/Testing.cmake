# Turns `*_test.cc` files into GoogleTest programs known to CTest.

find_package(GTest REQUIRED)
find_package(absl REQUIRED)
include(GoogleTest)

set(WAITLESS_TEST_TIMEOUT 180 CACHE STRING "Seconds after which a single test fails")

# Makes a test program of the given sources, which are named from the top of the source tree.
function(waitless_add_test_program target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  list(TRANSFORM arg_SOURCES PREPEND "${PROJECT_SOURCE_DIR}/")
  add_executable(${target} ${arg_SOURCES})
  target_link_libraries(${target} PRIVATE waitless::waitless GTest::gmock_main ${arg_LIBRARIES})
  target_compile_definitions(${target}
                             PRIVATE "WAITLESS_SHARED_DIR=\"${PROJECT_SOURCE_DIR}/../shared\"")
  waitless_if_quick(${target} -O0)
  waitless_strict(${target})
  gtest_discover_tests(
    ${target}
    TEST_PREFIX "${target}:"
    DISCOVERY_MODE PRE_TEST
    DISCOVERY_TIMEOUT 60
    NO_PRETTY_VALUES
    PROPERTIES TIMEOUT ${WAITLESS_TEST_TIMEOUT})
endfunction()

# Makes one program of all the `*_test.cc` under the given folders, but for those whose path matches
# EXCEPT. They are compiled as one unit, so their names must not clash.
function(waitless_add_tests target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "EXCEPT" "FOLDERS;LIBRARIES")
  waitless_glob(sources "*_test.cc" ${arg_FOLDERS})
  if(arg_EXCEPT)
    list(FILTER sources EXCLUDE REGEX "${arg_EXCEPT}")
  endif()
  waitless_add_test_program(${target} SOURCES ${sources} LIBRARIES ${arg_LIBRARIES})
endfunction()
