# A user's project, built by scripts/check-package. METHOD says how it gets the library, and LOCATION
# from where. Configuring fails if the library brings anything but itself.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

include(CTest) # Turns BUILD_TESTING on, for this project's sake only.

if(METHOD STREQUAL "find_package")
  find_package(waitless 99 QUIET)
  if(waitless_FOUND)
    message(FATAL_ERROR "Version ${waitless_VERSION} was accepted for 99")
  endif()
  find_package(waitless 0.1 REQUIRED)
elseif(METHOD STREQUAL "add_subdirectory")
  add_subdirectory("${LOCATION}" waitless)
elseif(METHOD STREQUAL "FetchContent")
  include(FetchContent)
  FetchContent_Declare(waitless GIT_REPOSITORY "${LOCATION}" GIT_TAG main)
  FetchContent_MakeAvailable(waitless)
else()
  message(FATAL_ERROR "METHOD must be find_package, add_subdirectory or FetchContent")
endif()

add_executable(consumer main.cc)
target_link_libraries(consumer PRIVATE waitless::waitless)

get_target_property(imposed waitless::waitless INTERFACE_COMPILE_OPTIONS)
if(imposed OR CMAKE_BUILD_TYPE OR CMAKE_CXX_FLAGS)
  message(FATAL_ERROR "Waitless imposed flags or a build type")
endif()

if(waitless_SOURCE_DIR)
  foreach(property BUILDSYSTEM_TARGETS SUBDIRECTORIES TESTS)
    get_directory_property(values DIRECTORY "${waitless_SOURCE_DIR}" ${property})
    list(APPEND added ${values})
  endforeach()
  if(NOT added STREQUAL "waitless")
    message(FATAL_ERROR "Waitless added more than its library: ${added}")
  endif()
endif()
