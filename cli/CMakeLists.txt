find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(menagerie_commands OBJECT ${sources})
target_compile_definitions(menagerie_commands PRIVATE MENAGERIE_VERSION="${PROJECT_VERSION}")
target_link_libraries(menagerie_commands PRIVATE CLI11::CLI11)
target_link_libraries(menagerie_commands PUBLIC menagerie_yazoo_toolchain menagerie_yazoo_prompt menagerie_bridge)
target_link_libraries(menagerie_commands PUBLIC menagerie_beast menagerie_myst menagerie_evolve)
target_link_libraries(menagerie_commands PUBLIC menagerie_exporter menagerie_script_compiler ${CMAKE_DL_LIBS})
# libedit is loaded when the prompt starts, so only its header is needed here.
find_path(LIBEDIT_INCLUDE_DIR histedit.h REQUIRED)
target_include_directories(menagerie_commands SYSTEM PRIVATE ${LIBEDIT_INCLUDE_DIR})
menagerie_compile_options(menagerie_commands)

# Makes the program `name` from the commands and a source that says who it evolves with.
function(menagerie_program name islands)
    add_executable(${name} ${islands})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
    target_link_libraries(${name} PRIVATE menagerie_commands ${ARGN})
    menagerie_compile_options(${name})
endfunction()

menagerie_program(menagerie islands/alone.cpp)
if(MENAGERIE_MPI)
    set(MPI_CXX_SKIP_MPICXX ON)
    find_package(MPI REQUIRED COMPONENTS CXX)
    menagerie_program(menagerie-mpi islands/mpi.cpp MPI::MPI_CXX)
endif()

add_subdirectory(static_format)
