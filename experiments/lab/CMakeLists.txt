# The compiled library waitless::lab. Each folder's sources are picked up by themselves.

# Figures are comparable only under these settings, so they hold in every build type.
add_compile_definitions(NDEBUG)
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)

waitless_glob(timed "*.cc" experiments/lab)
list(FILTER timed EXCLUDE REGEX "_test\\.cc$")
list(TRANSFORM timed PREPEND "${PROJECT_SOURCE_DIR}/")
set(untimed ${timed})
list(FILTER timed EXCLUDE REGEX "/internal/output/|/(session|vetting)\\.cc$|/lab\\.cc$")
list(REMOVE_ITEM untimed ${timed})

# The page's scripts. Chart.js is taken from where it is installed.
find_file(WAITLESS_CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js)
set(chart_js "")
if(WAITLESS_CHART_JS)
  file(READ "${WAITLESS_CHART_JS}" chart_js)
else()
  message(STATUS "libjs-chart.js not found: the lab's pages will have tables and no charts")
endif()
file(READ internal/output/charts.js charts_js)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS internal/output/charts.js)
configure_file(internal/output/scripts.cc.in scripts.cc @ONLY)
set(scripts "${CMAKE_CURRENT_BINARY_DIR}/scripts.cc")
set_source_files_properties("${scripts}" PROPERTIES COMPILE_OPTIONS -w SKIP_UNITY_BUILD_INCLUSION ON)

# What is not timed takes longer to optimise than to run.
add_library(waitless_lab_untimed OBJECT ${untimed} "${scripts}")
target_link_libraries(waitless_lab_untimed PRIVATE waitless::proofs nlohmann_json::nlohmann_json
                                                   absl::str_format waitless::csv)
target_compile_options(waitless_lab_untimed PRIVATE -O0)
waitless_strict(waitless_lab_untimed)

add_library(waitless_lab STATIC ${timed} $<TARGET_OBJECTS:waitless_lab_untimed>)
add_library(waitless::lab ALIAS waitless_lab)
set_target_properties(waitless_lab PROPERTIES EXPORT_NAME lab)
target_link_libraries(waitless_lab PUBLIC waitless::proofs
                      PRIVATE absl::synchronization absl::str_format waitless::csv ${CMAKE_DL_LIBS})
target_compile_options(waitless_lab PRIVATE -O2)
waitless_if_quick(waitless_lab -O1)
waitless_strict(waitless_lab)

if(BUILD_TESTING)
  waitless_add_tests(lab_test FOLDERS experiments/lab LIBRARIES waitless::lab)
  target_compile_options(lab_test PRIVATE -O0)
  target_compile_definitions(
    lab_test PRIVATE "WAITLESS_RELEASED_RUN=\"${CMAKE_CURRENT_SOURCE_DIR}/testing/run-0.1.json\"")
endif()
