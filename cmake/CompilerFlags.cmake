# How this project's own programs are compiled. None of it reaches a consumer.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "Flags of a release build" FORCE)
endif()

# These shorten GCC's work and change no behaviour: it collects its garbage less often, and makes no
# functions of std::move and its like.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
  add_compile_options(--param=ggc-min-heapsize=700000 -ffold-simple-inlines)
endif()

if(WAITLESS_SANITIZER)
  add_compile_options(-fsanitize=${WAITLESS_SANITIZER} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${WAITLESS_SANITIZER})
endif()

set(WAITLESS_WARNINGS
    -Wall
    -Wextra
    -Wpedantic
    -Wcast-qual
    -Wconversion
    -Wdouble-promotion
    -Wextra-semi
    -Wformat=2
    -Wimplicit-fallthrough
    -Wnon-virtual-dtor
    -Wold-style-cast
    -Woverloaded-virtual
    -Wshadow
    -Wsign-conversion
    -Wundef)

# Compiles `target` with strict warnings, as errors unless CMake is run with
# --compile-no-warning-as-error.
function(waitless_strict target)
  target_compile_options(${target} PRIVATE ${WAITLESS_WARNINGS})
  set_target_properties(${target} PROPERTIES COMPILE_WARNING_AS_ERROR ON)
endfunction()

# Gives `target` a lower level of optimisation in a build with WAITLESS_QUICK_BUILD.
function(waitless_if_quick target level)
  if(WAITLESS_QUICK_BUILD)
    target_compile_options(${target} PRIVATE ${level})
  endif()
endfunction()
