# The examples of data parallelism and message passing. They show how the code reads, and are not timed.

add_executable(patterns main.cc)
target_link_libraries(patterns PRIVATE waitless::waitless)
target_compile_options(patterns PRIVATE -O0)
waitless_strict(patterns)

if(BUILD_TESTING)
  add_test(NAME patterns:examples COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/test.sh"
                                          "$<TARGET_FILE:patterns>")
  set_tests_properties(patterns:examples PROPERTIES TIMEOUT ${WAITLESS_TEST_TIMEOUT})
endif()
