# Every protocol under every construction, on real threads and under the checker.

waitless_add_tests(matrix_test FOLDERS experiments/catalogue/matrix LIBRARIES waitless::proofs)
# Hundreds of instantiations that each run briefly: optimising them costs more than it saves.
target_compile_options(matrix_test PRIVATE -O0)
