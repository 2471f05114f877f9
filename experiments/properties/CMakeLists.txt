# What `waitless properties` measures with. The command's tests cover it.

waitless_glob(sources "*.cc" experiments/properties)
list(TRANSFORM sources PREPEND "${PROJECT_SOURCE_DIR}/")

add_library(waitless_properties STATIC ${sources})
target_link_libraries(waitless_properties PUBLIC waitless::proofs)
waitless_strict(waitless_properties)
target_link_libraries(waitless_command PRIVATE waitless_properties)
