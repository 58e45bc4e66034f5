find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(menagerie ${sources})
set_target_properties(menagerie PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(menagerie PRIVATE MENAGERIE_VERSION="${PROJECT_VERSION}")
target_link_libraries(menagerie PRIVATE CLI11::CLI11)
target_link_libraries(menagerie PRIVATE menagerie_yazoo_toolchain)
menagerie_compile_options(menagerie)
