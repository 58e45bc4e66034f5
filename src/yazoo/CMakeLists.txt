add_subdirectory(syntax)
add_subdirectory(bytecode)
add_subdirectory(check)
add_subdirectory(toolchain)
