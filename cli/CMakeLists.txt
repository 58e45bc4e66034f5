find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(menagerie ${sources})
set_target_properties(menagerie PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(menagerie PRIVATE MENAGERIE_VERSION="${PROJECT_VERSION}")
target_link_libraries(menagerie PRIVATE CLI11::CLI11)
target_link_libraries(menagerie PRIVATE menagerie_yazoo_toolchain menagerie_script_compiler)
target_link_libraries(menagerie PRIVATE menagerie_beast menagerie_exporter menagerie_myst)
target_link_libraries(menagerie PRIVATE menagerie_bridge menagerie_yazoo_prompt ${CMAKE_DL_LIBS})
# libedit is loaded when the prompt starts, so only its header is needed here.
find_path(LIBEDIT_INCLUDE_DIR histedit.h REQUIRED)
target_include_directories(menagerie SYSTEM PRIVATE ${LIBEDIT_INCLUDE_DIR})
menagerie_compile_options(menagerie)

add_subdirectory(static_format)
