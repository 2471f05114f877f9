# Times a run of instrumented code against one through Memory.

add_executable(waitless_instrumented_bench EXCLUDE_FROM_ALL main.cc)
target_link_libraries(waitless_instrumented_bench PRIVATE waitless::instrumented)
waitless_strict(waitless_instrumented_bench)

# The same source without instrumentation, for comparison.
add_executable(waitless_memory_bench EXCLUDE_FROM_ALL main.cc)
target_link_libraries(waitless_memory_bench PRIVATE waitless::proofs)
target_compile_definitions(waitless_memory_bench PRIVATE WAITLESS_THROUGH_MEMORY)
waitless_strict(waitless_memory_bench)
