# The baselines are headers, and are not installed.

if(BUILD_TESTING AND WAITLESS_HAS_PROOFS)
  waitless_add_tests(baselines_test FOLDERS experiments/baselines LIBRARIES waitless::proofs)
endif()
