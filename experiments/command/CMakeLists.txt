# The `waitless` command. Each source here that registers a verb is picked up by itself.

waitless_glob(sources "*.cc" experiments/command)
list(FILTER sources EXCLUDE REGEX "_test\\.cc$|/testing/|/bench[^/]*$") # See ../benchmarks.
list(TRANSFORM sources PREPEND "${PROJECT_SOURCE_DIR}/")

add_executable(waitless_command ${sources})
set_target_properties(waitless_command PROPERTIES OUTPUT_NAME waitless
                                                  RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_link_libraries(waitless_command PRIVATE waitless_catalogue CLI11::CLI11
                                               nlohmann_json::nlohmann_json absl::strings)
target_compile_definitions(waitless_command PRIVATE "WAITLESS_VERSION=\"${PROJECT_VERSION}\"")
waitless_strict(waitless_command)
# The verbs' time goes to the libraries, and optimising CLI11 and the JSON takes long.
target_compile_options(waitless_command PRIVATE -O0)

if(BUILD_TESTING)
  waitless_add_tests(command_test FOLDERS experiments/command EXCEPT "/bench[^/]*$"
                     LIBRARIES waitless::proofs
                     nlohmann_json::nlohmann_json)
  add_dependencies(command_test waitless_command)
  target_compile_definitions(command_test
                             PRIVATE "WAITLESS_COMMAND=\"$<TARGET_FILE:waitless_command>\"")
endif()
