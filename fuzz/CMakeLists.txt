file(GLOB sources CONFIGURE_DEPENDS common/*.cpp)
add_library(fuzz_common STATIC ${sources})
target_include_directories(fuzz_common PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(fuzz_common PUBLIC menagerie_support)

# Only the product's coverage is to guide the search.
function(menagerie_fuzz_options target)
    menagerie_compile_options(${target})
    target_compile_options(${target} PRIVATE -fno-sanitize=fuzzer-no-link)
endfunction()
menagerie_fuzz_options(fuzz_common)

# Makes the program fuzz_<name> from targets/<name>.cpp. The remaining arguments are the components under test.
# Its seeds are the files in seeds/<name>/, every *.<name> in the repository, and whatever seeds.py adds.
function(menagerie_fuzz_target name)
    add_executable(fuzz_${name} targets/${name}.cpp)
    target_link_libraries(fuzz_${name} PRIVATE fuzz_common ${ARGN})
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    menagerie_fuzz_options(fuzz_${name})
endfunction()

menagerie_fuzz_target(zoo menagerie_yazoo_toolchain menagerie_bridge menagerie_script_compiler)
menagerie_fuzz_target(hob menagerie_yazoo_toolchain menagerie_bridge)
menagerie_fuzz_target(basm menagerie_beast)
menagerie_fuzz_target(beast menagerie_exporter menagerie_yazoo_bytecode)
menagerie_fuzz_target(masm menagerie_myst)
menagerie_fuzz_target(mtc menagerie_myst)
menagerie_fuzz_target(table menagerie_table)
menagerie_fuzz_target(evolve menagerie_evolve)
menagerie_fuzz_target(prototype menagerie_yazoo_foreign)
