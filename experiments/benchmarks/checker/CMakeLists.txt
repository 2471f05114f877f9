# Times the exhaustive search on three standard programs. `scripts/bench checker` runs it.

add_executable(waitless_checker_bench EXCLUDE_FROM_ALL main.cc)
target_link_libraries(waitless_checker_bench PRIVATE waitless::proofs)
waitless_strict(waitless_checker_bench)
