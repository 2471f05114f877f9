# Turns `*_test.cc` files into GoogleTest programs known to CTest.

find_package(GTest REQUIRED)
find_package(absl REQUIRED)
include(GoogleTest)

set(WAITLESS_TEST_TIMEOUT 180 CACHE STRING "Seconds after which a single test fails")

# Makes one program of each `*_test.cc` under the given folders, which are named from the top of the
# source tree. The target for universal/wait_free_test.cc is universal_wait_free_test.
function(waitless_add_tests)
  cmake_parse_arguments(PARSE_ARGV 0 arg "" "" "FOLDERS;LIBRARIES")
  waitless_glob(sources "*_test.cc" ${arg_FOLDERS})
  foreach(source IN LISTS sources)
    string(REGEX REPLACE "\\.cc$" "" stem "${source}")
    string(REPLACE "/" "_" target "${stem}")
    add_executable(${target} "${PROJECT_SOURCE_DIR}/${source}")
    target_link_libraries(${target} PRIVATE waitless::waitless GTest::gmock_main ${arg_LIBRARIES})
    waitless_strict(${target})
    gtest_discover_tests(
      ${target}
      TEST_PREFIX "${stem}:"
      DISCOVERY_MODE PRE_TEST
      DISCOVERY_TIMEOUT 60
      NO_PRETTY_VALUES
      PROPERTIES TIMEOUT ${WAITLESS_TEST_TIMEOUT})
  endforeach()
endfunction()
