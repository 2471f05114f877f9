# Lets `cpack` make a Debian package of each component that Install.cmake has in this build.

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_IGNORE_FILES "^${PROJECT_SOURCE_DIR}/(build|\\.git|\\.cache)(/|$)")
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_CONTACT "The Waitless project" CACHE STRING "Maintainer of the Debian packages")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
# Whatever the umask of the one who makes the packages.
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ
                                                GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

set(CPACK_COMPONENTS_ALL headers)
set(CPACK_DEBIAN_HEADERS_PACKAGE_NAME libwaitless-dev)
set(CPACK_DEBIAN_HEADERS_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_HEADERS_PACKAGE_ARCHITECTURE all)
set(CPACK_DEBIAN_HEADERS_PACKAGE_DEPENDS "libstdc++-dev | libc++-dev")
set(CPACK_DEBIAN_HEADERS_PACKAGE_SUGGESTS "libboost-dev, libwaitless-proofs-dev")
set(CPACK_DEBIAN_HEADERS_DESCRIPTION
    "The header-only C++20 library: constructions, consensus protocols and registers.")

if(WAITLESS_HAS_PROOFS)
  # The libraries are static, so a user's program links what they link.
  set(depends "libwaitless-dev (= ${PROJECT_VERSION})" libabsl-dev libboost-dev
              libboost-context-dev libcadical-dev libcsv-dev tao-pegtl-dev zlib1g-dev)
  get_target_property(linked waitless_proofs LINK_LIBRARIES)
  if(linked MATCHES "[Zz]ydis")
    list(APPEND depends libzydis-dev libzycore-dev)
  endif()
  if(WAITLESS_HAS_INSTRUMENTED)
    list(APPEND depends libdw-dev)
  endif()

  list(APPEND CPACK_COMPONENTS_ALL libraries)
  set(CPACK_DEBIAN_LIBRARIES_PACKAGE_NAME libwaitless-proofs-dev)
  set(CPACK_DEBIAN_LIBRARIES_PACKAGE_SECTION libdevel)
  list(JOIN depends ", " CPACK_DEBIAN_LIBRARIES_PACKAGE_DEPENDS)
  set(CPACK_DEBIAN_LIBRARIES_DESCRIPTION
      "The static libraries that check concurrent code and measure it, with their headers.")
endif()

if(WAITLESS_HAS_COMMAND)
  list(APPEND CPACK_COMPONENTS_ALL command)
  set(CPACK_DEBIAN_COMMAND_PACKAGE_NAME waitless)
  set(CPACK_DEBIAN_COMMAND_PACKAGE_SECTION devel)
  set(CPACK_DEBIAN_COMMAND_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_COMMAND_PACKAGE_RECOMMENDS graphviz)
  set(CPACK_DEBIAN_COMMAND_DESCRIPTION
      "The command that checks algorithms and histories, and computes consensus numbers.")
endif()

include(CPack)
