# Built only by mutate.py, which puts a copy of universal/ with every mutant and fault in `mutated`.
file(GLOB entries CONFIGURE_DEPENDS ../../catalogue/resources/*.cc ../../catalogue/tuned/*.cc)
list(FILTER entries EXCLUDE REGEX "_test\\.cc$")
add_executable(
  waitless_planted_mutants EXCLUDE_FROM_ALL
  mutants_main.cc ../../catalogue/catalogue.cc ../../catalogue/constructions/by_copy.cc
  ../../catalogue/constructions/textbook.cc ../../catalogue/meter/meter.cc ${entries})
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
