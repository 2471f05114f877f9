# Built only by scripts/plant-faults, which puts a copy of universal/ in `planted`.

add_executable(waitless_planted EXCLUDE_FROM_ALL main.cc ../../catalogue/catalogue.cc
                                                 ../../catalogue/tuned/entries.cc)
target_include_directories(waitless_planted BEFORE PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/planted")
target_link_libraries(waitless_planted PRIVATE waitless::proofs)
target_compile_options(waitless_planted PRIVATE -O1 -w)
set_target_properties(waitless_planted PROPERTIES UNITY_BUILD OFF)

# Built only by scripts/mutate, which puts a copy with every mutant in it in `mutated`.
add_executable(
  waitless_planted_mutants EXCLUDE_FROM_ALL
  mutants_main.cc ../../catalogue/catalogue.cc ../../catalogue/tuned/entries.cc
  ../../catalogue/constructions/by_copy.cc ../../catalogue/constructions/textbook.cc
  ../../catalogue/resources/entries.cc)
target_include_directories(waitless_planted_mutants BEFORE
                           PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/mutated")
target_link_libraries(waitless_planted_mutants PRIVATE waitless::proofs)
target_compile_options(
  waitless_planted_mutants PRIVATE -O1 -w -Wno-narrowing
                                   "SHELL:-include waitless/experiments/deep/faults/mutant.h")
set_target_properties(waitless_planted_mutants PROPERTIES UNITY_BUILD OFF)

if(BUILD_TESTING)
  add_test(NAME planted_faults:still_apply COMMAND "${PROJECT_SOURCE_DIR}/scripts/plant-faults" --list)
endif()
