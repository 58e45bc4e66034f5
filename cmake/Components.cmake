# Gives a target the project's warnings and floating-point rules.
function(menagerie_compile_options target)
    # Fused multiply-adds would make the interpreters and the generated code round differently.
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -ffp-contract=off
                                             $<$<BOOL:${MENAGERIE_WERROR}>:-Werror>)
endfunction()

# Makes the static library menagerie_<name> from the sources of the current folder.
# The remaining arguments are the targets that it may use.
function(menagerie_component name)
    file(GLOB sources CONFIGURE_DEPENDS *.cpp)
    add_library(menagerie_${name} STATIC ${sources})
    target_include_directories(menagerie_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
    target_link_libraries(menagerie_${name} PUBLIC ${ARGN})
    menagerie_compile_options(menagerie_${name})
endfunction()
