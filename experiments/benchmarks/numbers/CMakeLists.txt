# Times the search for consensus numbers against brute force. `scripts/bench numbers` runs it.

add_executable(waitless_numbers_bench EXCLUDE_FROM_ALL main.cc)
target_link_libraries(waitless_numbers_bench PRIVATE waitless::proofs)
waitless_strict(waitless_numbers_bench)
