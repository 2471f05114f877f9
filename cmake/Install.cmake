# Installs the libraries, the CMake package and the pkg-config file. The prefix can be moved afterwards.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(installed_headers ${WAITLESS_HEADERS})
if(WAITLESS_HAS_PROOFS)
  list(APPEND installed_headers ${WAITLESS_PROOFS_HEADERS})
endif()
if(WAITLESS_HAS_LAB)
  foreach(name lab report internal/described internal/random internal/state)
    list(APPEND installed_headers experiments/lab/${name}.h)
  endforeach()
endif()
foreach(header IN LISTS installed_headers)
  cmake_path(GET header PARENT_PATH folder)
  install(FILES "${header}" DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/waitless/${folder}")
endforeach()

set(package_dir "${CMAKE_INSTALL_DATADIR}/cmake/waitless")
install(TARGETS waitless EXPORT waitless-targets INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(EXPORT waitless-targets NAMESPACE waitless:: DESTINATION "${package_dir}")
if(WAITLESS_HAS_PROOFS)
  install(TARGETS waitless_proofs EXPORT waitless-proofs-targets)
  install(EXPORT waitless-proofs-targets NAMESPACE waitless:: DESTINATION "${package_dir}")
  install(FILES cmake/ProofsDependencies.cmake DESTINATION "${package_dir}")
endif()
if(WAITLESS_HAS_LAB)
  install(TARGETS waitless_lab EXPORT waitless-lab-targets)
  install(EXPORT waitless-lab-targets NAMESPACE waitless:: DESTINATION "${package_dir}")
endif()
write_basic_package_version_file(
  "${PROJECT_BINARY_DIR}/waitless-config-version.cmake"
  COMPATIBILITY SameMinorVersion ARCH_INDEPENDENT)
install(FILES cmake/waitless-config.cmake "${PROJECT_BINARY_DIR}/waitless-config-version.cmake"
        DESTINATION "${package_dir}")

if(IS_ABSOLUTE "${CMAKE_INSTALL_INCLUDEDIR}" OR IS_ABSOLUTE "${CMAKE_INSTALL_DATADIR}")
  set(pkg_config_includedir "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
else()
  file(RELATIVE_PATH pkg_config_includedir "/${CMAKE_INSTALL_DATADIR}/pkgconfig"
       "/${CMAKE_INSTALL_INCLUDEDIR}")
  string(PREPEND pkg_config_includedir "\${pcfiledir}/")
endif()
configure_file(cmake/waitless.pc.in waitless.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/waitless.pc" DESTINATION "${CMAKE_INSTALL_DATADIR}/pkgconfig")
