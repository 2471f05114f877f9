# The catalogue. Each source under this folder is picked up by itself.

waitless_glob(sources "*.cc" experiments/catalogue)
list(FILTER sources EXCLUDE REGEX "_test\\.cc$")
list(TRANSFORM sources PREPEND "${PROJECT_SOURCE_DIR}/")

add_library(waitless_catalogue OBJECT ${sources})
target_link_libraries(waitless_catalogue PUBLIC waitless::proofs)
# The checker's time goes to its own code, and the entries take twice as long to compile at -O2.
target_compile_options(waitless_catalogue PRIVATE -O1)
waitless_strict(waitless_catalogue)
waitless_divide_into_units(waitless_catalogue "/(constructions|resources|tuned|wrapped_set)/")

if(BUILD_TESTING)
  waitless_add_tests(catalogue_test FOLDERS experiments/catalogue EXCEPT "/matrix/"
                     LIBRARIES waitless_catalogue)
endif()
