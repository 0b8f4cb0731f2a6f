# Installation, the packages for CMake and pkg-config, and the Debian package.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/medc)

install(TARGETS medc_runtime EXPORT medc_runtime_targets)
install(DIRECTORY runtime/include/medc DESTINATION include)
set(export_sets runtime)
if(TARGET medc)
  # medc looks for the standard library at ../share/medc/stdlib, wherever it has been moved.
  install(TARGETS medc EXPORT medc_compiler_targets DESTINATION bin)
  install(DIRECTORY stdlib DESTINATION share/medc FILES_MATCHING PATTERN "*.med")
  list(APPEND export_sets compiler)
endif()
install(DIRECTORY docs examples DESTINATION share/doc/medc OPTIONAL)

# The build folder is a package too, for -Dmedc_DIR=build.
foreach(part IN LISTS export_sets)
  install(EXPORT medc_${part}_targets NAMESPACE medc:: FILE medc-${part}.cmake
          DESTINATION ${package_folder})
  export(EXPORT medc_${part}_targets NAMESPACE medc:: FILE medc-${part}.cmake)
endforeach()
configure_file(cmake/medc-config.cmake . COPYONLY)
configure_file(cmake/AddProtocol.cmake . COPYONLY)
configure_file(cmake/CompileProtocol.cmake . COPYONLY)
# What is written against one release works with every later one.
write_basic_package_version_file(medc-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/medc-config.cmake cmake/AddProtocol.cmake cmake/CompileProtocol.cmake
              ${PROJECT_BINARY_DIR}/medc-config-version.cmake
        DESTINATION ${package_folder})

function(medc_write_pc file pc_prefix pc_includedir pc_libdir)
  set(pc_compiler medc)
  if(TARGET medc)
    set(pc_compiler "\${prefix}/bin/medc")
  endif()
  string(REPLACE " " "\\ " pc_prefix "${pc_prefix}")
  string(REPLACE " " "\\ " pc_includedir "${pc_includedir}")
  configure_file(cmake/medc.pc.in ${file} @ONLY)
endfunction()

# The installed medc.pc finds everything from its own place, so the installation may be moved.
cmake_path(RELATIVE_PATH CMAKE_INSTALL_PREFIX BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
           OUTPUT_VARIABLE up_to_prefix)
medc_write_pc(installed/medc.pc "\${pcfiledir}/${up_to_prefix}" "\${prefix}/include"
              "\${pcfiledir}/..")
install(FILES ${PROJECT_BINARY_DIR}/installed/medc.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
medc_write_pc(medc.pc "${PROJECT_BINARY_DIR}" "${PROJECT_SOURCE_DIR}/runtime/include"
              "\${prefix}/runtime")

if(TARGET medc)
  set(CPACK_PACKAGE_NAME medc)
  set(CPACK_DEBIAN_PACKAGE_CONFLICTS libmedc-dev)
  set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "compiler that removes the trusted mediator from a protocol")
else()
  set(CPACK_PACKAGE_NAME libmedc-dev)
  set(CPACK_DEBIAN_PACKAGE_CONFLICTS medc)
  set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "runtime for the agents that medc generates")
endif()
set(CPACK_PACKAGE_DESCRIPTION
  "Agents that trust nobody compute together what a mediator would have told them,
and finish even when some of them cheat or fall silent.")
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The medc project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The runtime is a static library, so whoever links it links these too.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libssl-dev (>= 3), libflint-dev, libgmp-dev, libfmt-dev, \
libsodium-dev, libsqlite3-dev, libmicrohttpd-dev, libcurl4-openssl-dev | libcurl-dev")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake (>= 3.25), g++ (>= 4:12), make | ninja-build, pkgconf")
include(CPack)
