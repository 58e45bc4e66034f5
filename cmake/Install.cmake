# cmake --install, and the Debian package that CPack makes of it.
include(CMakePackageConfigHelpers)

set(packaging ${PROJECT_SOURCE_DIR}/packaging)
set(configFolder ${CMAKE_INSTALL_LIBDIR}/cmake/Menagerie)

# Installs `name` in `folder` as a symbolic link to its neighbour `target`.
function(menagerie_install_link folder name target)
    string(MAKE_C_IDENTIFIER ${folder} staging)
    set(staging ${PROJECT_BINARY_DIR}/links/${staging})
    file(MAKE_DIRECTORY ${staging})
    file(CREATE_LINK ${target} ${staging}/${name} SYMBOLIC)
    install(FILES ${staging}/${name} DESTINATION ${folder})
endfunction()

install(TARGETS menagerie)
if(MENAGERIE_MPI)
    # Not in the Debian package, which would then need Open MPI.
    install(TARGETS menagerie-mpi COMPONENT mpi EXCLUDE_FROM_ALL)
endif()
menagerie_install_link(${CMAKE_INSTALL_BINDIR} yazoo menagerie)

install(TARGETS menagerie_whole EXPORT Menagerie)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ TYPE INCLUDE)

install(EXPORT Menagerie NAMESPACE Menagerie:: FILE MenagerieTargets.cmake DESTINATION ${configFolder})
configure_file(${packaging}/MenagerieConfig.cmake.in MenagerieConfig.cmake @ONLY)
write_basic_package_version_file(MenagerieConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/MenagerieConfig.cmake ${PROJECT_BINARY_DIR}/MenagerieConfigVersion.cmake
        DESTINATION ${configFolder})

# Paths are relative to the .pc file, so that the prefix can still be chosen when installing.
file(RELATIVE_PATH includeFromPkgConfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(JOIN systemLibraries " -l" systemFlags)
configure_file(${packaging}/menagerie.pc.in menagerie.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/menagerie.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(completions ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES ${packaging}/menagerie.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
menagerie_install_link(${CMAKE_INSTALL_MANDIR}/man1 yazoo.1 menagerie.1)
install(FILES ${packaging}/completion.bash DESTINATION ${completions} RENAME menagerie)
menagerie_install_link(${completions} yazoo menagerie)
install(FILES ${packaging}/yazoo.tmLanguage.json DESTINATION ${CMAKE_INSTALL_DATADIR}/menagerie)

set(docFolder ${CMAKE_INSTALL_DATADIR}/doc/menagerie)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples DESTINATION ${docFolder})
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${docFolder} RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME menagerie)
set(CPACK_PACKAGE_CONTACT "The Menagerie project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION interpreters)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "The program, and the headers and static library for embedding it.")
# Only a program that links the library needs these.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libasmjit-dev, libedit2, libffi-dev, libfmt-dev")
include(CPack)
