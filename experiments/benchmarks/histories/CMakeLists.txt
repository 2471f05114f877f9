# Times the history checker on long and hard histories.

add_executable(waitless_history_bench EXCLUDE_FROM_ALL main.cc)
target_link_libraries(waitless_history_bench PRIVATE waitless::proofs)
target_compile_definitions(waitless_history_bench
                           PRIVATE "WAITLESS_SHARED_DIR=\"${PROJECT_SOURCE_DIR}/../shared\"")
waitless_strict(waitless_history_bench)
