# Installs the libraries, the command, the CMake package and the pkg-config file, as the components
# `headers`, `libraries` and `command`. The prefix can be moved afterwards.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_dir "${CMAKE_INSTALL_DATADIR}/cmake/waitless")

function(waitless_install_headers component)
  foreach(header IN LISTS ARGN)
    cmake_path(GET header PARENT_PATH folder)
    install(FILES "${header}" DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/waitless/${folder}"
            COMPONENT ${component})
  endforeach()
endfunction()

# The files that follow are the scripts that find the library's dependencies.
function(waitless_install_library name)
  install(TARGETS waitless_${name} EXPORT waitless-${name}-targets COMPONENT libraries)
  install(EXPORT waitless-${name}-targets NAMESPACE waitless:: DESTINATION "${package_dir}"
          COMPONENT libraries)
  install(FILES ${ARGN} DESTINATION "${package_dir}" COMPONENT libraries)
endfunction()

waitless_install_headers(headers ${WAITLESS_HEADERS})
install(TARGETS waitless EXPORT waitless-targets INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(EXPORT waitless-targets NAMESPACE waitless:: DESTINATION "${package_dir}" COMPONENT headers)
# A release keeps the programs of earlier ones working, so it answers a request for any of those.
write_basic_package_version_file("${PROJECT_BINARY_DIR}/waitless-config-version.cmake"
                                 COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(FILES cmake/waitless-config.cmake "${PROJECT_BINARY_DIR}/waitless-config-version.cmake"
        DESTINATION "${package_dir}" COMPONENT headers)

if(IS_ABSOLUTE "${CMAKE_INSTALL_INCLUDEDIR}" OR IS_ABSOLUTE "${CMAKE_INSTALL_DATADIR}")
  set(pkg_config_includedir "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
else()
  file(RELATIVE_PATH pkg_config_includedir "/${CMAKE_INSTALL_DATADIR}/pkgconfig"
       "/${CMAKE_INSTALL_INCLUDEDIR}")
  string(PREPEND pkg_config_includedir "\${pcfiledir}/")
endif()
configure_file(cmake/waitless.pc.in waitless.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/waitless.pc" DESTINATION "${CMAKE_INSTALL_DATADIR}/pkgconfig"
        COMPONENT headers)

if(WAITLESS_HAS_PROOFS)
  waitless_install_headers(libraries ${WAITLESS_PROOFS_HEADERS})
  waitless_install_library(proofs cmake/ProofsDependencies.cmake)
endif()
if(WAITLESS_HAS_INSTRUMENTED)
  waitless_install_library(instrumented cmake/InstrumentedDependencies.cmake)
endif()
if(WAITLESS_HAS_LAB)
  # lab.h compiles the subjects for the user's class, from the internal ones.
  foreach(name lab report)
    waitless_install_headers(libraries experiments/lab/${name}.h)
  endforeach()
  foreach(name described random state subject timeline workload subjects/ceiling
               subjects/constructions subjects/locks subjects/wrapped)
    waitless_install_headers(libraries experiments/lab/internal/${name}.h)
  endforeach()
  waitless_install_library(lab)
endif()

function(waitless_install_command)
  # A third of the command is its symbols. A build type with debug information keeps them.
  install(CODE [[
    if(CMAKE_INSTALL_CONFIG_NAME MATCHES "^(Release|MinSizeRel)$")
      set(CMAKE_INSTALL_DO_STRIP ON)
    endif()]] COMPONENT command)
  install(TARGETS waitless_command COMPONENT command)
endfunction()
if(WAITLESS_HAS_COMMAND)
  # Its target is defined after this file is read.
  cmake_language(DEFER CALL waitless_install_command)
endif()

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/DebianPackages.cmake)
endif()
