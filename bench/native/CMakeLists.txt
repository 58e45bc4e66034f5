add_executable(native_bench EXCLUDE_FROM_ALL main.cpp kernels.cpp peers.cpp)
target_link_libraries(native_bench PRIVATE menagerie_native)
menagerie_compile_options(native_bench)
set_source_files_properties(peers.cpp PROPERTIES COMPILE_OPTIONS -O2)
